#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Put a kernel in the cache, unless it is there, and print its directory.
#
#   kernels.sh 6.1 | 6.12    Debian's stock kernel
#   kernels.sh debug         built from source with debug.config
#   kernels.sh arm64 | arm   headers to cross-build against
#   kernels.sh source        the source tree, for checkpatch and kernel-doc
#
# A kernel's directory holds build (for kbuild), and if it boots, vmlinuz,
# release and lib/modules. Packages are unpacked and never installed, because
# installing one would put a kernel in this machine's /boot.
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/common.sh"

CONFIG=$TOP/tools/testing/vm/debug.config
declare -A FLAVOUR=([6.1]=amd64 [6.12]=6.12-amd64)
declare -A CROSS=([arm64]=aarch64-linux-gnu- [arm]=arm-linux-gnueabihf-)

fetch_stock() {
	local image headers common kbuild release

	image=$(dependency_of "linux-image-$1" '^linux-image-[0-9]')
	headers=$(dependency_of "linux-headers-$1" '^linux-headers-[0-9]')
	common=$(dependency_of "$headers" -common)
	kbuild=$(dependency_of "$headers" '^linux-kbuild')
	release=${image#linux-image-}
	unpack "$dir" "$image" "$headers" "$common" "$kbuild"

	# The headers name their other half by its installed path.
	sed -i "s|/usr/src/|$dir/usr/src/|" "$dir/usr/src/$headers/Makefile"
	if [ -d "$dir/usr/lib/modules" ]; then
		mkdir -p "$dir/lib"
		mv "$dir/usr/lib/modules" "$dir/lib/"
	fi
	ln -s "usr/src/$headers" "$dir/build"
	ln -s "boot/vmlinuz-$release" "$dir/vmlinuz"
	echo "$release" >"$dir/release"
	PATH=$PATH:/usr/sbin depmod -b "$dir" "$release"
}

fetch_source() {
	unpack "$dir/deb" linux-source-6.12
	tar -C "$dir" --strip-components=1 -xf "$dir/deb/usr/src/linux-source-6.12.tar.xz"
	rm -rf "$dir/deb"
}

build_debug() {
	local kmake=(make -C "$1" O="$dir/build" -j"$(nproc)") option release

	"${kmake[@]}" tinyconfig
	"$1/scripts/kconfig/merge_config.sh" -m -O "$dir/build" "$dir/build/.config" "$CONFIG"
	"${kmake[@]}" olddefconfig
	while read -r option; do
		grep -qx "$option" "$dir/build/.config" || die "$option did not take"
	done < <(grep '=y$' "$CONFIG")
	"${kmake[@]}" bzImage modules
	release=$(cat "$dir/build/include/config/kernel.release")
	mkdir -p "$dir/lib/modules/$release"
	cp "$dir"/build/modules.{order,builtin,builtin.modinfo} "$dir/lib/modules/$release"
	ln -s build/arch/x86/boot/bzImage "$dir/vmlinuz"
	echo "$release" >"$dir/release"
}

prepare_cross() {
	local kmake=(make -C "$1" O="$dir/build" -j"$(nproc)" ARCH="$2" CROSS_COMPILE="${CROSS[$2]}")

	"${kmake[@]}" tinyconfig
	"$1/scripts/config" --file "$dir/build/.config" -e MMU -e ARCH_MULTI_V7 -e AEABI \
		-e MODULES -e MODULE_UNLOAD -e SMP -e PRINTK -e BUG -e TTY -e SYSFS -e MULTIUSER \
		-e IIO -e IIO_BUFFER -e IIO_KFIFO_BUF -e GPIOLIB -e CRC_ITU_T
	"${kmake[@]}" olddefconfig
	"${kmake[@]}" modules_prepare
}

name=${1:-}
dir=$CACHE/kernels/$name
case $name in
6.1 | 6.12)
	stamp=1 job=("fetching Debian's kernel $name" fetch_stock "${FLAVOUR[$name]}") ;;
source)
	stamp=1 job=("fetching the kernel's source" fetch_source) ;;
debug)
	stamp=$(grep '^CONFIG' "$CONFIG" | sha256sum)
	job=("building the debug kernel (once; about 15 minutes on two cores)"
		build_debug "$("$0" source)") ;;
arm64 | arm)
	stamp=1 job=("preparing headers for $name" prepare_cross "$("$0" source)" "$name") ;;
*)
	die "choose 6.1, 6.12, debug, arm64, arm or source" ;;
esac

mkdir -p "$CACHE/kernels"
exec 9>"$dir.lock"
flock 9
if [ "$(cat "$dir/.ready" 2>/dev/null)" != "$stamp" ]; then
	rm -rf "$dir"
	mkdir -p "$dir"
	step "${job[@]}"
	echo "$stamp" >"$dir/.ready"
fi
echo "$dir"
