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

# dependency_of PACKAGE PATTERN: the dependency whose name matches.
dependency_of() {
	apt-cache depends "$1" | awk '/Depends:/ { print $2 }' | grep -m 1 -E -e "$2"
}

# unpack DIRECTORY PACKAGE...: extract packages without installing them.
unpack() {
	local dest=$1 tmp deb
	shift
	tmp=$(mktemp -d)
	if ! (cd "$tmp" && apt-get download "$@"); then
		# Old kernels leave the archive, so stale lists name missing files.
		rm -rf "$tmp"
		echo "cannot download $*: run 'apt-get update' and try again" >&2
		return 1
	fi
	mkdir -p "$dest"
	for deb in "$tmp"/*.deb; do
		dpkg-deb -x "$deb" "$dest" || return 1
	done
	rm -rf "$tmp"
}
