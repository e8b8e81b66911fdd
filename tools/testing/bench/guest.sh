#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The benchmark's side in the guest. Its clock leaps while it waits for the
# host, so libraries are read before the measures, and the report is shown after.
set -eu

modprobe -a serscale uinput evdev
for program in scalesim scalectl scalebridge mosquitto mosquitto_sub; do
	path=$(command -v $program)
	ldd "$path" | grep -o '/[^ ]*' | xargs cat "$path" >/dev/null
done
trap 'cat /tmp/report' EXIT
scalebench "$@" >/tmp/report 2>&1
