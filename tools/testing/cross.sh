#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Build the module for arm64 or arm, and fail if it calls a helper that the kernel lacks.
#
# The compiler turns wide division and floating point into calls to libgcc. modpost refuses those
# that the kernel does not export, but does not say where they come from or what to do.
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/vm/common.sh"

DIVISION='__aeabi_u?ldivmod|__u?(div|mod|divmod)[dt]i[34]'
FLOATING='__aeabi_(c?[df](r?cmp|add|r?sub|mul|div|neg|2)\w*|u?[il]2[df])'

arch=${1:-}
[[ $arch = arm64 || $arch = arm ]] || die "choose arm64 or arm"

status=0
"$TOP/tools/testing/vm/module.sh" "$arch" || status=$?

cd "$TOP/build/module/$arch"
if find drivers -name '*.o' -exec nm --undefined-only --print-file-name {} + |
	grep -E " ($DIVISION|$FLOATING)$"; then
	die "on $arch the module needs those helpers: use the functions of linux/math64.h"
fi
exit $status
