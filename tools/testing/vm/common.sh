# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Shared by the scripts that fetch, build and boot kernels.

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
CACHE=${SERSCALE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/serscale}
export TOP CACHE

say() {
	printf '>> %s\n' "$*" >&2
}

die() {
	printf '%s: %s\n' "${0##*/}" "$*" >&2
	exit 1
}

# step TITLE COMMAND...: run a long command, showing the time it has taken,
# and its output only if it fails.
step() {
	local title=$1 log pid start=$SECONDS shown=0
	shift
	log=$(mktemp)
	say "$title"
	"$@" >"$log" 2>&1 &
	pid=$!
	while kill -0 "$pid" 2>/dev/null; do
		sleep 0.2
		if ((SECONDS - start >= shown + 20)); then
			shown=$((SECONDS - start))
			printf '   %4d s  %.70s\n' "$shown" "$(tail -n 1 "$log")" >&2
		fi
	done
	if ! wait "$pid"; then
		tail -n 60 "$log" >&2
		rm -f "$log"
		die "failed: $title"
	fi
	rm -f "$log"
}

# as_root COMMAND...: fails where that would take a password.
as_root() {
	if [ "$(id -u)" = 0 ]; then
		"$@"
	else
		sudo -n "$@"
	fi
}
