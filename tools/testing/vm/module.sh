#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the module for a kernel of kernels.sh, in build/module/KERNEL.
#
#   module.sh KERNEL [MAKE ARGUMENT...]
#
# Every build is W=1, with warnings as errors. Before 6.13 kbuild can only put
# a module's objects beside its sources, so it is given a tree of links to them.
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/common.sh"

kernel=${1:-}
root=$("$TOP/tools/testing/vm/kernels.sh" "$kernel")
shift
dir=$TOP/build/module/$kernel

# BTF would need pahole, and nothing here reads it.
options=(W=1 KCFLAGS=-Werror CONFIG_DEBUG_INFO_BTF_MODULES=)
make=(make -C "$root/build")
case $kernel in
# It needs a newer compiler and C library than this machine has.
newest) make=("$TOP/tools/testing/vm/chroot.sh" "$root" make -C /build) ;;
debug) options+=(CONFIG_SERSCALE_KUNIT_TEST=m) ;;
arm64) options+=(ARCH=arm64 CROSS_COMPILE=aarch64-linux-gnu-) ;;
arm) options+=(ARCH=arm CROSS_COMPILE=arm-linux-gnueabihf-) ;;
esac

mkdir -p "$dir"
exec 9>"$dir.lock"
flock 9
cd "$TOP"
find "$dir" -type l -delete
find "$TOP/Kbuild" "$TOP/dkms.conf" "$TOP/drivers" "$TOP/include" -type f ! -name '*.mod.c' \
	\( -name '*.[ch]' -o -name Makefile -o -name Kbuild -o -name dkms.conf \) -printf '%h\0%f\0' |
	while IFS= read -r -d '' parent && IFS= read -r -d '' name; do
		[ -d "$dir${parent#"$TOP"}" ] || mkdir -p "$dir${parent#"$TOP"}"
		ln -s "$parent/$name" "$dir${parent#"$TOP"}/"
	done
MAKEFLAGS='' "${make[@]}" -s -j"$(nproc)" M="$dir" "${options[@]}" "$@" modules
