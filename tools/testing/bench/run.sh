#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Measure the driver beside its baselines, in a guest whose clock counts instructions.
#
#   run.sh [MEASURE...]     default: all but the long ones. --help lists them.
set -euo pipefail
# shellcheck source=tools/testing/vm/common.sh
. "$(dirname "$0")/../vm/common.sh"

here=$TOP/tools/testing/bench
built=$TOP/build/bench

mkdir -p "$built"
MAKEFLAGS='' flock "$built.lock" make -s -j"$(nproc)" -C "$here" O="$TOP/build"
if [ "${1:-}" = --help ]; then
	exec "$built/scalebench" --help
fi
"$built/scalebench" --check "$@"

exec "$TOP/tools/testing/vm/run.py" -k 6.1 --icount --timeout 3600 \
	--append 'clocksource=tsc tsc=reliable' \
	--program "$built/scalebench" --program "$built/baseline-daemon" \
	--program "$here/baselines/poller.py" -- "$here/guest.sh" "${@:-all}"
