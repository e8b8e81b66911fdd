#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the module for arm64 or arm, and fail if it calls a helper that the kernel lacks.
#
# The compiler turns wide division and floating point into calls to libgcc.
# Linking a module leaves them unresolved, and only loading it would fail.
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

DIVISION='__aeabi_u?ldivmod|__u?(div|mod|divmod)[dt]i[34]'
FLOATING='__aeabi_(c?[df](r?cmp|add|r?sub|mul|div|neg|2)\w*|u?[il]2[df])'

arch=${1:-}
[[ $arch = arm64 || $arch = arm ]] || die "choose arm64 or arm"

# Only the headers are prepared, so modpost cannot tell which symbols the kernel has.
"$TOP/tools/testing/vm/module.sh" "$arch" 2>&1 |
	sed -E -e '/Module.symvers is missing/,/at your own risk/d' \
		-e '/^WARNING: modpost: .*(undefined!|unresolved symbol)/d'

undefined=$(readelf --wide --symbols "$TOP/build/module/$arch/serscale.ko" |
	awk '$7 == "UND" { print $8 }')
if grep -xE "$DIVISION|$FLOATING" <<<"$undefined"; then
	die "on $arch the module needs those helpers: use the functions of linux/math64.h"
fi
