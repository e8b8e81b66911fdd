#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run a command in a chroot. Its mounts and processes end with it.
#
#   enter.sh ROOT COMMAND...
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

if [ $$ != 1 ]; then
	exec unshare --mount --pid --fork --kill-child "$0" "$@"
fi

root=$1
shift
mkdir -p "$CACHE/roots/archives/partial"
mount --bind "$CACHE/roots/archives" "$root/var/cache/apt/archives"
mount -t proc proc "$root/proc"
cp /etc/resolv.conf /etc/hosts "$root/etc/"
# Not exec: DKMS and others take the root of process 1 for the machine's.
env -i PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 \
	DEBIAN_FRONTEND=noninteractive ${http_proxy:+"http_proxy=$http_proxy"} \
	chroot "$root" "$@" || exit
