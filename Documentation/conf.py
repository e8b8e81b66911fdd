# SPDX-License-Identifier: GPL-2.0
"""Sphinx's settings for the manual: make docs."""

project = "serscale"
html_show_copyright = False
highlight_language = "none"
nitpicky = True
