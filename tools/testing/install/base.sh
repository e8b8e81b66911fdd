#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Put a fresh Debian system in the cache, unless it is there, and print its directory.
#
# It has systemd, the 6.1 kernel and pytest, and nothing that serscale depends on.
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"
# shellcheck source=tools/testing/vm/apt.sh
. "$TOP/tools/testing/vm/apt.sh"

dir=$CACHE/roots/base

bootstrap() {
	local enter=("$TOP/tools/testing/install/enter.sh" "$dir") mirror

	mirror=$(mirror)
	unshare --mount debootstrap --variant=minbase $SUITE "$dir" "$mirror"

	archives >"$dir/etc/apt/sources.list"
	{
		apt-config dump Acquire::Check-Date Acquire::Check-Valid-Until
		echo 'APT::Install-Recommends "false";'
	} >"$dir/etc/apt/apt.conf.d/90test"
	echo force-unsafe-io >"$dir/etc/dpkg/dpkg.cfg.d/test"
	printf '#!/bin/sh\nexit 101\n' >"$dir/usr/sbin/policy-rc.d"
	chmod +x "$dir/usr/sbin/policy-rc.d"

	# The runner brings its own initramfs.
	"${enter[@]}" dpkg-divert --local --no-rename /usr/sbin/update-initramfs
	ln -s /bin/true "$dir/usr/sbin/update-initramfs"

	"${enter[@]}" apt-get update
	"${enter[@]}" apt-get install -y systemd-sysv udev dbus linux-image-amd64 python3-pytest
}

stamp=$(sha256sum <"$0")
mkdir -p "$CACHE/roots"
exec 9>"$dir.lock"
flock 9
if [ "$(cat "$dir.ready" 2>/dev/null)" != "$stamp" ]; then
	rm -rf --one-file-system "$dir" "$dir.ready"
	step "making a Debian root with debootstrap" bootstrap
	echo "$stamp" >"$dir.ready"
fi
echo "$dir"
