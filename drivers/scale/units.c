// SPDX-License-Identifier: GPL-2.0
/* Units, and conversion between those of mass. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "decimal.h"

/* The commonest come first, since every frame looks one up. */
static const struct serscale_unit serscale_units[] = {
	{ "kg",   0, 1000000000ULL },
	{ "g",    0, 1000000ULL },
	{ "lb",   0, 453592370ULL },
	{ "oz",   3, 28349523125ULL },
	{ "t",    0, 1000000000000ULL },
	{ "mg",   0, 1000ULL },
	{ "ug",   0, 1ULL },
	{ "lbs",  0, 453592370ULL },
	{ "ct",   0, 200000ULL },
	{ "gn",   2, 6479891ULL },
	{ "ozt",  1, 311034768ULL },
	{ "dwt",  2, 155517384ULL },
	{ "mom",  0, 3750000ULL },
	{ "pcs" }, { "%" }, { "N" }, { "kN" }, { "tf" }, { "lbf" }, { "klbf" },
	{ "u1" }, { "u2" },
};

/* Converted masses are cut off here, well below any scale's division. */
#define SERSCALE_CONVERT_DECIMALS	9

/**
 * serscale_find_unit() - look a unit up, in either case
 * @name: its symbol, which need not end in NUL
 * @len: the length of that
 *
 * Return: the unit, or NULL.
 */
const struct serscale_unit *serscale_find_unit(const char *name, size_t len)
{
	const struct serscale_unit *unit;

	if (!len || len >= SERSCALE_UNIT_SIZE)
		return NULL;

	for (unit = serscale_units; unit < serscale_units + ARRAY_SIZE(serscale_units); unit++)
		if (!unit->name[len] && !strncasecmp(unit->name, name, len))
			return unit;

	return NULL;
}

/**
 * serscale_mass_unit() - look a unit of mass up
 * @name: its symbol
 *
 * Return: the unit, or NULL if it is unknown or no mass.
 */
const struct serscale_unit *serscale_mass_unit(const char *name)
{
	const struct serscale_unit *unit = serscale_find_unit(name, strlen(name));

	return unit && unit->factor ? unit : NULL;
}

/**
 * serscale_micrograms() - convert to the nearest microgram
 * @d: a number, known or not
 * @unit: its unit
 * @ug: the result, or %SERSCALE_NO_VALUE on failure
 *
 * Return: 0, -ENODATA if this is no mass, or -EOVERFLOW.
 */
int serscale_micrograms(const struct serscale_decimal *d, const char *unit, s64 *ug)
{
	const struct serscale_unit *u = serscale_known(d) ? serscale_mass_unit(unit) : NULL;

	*ug = SERSCALE_NO_VALUE;
	if (!u)
		return -ENODATA;

	return serscale_multiply(d->value, u->factor, d->decimals + u->shift, ug);
}

/**
 * serscale_convert() - express a mass in another unit
 * @d: a known number; unchanged on failure
 * @from: its unit
 * @to: the unit wanted
 *
 * The result has as few decimals as make it exact, and at most nine.
 *
 * Return: 0, -EINVAL if the units differ and one is no mass, or -EOVERFLOW.
 */
int serscale_convert(struct serscale_decimal *d, const char *from, const char *to)
{
	const struct serscale_unit *unit = serscale_mass_unit(to);
	unsigned int digits;
	u64 whole, rest;
	s64 ug;
	int ret;

	if (!strcmp(from, to))
		return 0;

	ret = unit ? serscale_micrograms(d, from, &ug) : -ENODATA;
	if (ret)
		return ret == -ENODATA ? -EINVAL : ret;

	/* Long division, whose first digits make up for the unit's shift. */
	whole = div64_u64_rem(ug < 0 ? -ug : ug, unit->factor, &rest);
	for (digits = 0; digits < unit->shift + (rest ? SERSCALE_CONVERT_DECIMALS : 0); digits++) {
		if (whole >= S64_MAX / 10)
			return -EOVERFLOW;
		whole = whole * 10 + div64_u64_rem(rest * 10, unit->factor, &rest);
	}
	if (rest * 2 >= unit->factor)
		whole++;

	*d = SERSCALE_DECIMAL(ug < 0 ? -(s64)whole : (s64)whole, digits - unit->shift);
	return 0;
}
