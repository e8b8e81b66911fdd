// SPDX-License-Identifier: GPL-2.0
/* Arithmetic on exact decimal numbers. A result that does not fit is refused. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/overflow.h>

#include "decimal.h"

/**
 * serscale_multiply() - compute value * factor / 10^shift
 * @value: any number but %SERSCALE_NO_VALUE
 * @factor: less than 2^59
 * @shift: the power of ten to divide by
 * @result: rounded once, with halves away from zero
 *
 * Return: 0, or -EOVERFLOW.
 */
int serscale_multiply(s64 value, u64 factor, unsigned int shift, s64 *result)
{
	static const u32 powers[] = { 1, 10, 100, 1000, 10000, 100000, 1000000 };
	u64 whole = value < 0 ? -(u64)value : value;
	u64 product, carry = 0;
	u32 digit;

	/* Nearly every weight needs only one division. */
	if (shift < ARRAY_SIZE(powers) && !check_mul_overflow(whole, factor, &product) &&
	    product <= S64_MAX) {
		whole = div_u64(product + powers[shift] / 2, powers[shift]);
		*result = value < 0 ? -(s64)whole : (s64)whole;
		return 0;
	}

	/* Long multiplication of the fraction, which needs no 128-bit product. */
	while (shift--) {
		whole = div_u64_rem(whole, 10, &digit);
		carry = div_u64(carry + digit * factor + (shift ? 0 : 5), 10);
	}

	if (check_mul_overflow(whole, factor, &whole) ||
	    check_add_overflow(whole, carry, &whole) || whole > S64_MAX)
		return -EOVERFLOW;

	*result = value < 0 ? -(s64)whole : (s64)whole;
	return 0;
}

/**
 * serscale_rescale() - change a number's decimals, rounding if there are fewer
 * @d: a known number; unchanged on failure
 * @decimals: how many it is to have
 *
 * Return: 0, or -EOVERFLOW.
 */
int serscale_rescale(struct serscale_decimal *d, unsigned int decimals)
{
	unsigned int shift = d->decimals > decimals ? d->decimals - decimals : 0;
	s64 value = d->value;
	unsigned int i;

	if (decimals == d->decimals)
		return 0;

	for (i = d->decimals; i < decimals; i++)
		if (check_mul_overflow(value, (s64)10, &value))
			return -EOVERFLOW;

	d->decimals = decimals;
	return serscale_multiply(value, 1, shift, &d->value);
}

/**
 * serscale_add() - add exactly, keeping the finer of the two resolutions
 * @d: a known number, and the sum; unchanged on failure
 * @term: a known number
 *
 * Return: 0, or -EOVERFLOW.
 */
int serscale_add(struct serscale_decimal *d, const struct serscale_decimal *term)
{
	unsigned int decimals = max(d->decimals, term->decimals);
	struct serscale_decimal a = *d, b = *term;

	if (serscale_rescale(&a, decimals) || serscale_rescale(&b, decimals) ||
	    check_add_overflow(a.value, b.value, &a.value) || !serscale_known(&a))
		return -EOVERFLOW;

	*d = a;
	return 0;
}

/**
 * serscale_subtract() - the opposite of serscale_add()
 * @d: a known number, and the difference; unchanged on failure
 * @term: a known number
 *
 * Return: 0, or -EOVERFLOW.
 */
int serscale_subtract(struct serscale_decimal *d, const struct serscale_decimal *term)
{
	return serscale_add(d, &SERSCALE_DECIMAL(-term->value, term->decimals));
}

/**
 * serscale_compare() - order two known numbers
 * @a: one
 * @b: the other
 *
 * Return: -1, 0 or 1 as @a is less than, equal to or greater than @b.
 */
int serscale_compare(const struct serscale_decimal *a, const struct serscale_decimal *b)
{
	unsigned int decimals = max(a->decimals, b->decimals);
	struct serscale_decimal x = *a, y = *b;

	/* One that overflows on the way is the further from zero. */
	if (serscale_rescale(&x, decimals))
		return x.value < 0 ? -1 : 1;
	if (serscale_rescale(&y, decimals))
		return y.value < 0 ? 1 : -1;

	return (x.value > y.value) - (x.value < y.value);
}

/**
 * serscale_format() - write a number with all its decimals, or "-" if unknown
 * @d: a number with at most %SERSCALE_MAX_DECIMALS decimals
 * @buf: room to write in
 *
 * Return: the string, which lies in @buf.
 */
char *serscale_format(const struct serscale_decimal *d, char buf[SERSCALE_DECIMAL_SIZE])
{
	u64 rest = d->value < 0 ? -(u64)d->value : d->value;
	char *pos = buf + SERSCALE_DECIMAL_SIZE;
	unsigned int i;
	u32 digit;

	*--pos = '\0';
	for (i = 0; serscale_known(d) && (rest || i <= d->decimals); i++) {
		if (i && i == d->decimals)
			*--pos = '.';
		rest = div_u64_rem(rest, 10, &digit);
		*--pos = '0' + digit;
	}
	if (d->value < 0)
		*--pos = '-';

	return pos;
}
