#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# What `make demo` runs inside its guest.
set -euo pipefail

if [ ! -e /run/vm/settings ]; then
	echo "this loads a kernel module, so it only runs in a guest: use make demo" >&2
	exit 1
fi

narrate() {
	printf '\n# %s\n' "$*"
}

# show COMMAND...: print it, and run it.
show() {
	echo "\$ $*"
	"$@"
}

# simulate COMMAND: give it to scalesim.
simulate() {
	local answer
	echo "$*" >&"${SIM[1]}"
	read -r answer <&"${SIM[0]}"
	[ "$answer" = ok ]
}

# watch_until WEIGHT: print each new line of the weight file, until it is that one.
watch_until() {
	local line last=''
	echo "\$ cat $scale/weight"
	for _ in {1..100}; do
		read -r line <"$scale/weight"
		[ "$line" = "$last" ] || echo "$line"
		[ "$line" != "$1" ] || return 0
		last=$line
		sleep 0.2
	done
	echo "the weight never became $1" >&2
	return 1
}

scale=/sys/bus/iio/devices/iio:device0

narrate "This is Debian's kernel $(uname -r), with a simulated KERN scale on a pty."
coproc SIM { exec scalesim --protocol kcp --baud 9600 --settle-ms 1500; }
read -r port <&"${SIM[0]}"
show modprobe serscale
show ldattach -s 9600 29 "$port"

narrate "The driver finds the protocol."
for _ in {1..100}; do
	[ "$(cat "$scale/state")" != online ] || break
	sleep 0.2
done
# The guest stands still while its host is busy.
echo 10000 >"$scale/timeout_ms"
show cat "$scale/protocol"
watch_until "0.000 kg stable"

narrate "A bowl of 250 g is put on the scale, and settles."
simulate load 0.250
watch_until "0.250 kg stable"

narrate "It is tared."
show scalectl tare

narrate "1.235 kg of apples go into it."
simulate load 1.485
watch_until "1.235 kg stable"
show cat "$scale/in_count0_input"
show scalectl read
simulate quit
