#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The benchmark's side in the guest. Its clock leaps while it waits for the
# host, so libraries are read before the measures, and the report is shown after.
set -eu

modprobe serscale
ldd "$(command -v scalesim)" | grep -o '/[^ ]*' | xargs cat >/dev/null
trap 'cat /tmp/report' EXIT
scalebench "$@" >/tmp/report 2>&1
