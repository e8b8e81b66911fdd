#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Run a command in another root, with the checkout at its usual path. Any user can.
#
#   chroot.sh ROOT COMMAND...
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/common.sh"

if [ $$ != 1 ]; then
	namespaces=(--mount --pid --fork --kill-child)
	[ "$(id -u)" = 0 ] || namespaces+=(--map-root-user)
	unshare "${namespaces[@]}" true || die "this takes root, or leave to make user namespaces"
	exec unshare "${namespaces[@]}" "$0" "$@"
fi

root=$1
shift
mount -t proc proc "$root/proc"
for shared in /dev "$TOP"; do
	mkdir -p "$root$shared"
	mount --rbind "$shared" "$root$shared"
done
exec env -i PATH=/usr/sbin:/usr/bin chroot "$root" "$@"
