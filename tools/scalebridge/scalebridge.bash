# SPDX-License-Identifier: GPL-2.0-or-later
# Bash completion for scalebridge. Commands and options come from --help.
# shellcheck shell=bash

_scalebridge()
{
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local commands command='' word words

	commands=$("$1" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')
	for word in "${COMP_WORDS[@]:1:COMP_CWORD - 1}"; do
		[[ -z $command ]] && grep -qxF -- "$word" <<<"$commands" && command=$word
	done

	case $previous in
	-d | --device)
		words=$({ compgen -G '/sys/class/scale/*'; compgen -G '/dev/scale/by-name/*'; } |
			sed 's|.*/||') ;;
	run)
		words=$(compgen -G '/etc/serscale/*.bridge' | sed 's|.*/||; s/\.bridge$//') ;;
	--as)
		words='odoo toledo nci sics st-gs cas-digits' ;;
	--unit)
		words='kg g lb oz' ;;
	--layout)
		words='us de fr' ;;
	--decimal-mark)
		words='point comma' ;;
	--after)
		words='enter tab space up down left right none' ;;
	--link | --tls-cert | --tls-key | --*-file)
		compopt -o default
		return ;;
	*)
		words="$commands --version"
		[[ -z $command ]] ||
			words=$("$1" "$command" --help | sed -n 's/^  \(--[a-z-]*\) .*/\1/p')
		words+=' --device --help' ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _scalebridge scalebridge
