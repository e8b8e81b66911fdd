# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Take files from Debian's packages, with no change to this machine or to its apt. After common.sh.

SUITE=bookworm
APT=()

# The Debian archives that this machine's apt uses, as lines of sources.list.
archives() {
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' \
		'Identifier: Packages' 'Origin: Debian' 'Component: main' | sort -u
}

mirror() {
	archives | awk -v suite=$SUITE '$3 == suite && !seen++ { print $2 } END { exit !seen }' ||
		die "apt knows no archive of Debian $SUITE: run apt-get update"
}

# private_apt DIRECTORY ARCHITECTURE... <SOURCES: from here on, use lists of our own, as if on a
# machine of the first architecture with nothing installed. Proxies and the like still apply.
private_apt() {
	local state=$1 keyring=/usr/share/keyrings/debian-archive-keyring.gpg
	shift
	mkdir -p "$state"/{lists/partial,archives/partial,none}
	touch "$state/status"
	sed "s|^deb |&[signed-by=$keyring] |" >"$state/sources.list"
	cat >"$state/apt.conf" <<-EOF
		#clear APT::Update;
		#clear APT::Architectures;
		#clear APT::Default-Release;
		APT { Architecture "$1"; Architectures { $(printf '"%s"; ' "$@")}; };
		APT::Install-Recommends "false";
		Acquire::Languages "none";
		Acquire::Retries "3";
		Dir { State "$state"; State::status "$state/status"; Cache "$state"; Log "$state"; };
		Dir::Cache { pkgcache "pkgcache.bin"; archives "archives"; };
		Dir::Etc { SourceList "$state/sources.list"; SourceParts "$state/none"; };
		Dir::Etc { Preferences "$state/status"; PreferencesParts "$state/none"; };
	EOF
	APT=(-c "$state/apt.conf")
	apt-get "${APT[@]}" update --error-on=any
}

# dependency_of PACKAGE PATTERN: the dependency whose name matches.
dependency_of() {
	apt-cache "${APT[@]}" depends "$1" | awk '/Depends:/ { print $2 }' | tr -d '<>' |
		grep -m 1 -E -e "$2" || die "apt knows no dependency of $1 like $2"
}

# with_dependencies PACKAGE...: all that a private apt would install.
with_dependencies() {
	apt-get "${APT[@]}" install --simulate "$@" | awk '$1 == "Inst" { print $2 }'
}

# unpack DIRECTORY PACKAGE...: extract packages without installing them.
unpack() {
	local dest=$1 tmp deb
	shift
	tmp=$(mktemp -d)
	if ! (cd "$tmp" && apt-get "${APT[@]}" download "$@"); then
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
