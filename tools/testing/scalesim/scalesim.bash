# SPDX-License-Identifier: GPL-2.0
# Bash completion for scalesim. The names come from --help, so that they are never out of date.
# shellcheck shell=bash

_scalesim()
{
	local current=${COMP_WORDS[COMP_CWORD]} words

	case ${COMP_WORDS[COMP_CWORD - 1]} in
	--protocol)
		words=$("$1" --help | sed '1,/^Protocols:/d')
		;;
	--parity)
		words='none even odd'
		;;
	--unit)
		words='kg g mg t ct gn lb oz N kN tf lbf klbf'
		;;
	--baud)
		words='1200 2400 4800 9600 19200 38400 57600 115200'
		;;
	--port | --link | --script | --replay | --log)
		compopt -o default
		return
		;;
	--*)
		return
		;;
	*)
		words=$("$1" --help | sed -n 's/^  \(--[a-z-]*\).*/\1/p')
		;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _scalesim scalesim
