#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Fuzz each target in turn, from its seeds: run.sh FUZZER DIRECTORY RUNS [TARGET...]
#
# A protocol gets RUNS inputs. The corpus and the log of each target are left in DIRECTORY.
set -euo pipefail

fuzzer=$1 dir=$2 runs=$3
shift 3
mapfile -t targets < <(if [ $# = 0 ]; then env -u TARGET "$fuzzer"; else printf '%s\n' "$@"; fi)

# The driver's files allocate nothing, so the allocator's checks would only cost time.
export ASAN_OPTIONS=quarantine_size_mb=1:malloc_context_size=0:detect_leaks=0
export UBSAN_OPTIONS=print_stacktrace=1
TIMEFORMAT='%0U s'
status=0

for target in "${targets[@]}"; do
	case $target in
	commands | params) count=$((runs / 5 + 30000)) length=96 ;;
	detect) count=$((runs / 50 + 3000)) length=64 ;;
	numbers | till | late) count=$((runs / 10 + 30000)) length=48 ;;
	cscp | kcp | radwag | sics | dialog | digi | toledo-continuous) count=$runs length=48 ;;
	custom) count=$runs length=160 ;;
	*) count=$runs length=36 ;;
	esac

	rm -rf "${dir:?}/$target" "$dir/$target".* "$dir/seeds/$target"
	"$(dirname "$0")/seeds.py" "$dir/seeds" "$target"
	mkdir "$dir/$target"
	printf '%-12s %9d inputs  ' "$target" "$count"
	if ! time TARGET=$target "$fuzzer" -seed="${SEED:-1}" -runs="$count" -max_len="$length" \
		-reload=0 -timeout=60 -dict="$dir/seeds/$target.dict" -artifact_prefix="$dir/$target." \
		"$dir/$target" "$dir/seeds/$target" >"$dir/$target.log" 2>&1; then
		sed -n '/violated\|ERROR\|runtime error/,$p' "$dir/$target.log"
		status=1
	fi 2>&1
done
exit $status
