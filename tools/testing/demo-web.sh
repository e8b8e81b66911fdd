#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Serve the kiosk display of two simulated scales from a guest, on this machine's loopback.
#
#   demo-web.sh PORT
set -euo pipefail

port=$1
# QEMU's own address for a guest. Nothing but the forwarded port reaches it.
address=10.0.2.15

if [ ! -e /run/vm/settings ]; then
	network="-netdev user,id=web,restrict=on,hostfwd=tcp:127.0.0.1:$port-$address:8069"
	exec "$(dirname "$0")/vm/run.py" --timeout 86400 \
		--qemu="$network -device virtio-net-pci,netdev=web,romfile=" -- "$(realpath "$0")" "$port"
fi

# A bowl, then apples in it, then too many, and all over again
shop() {
	local load
	for (( ; ; )); do
		for load in 0 0.250 0.250 0.610 0.840 1.485 1.485 20 1.485; do
			echo "load $load"
			sleep 4
		done
	done
}

# attach NAME SCALESIM-OPTION...: as a binding would. The simulator reads standard input.
attach() {
	local link=/dev/scale/by-name/$1 number=$((count++))
	scalesim --link "/tmp/$1" --baud 9600 "${@:2}" <&0 >/dev/null &
	until [ -e "/tmp/$1" ]; do sleep 0.1; done
	ldattach -s 9600 29 "/tmp/$1"
	ln -s "/dev/scale$number" "$link"
}

modprobe -a serscale virtio_net
mkdir -p /dev/scale/by-name
count=0
attach deli --protocol cscp --settle-ms 1500 < <(shop)
attach lab --protocol cscp --unit g --capacity 220 --division 0.01 --load 52.40 </dev/null

# The bridge listens on loopback, as it would on a till.
/run/vm/busybox ip address add $address/24 dev eth0
/run/vm/busybox ip link set eth0 up
socat TCP-LISTEN:8069,bind=$address,fork,nodelay TCP:127.0.0.1:8069,retry=20 2>/dev/null &
# A browser that is refused once does not try again.
socat -u /dev/null TCP:$address:8069,retry=300,interval=0.1
echo "Open http://127.0.0.1:$port/ in a browser. Ctrl-C ends the demo."
exec scalebridge -d deli http 2>/dev/null
