// SPDX-License-Identifier: GPL-2.0
/* Units, and conversion between those of mass. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/string.h>

#include "shared.h"
#include "text.h"

/* Those of no mass come last. */
static const struct serscale_unit serscale_units[] = {
	SERSCALE_MASS_UNITS,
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

	for (unit = serscale_units; unit < serscale_units + ARRAY_SIZE(serscale_units); unit++)
		if (serscale_is_word(SERSCALE_TEXT(name, len), unit->name))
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

/* The same for a reading's unit, which is nearly always spelt and padded as in the table. */
const struct serscale_unit *serscale_mass_unit_of(const struct serscale_reading *r)
{
	const struct serscale_unit *unit;

	for (unit = serscale_units; unit->factor; unit++)
		if (!memcmp(r->unit, unit->name, SERSCALE_UNIT_SIZE))
			return unit;
	return serscale_mass_unit(r->unit);
}

/**
 * serscale_unit_micrograms() - convert to the nearest microgram
 * @d: a number, known or not
 * @unit: its unit, or NULL if that is no mass
 * @ug: the result, or %SERSCALE_NO_VALUE on failure
 *
 * Return: 0, -ENODATA if this is no mass, or -EOVERFLOW.
 */
int serscale_unit_micrograms(const struct serscale_decimal *d, const struct serscale_unit *unit,
			     s64 *ug)
{
	*ug = SERSCALE_NO_VALUE;
	if (!unit || !serscale_known(d))
		return -ENODATA;

	return serscale_multiply(d->value, unit->factor, d->decimals + unit->shift, ug);
}

/* The same, for a unit that has not been looked up. */
int serscale_micrograms(const struct serscale_decimal *d, const char *unit, s64 *ug)
{
	return serscale_unit_micrograms(d, serscale_known(d) ? serscale_mass_unit(unit) : NULL, ug);
}

/* Returns the whole part of value * factor / 10^places, and gives the digits after its point. */
static u64 exact_micrograms(u64 value, u64 factor, unsigned int places, u8 *fraction)
{
	u64 carry = 0;
	u32 digit;

	while (places--) {
		value = div_u64_rem(value, 10, &digit);
		carry = div_u64_rem(carry + digit * factor, 10, &digit);
		fraction[places] = digit;
	}
	return value * factor + carry;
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
	const struct serscale_unit *old = serscale_mass_unit(from), *new = serscale_mass_unit(to);
	u8 fraction[SERSCALE_MAX_DECIMALS + SERSCALE_LONGEST_SHIFT + 1] = { };
	unsigned int places, taken = 0;
	u64 whole, rest;
	s64 ug;

	if (!strcmp(from, to))
		return 0;
	if (!old || !new || d->decimals > SERSCALE_MAX_DECIMALS)
		return -EINVAL;
	if (serscale_micrograms(d, from, &ug))
		return -EOVERFLOW;

	places = d->decimals + old->shift;
	whole = exact_micrograms(abs(d->value), old->factor, places, fraction);
	while (places && !fraction[places - 1])
		places--;

	/* Long division, whose first digits make up for the new unit's shift. */
	whole = div64_u64_rem(whole, new->factor, &rest);
	while (taken < new->shift + (rest || taken < places ? SERSCALE_CONVERT_DECIMALS : 0)) {
		if (whole >= S64_MAX / 10)
			return -EOVERFLOW;
		rest = rest * 10 + fraction[taken++];
		whole = whole * 10 + div64_u64_rem(rest, new->factor, &rest);
	}
	if (rest * 10 + fraction[taken] >= 5 * new->factor)
		whole++;

	*d = SERSCALE_DECIMAL(d->value < 0 ? -(s64)whole : (s64)whole, taken - new->shift);
	return 0;
}
