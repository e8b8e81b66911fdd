#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Replay what run.sh found, and count the driver's lines: coverage.sh PROGRAM DIRECTORY SOURCE...
set -euo pipefail

LEAST_PERCENT=95
program=$1 dir=$2
shift 2

rm -f "$dir"/*.profraw
for target in $(env -u TARGET "$program"); do
	LLVM_PROFILE_FILE=$dir/$target.profraw TARGET=$target \
		"$program" -runs=0 "$dir/$target" "$dir/seeds/$target" 2>"$dir/$target.replay"
done
llvm-profdata-14 merge -o "$dir/all.profdata" "$dir"/*.profraw
llvm-cov-14 show "$program" -instr-profile="$dir/all.profdata" "$@" >"$dir/lines.txt"

llvm-cov-14 report "$program" -instr-profile="$dir/all.profdata" "$@" | awk -v least=$LEAST_PERCENT '
	BEGIN { row = "%-26s %6s %7s %8s\n"; printf row, "file", "lines", "missed", "covered" }
	$1 ~ /\.c$|^TOTAL$/ { printf row, $1, $8, $9, $10 }
	$1 == "TOTAL" { enough = 100 * ($8 - $9) >= least * $8 }
	END { if (!enough) print "That is under " least "%."; exit !enough }'
echo "Each line's count is in $dir/lines.txt."
