// SPDX-License-Identifier: GPL-2.0-or-later
/* Units of mass, and exact conversion between them. */
#include "text.h"
#include "unit.h"

static const struct unit {
	const char *name;
	int shift;
	uint64_t factor;
} units[] = { SERSCALE_MASS_UNITS };

static const struct unit *unit_find(const char *name)
{
	for_each(unit, units)
		if (!strcasecmp(unit->name, name))
			return unit;
	return NULL;
}

/* Returns the table's own spelling of a unit of mass, or NULL for any other text. */
const char *unit_name(const char *name)
{
	const struct unit *unit = unit_find(name);

	return unit ? unit->name : NULL;
}

/* In parts of a microgram that make every unit a whole number, or 0 for what is no mass. */
static uint64_t unit_size(const char *name)
{
	const struct unit *unit = unit_find(name);
	uint64_t size = unit ? unit->factor : 0;

	for (int shift = SERSCALE_LONGEST_SHIFT; unit && shift > unit->shift; shift--)
		size *= 10;
	return size;
}

/* For a message: the units of mass with spaces between, allocated. */
char *unit_names(void)
{
	char *names[ARRAY_SIZE(units)];

	for_each(unit, units)
		names[unit - units] = (char *)unit->name;
	return join(names, ARRAY_SIZE(names));
}

/**
 * unit_round() - express a mass in another unit, with so many decimals
 * @number: the mass; unchanged if it is missing, and on failure
 * @from: its unit
 * @to: the unit wanted
 * @decimals: how many the result has. It is rounded once, and a half away from zero.
 *
 * Return: 0, -EDOM if a unit is no mass, or -EOVERFLOW.
 */
int unit_round(struct serscale_decimal *number, const char *from, const char *to,
	       uint32_t decimals)
{
	uint64_t factor = unit_size(from), divisor = unit_size(to), carry = 0;
	/* The product, last digit first. It outgrows any integer of a 32-bit machine. */
	uint8_t digits[64] = {};
	uint32_t count = decimals + 1;
	int64_t result = 0;

	if (number->value == SERSCALE_NO_VALUE)
		return 0;
	if (!factor || !divisor)
		return -EDOM;
	if (decimals > SERSCALE_MAX_DECIMALS || number->decimals > SERSCALE_MAX_DECIMALS)
		return -EOVERFLOW;

	for (uint64_t rest = llabs(number->value); rest || carry; rest /= 10, carry /= 10) {
		carry += rest % 10 * factor;
		digits[count++] = carry % 10;
	}
	/* Long division, up to the digit that decides the rounding. */
	for (; count > number->decimals + 1; carry %= divisor) {
		carry = carry * 10 + digits[--count];
		if (__builtin_mul_overflow(result, 10, &result) ||
		    __builtin_add_overflow(result, carry / divisor, &result))
			return -EOVERFLOW;
	}
	if (__builtin_add_overflow(result, (carry * 10 + digits[number->decimals]) / divisor / 5,
				   &result))
		return -EOVERFLOW;

	number->value = number->value < 0 ? -result : result;
	number->decimals = decimals;
	return 0;
}

/* How many decimals it takes in the new unit to show a step of the old one's last digit. */
static int decimals_of_step(int decimals, uint64_t old, uint64_t new)
{
	for (; old < new; old *= 10)
		decimals++;
	for (; old >= new * 10; new *= 10)
		decimals--;
	return decimals;
}

/**
 * unit_convert() - express a mass in another unit, exactly
 * @number: the mass; unchanged if it is missing, and on failure
 * @from: its unit
 * @to: the unit wanted
 *
 * The result keeps the resolution: 1250 g is 1.250 kg. One that does not end, as from kilograms
 * to pounds, is rounded at the last decimal that a number can hold.
 *
 * Return: 0, -EDOM if a unit is no mass, or -EOVERFLOW.
 */
int unit_convert(struct serscale_decimal *number, const char *from, const char *to)
{
	int decimals = SERSCALE_MAX_DECIMALS, before = number->decimals, least, error;

	do
		error = unit_round(number, from, to, decimals);
	while (error == -EOVERFLOW && decimals--);
	if (error || number->value == SERSCALE_NO_VALUE)
		return error;

	least = decimals_of_step(before, unit_size(from), unit_size(to));
	for (; decimals > 0 && decimals > least && !(number->value % 10); decimals--)
		number->value /= 10;
	number->decimals = decimals;
	return 0;
}
