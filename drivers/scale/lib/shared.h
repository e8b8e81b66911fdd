/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Tables that tools/lib builds in too. They are initializers, so that they need
 * nothing of the kernel or of a C library, and they have that library's licence.
 */
#ifndef SERSCALE_SHARED_H
#define SERSCALE_SHARED_H

/* In the order of their bits. */
#define SERSCALE_FLAG_NAMES								\
	"stable", "motion", "zero", "net", "overload", "underload", "error",		\
	"needs-format", "low", "ok", "high", "computed"

#define SERSCALE_NO_READING								\
	.net.value = SERSCALE_NO_VALUE, .net_ug = SERSCALE_NO_VALUE,			\
	.gross.value = SERSCALE_NO_VALUE, .gross_ug = SERSCALE_NO_VALUE,		\
	.tare.value = SERSCALE_NO_VALUE, .tare_ug = SERSCALE_NO_VALUE,			\
	.pieces.value = SERSCALE_NO_VALUE, .adc = SERSCALE_NO_VALUE

/*
 * A name, a shift and a factor: by its definition, the unit is factor / 10^shift
 * micrograms. The commonest come first, since every frame looks one up.
 */
#define SERSCALE_LONGEST_SHIFT	3
#define SERSCALE_MASS_UNITS			\
	{ "kg",   0, 1000000000ULL },		\
	{ "g",    0, 1000000ULL },		\
	{ "lb",   0, 453592370ULL },		\
	{ "oz",   3, 28349523125ULL },		\
	{ "t",    0, 1000000000000ULL },	\
	{ "mg",   0, 1000ULL },			\
	{ "ug",   0, 1ULL },			\
	{ "lbs",  0, 453592370ULL },		\
	{ "ct",   0, 200000ULL },		\
	{ "gn",   2, 6479891ULL },		\
	{ "ozt",  1, 311034768ULL },		\
	{ "dwt",  2, 155517384ULL },		\
	{ "mom",  0, 3750000ULL }

#endif /* SERSCALE_SHARED_H */
