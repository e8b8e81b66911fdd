# SPDX-License-Identifier: GPL-2.0
"""What test_learn.py needs: the learner and the driver as a library, and scales to try them on."""
