// SPDX-License-Identifier: GPL-2.0
/* Arithmetic in 128 bits, with its own table of units, to hold the driver's against. */
#include "fuzz.h"

#define GRAM	1000000ULL
/* 0.45359237 kg, and a 7000th of that */
#define POUND	453592370ULL
#define GRAIN	(POUND * 100 / 7000)

static const struct unit units[] = {
	{ "kg", 1000 * GRAM }, { "g", GRAM }, { "lb", POUND }, { "oz", POUND * 1000 / 16, 3 },
	{ "t", 1000000 * GRAM }, { "mg", 1000 }, { "ug", 1 }, { "lbs", POUND },
	{ "ct", GRAM / 5 }, { "gn", GRAIN, 2 }, { "ozt", 480 * GRAIN, 2 },
	{ "dwt", 24 * GRAIN, 2 }, { "mom", GRAM * 15 / 4 }, { "pcs" }, { "N" }, { "%" },
};

const struct unit *take_unit(struct input *in)
{
	return &units[take_byte(in) % ARRAY_SIZE(units)];
}

__int128 power_of_ten(unsigned int exponent)
{
	__int128 power = 1;

	while (exponent--)
		power *= 10;
	return power;
}

/* Halves go away from zero. */
__int128 divide_rounded(__int128 dividend, __int128 divisor)
{
	return (2 * dividend + (dividend < 0 ? -divisor : divisor)) / (2 * divisor);
}

/* A number's digits, if it had the most decimals that one can have. */
__int128 finest(const struct serscale_decimal *d)
{
	require(d->decimals <= SERSCALE_MAX_DECIMALS);
	return d->value * power_of_ten(SERSCALE_MAX_DECIMALS - d->decimals);
}

bool fits(__int128 value)
{
	return value <= S64_MAX && value >= -S64_MAX;
}

/* Returns SERSCALE_NO_VALUE for what is no mass. */
__int128 exact_micrograms(const struct serscale_decimal *d, const char *unit)
{
	const struct unit *u;

	for (u = units; serscale_known(d) && u->micrograms; u++)
		if (u->name[0] == unit[0] && !strcmp(u->name, unit))
			return divide_rounded((__int128)d->value * u->micrograms,
					      power_of_ten(d->decimals + u->shift));
	return SERSCALE_NO_VALUE;
}

/* What must hold for every reading that the driver would publish. */
void check_reading(const struct serscale_reading *r)
{
	const u32 both = SERSCALE_FLAG_STABLE | SERSCALE_FLAG_MOTION;
	const char *c;

	require((r->flags & both) != both);
	require(!r->unit[SERSCALE_UNIT_SIZE - 1]);
	for (c = r->unit; *c; c++)
		require(*c > ' ' && *c <= '~');

	if (serscale_known(&r->net))
		require(r->unit[0] && !(r->flags & SERSCALE_FLAGS_BLANK) &&
			r->net.decimals <= SERSCALE_MAX_DECIMALS);
	else
		require(!serscale_known(&r->gross) && !serscale_known(&r->tare));

	require(r->net_ug == exact_micrograms(&r->net, r->unit));
	require(r->tare_ug == exact_micrograms(&r->tare, r->unit));
	/* The driver's own tare makes this the sum of the other two. */
	require(abs(r->gross_ug - exact_micrograms(&r->gross, r->unit)) <=
		!!(r->flags & SERSCALE_FLAG_COMPUTED));
}
