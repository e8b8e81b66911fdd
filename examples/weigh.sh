#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Prints the first scale's weight if it is stable. Needs nothing but sysfs.
set -eu

for device in /sys/bus/iio/devices/iio:device*; do
	grep -qsx serscale "$device/name" || continue
	# One read gives the value, the unit and the flags of the same frame.
	line=$(cat "$device/weight")
	case "$line " in
	"- "*) ;;
	*" stable "*)
		echo "$line" | cut -d ' ' -f 1,2
		exit
		;;
	esac
	echo "no stable weight: $line" >&2
	exit 1
done
echo "no scale is attached" >&2
exit 1
