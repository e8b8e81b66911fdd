// SPDX-License-Identifier: GPL-2.0
/* Numbers and their units, in all the ways that scales write them. */
#include <linux/ctype.h>
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/overflow.h>

#include "text.h"

#define OUNCES_PER_POUND	16

/* Takes padding and a sign, which may stand apart. Returns true for a minus. */
static inline bool take_sign(struct serscale_text *t)
{
	bool negative;

	serscale_take_spaces(t);
	negative = serscale_take_char(t, '-');
	if (negative || serscale_take_char(t, '+'))
		serscale_take_spaces(t);
	return negative;
}

static inline bool take_magnitude(struct serscale_text *t, struct serscale_decimal *d, bool comma)
{
	const char *pos, *point = NULL;
	size_t decimals;
	s64 value = 0;

	for (pos = t->pos; pos < t->end; pos++) {
		if (isdigit(*pos)) {
			if (check_mul_overflow(value, (s64)10, &value) ||
			    check_add_overflow(value, (s64)(*pos - '0'), &value))
				return false;
		} else if (!point && (*pos == '.' || (comma && *pos == ','))) {
			point = pos;
		} else {
			break;
		}
	}
	decimals = point ? pos - point - 1 : 0;
	/* A point alone is no number. */
	if (pos - t->pos == !!point || decimals > SERSCALE_MAX_DECIMALS)
		return false;

	*d = SERSCALE_DECIMAL(value, decimals);
	t->pos = pos;
	return true;
}

/**
 * serscale_take_number() - take a decimal number, with its padding and sign
 * @t: the text
 * @d: the number
 * @comma: whether a comma can be the decimal mark, rather than a separator
 *
 * Return: false if there is no number, or it is too large.
 */
bool serscale_take_number(struct serscale_text *t, struct serscale_decimal *d, bool comma)
{
	struct serscale_text rest = *t;
	bool negative = take_sign(&rest);

	if (!take_magnitude(&rest, d, comma))
		return false;
	if (negative)
		d->value = -d->value;
	*t = rest;
	return true;
}

/* Whether a field holds a number, aligned right, and nothing else. */
bool serscale_is_number(struct serscale_text t, struct serscale_decimal *d)
{
	return serscale_take_number(&t, d, true) && !serscale_left(&t);
}

/* Takes a number that has padding but no sign. */
bool serscale_take_digits(struct serscale_text *t, struct serscale_decimal *d)
{
	struct serscale_text rest = *t;

	serscale_take_spaces(&rest);
	if (!take_magnitude(&rest, d, true))
		return false;
	*t = rest;
	return true;
}

bool serscale_take_uint(struct serscale_text *t, u32 *value)
{
	struct serscale_text rest = *t;
	struct serscale_decimal d;

	if (!serscale_take_number(&rest, &d, false) || d.decimals || d.value < 0 ||
	    d.value > U32_MAX)
		return false;
	*value = d.value;
	*t = rest;
	return true;
}

/**
 * serscale_take_unit() - take a unit and the padding before it
 * @t: the text
 * @unit: the usual spelling of a known unit, or an unknown one in lower case
 *
 * Return: false if there is none.
 */
bool serscale_take_unit(struct serscale_text *t, char unit[SERSCALE_UNIT_SIZE])
{
	struct serscale_text rest = *t;
	bool apart = serscale_take_spaces(&rest);
	const struct serscale_unit *known;
	const char *name = rest.pos;
	size_t i, len;

	while (serscale_left(&rest) && *rest.pos != ' ')
		rest.pos++;
	len = rest.pos - name;

	known = serscale_find_unit(name, len);
	if (known) {
		memcpy(unit, known->name, SERSCALE_UNIT_SIZE);
		*t = rest;
		return true;
	}

	/* In "1.23Xkg", noise has taken the place of the last digit. */
	if (!len || len >= SERSCALE_UNIT_SIZE || (!apart && serscale_find_unit(name + 1, len - 1)))
		return false;
	for (i = 0; i < len; i++)
		if (!serscale_letter(name[i]) && !(i && name[i] == '/'))
			return false;

	for (i = 0; i < SERSCALE_UNIT_SIZE; i++)
		unit[i] = i < len ? tolower(name[i]) : '\0';
	*t = rest;
	return true;
}

/* After the whole pounds in @d, takes ":07.50 lb:oz" or "lb 2.3oz", and makes @d ounces. */
static bool take_ounces(struct serscale_text *t, struct serscale_decimal *d)
{
	struct serscale_text rest = *t;
	bool colon = serscale_take_char(&rest, ':');
	struct serscale_decimal ounces;
	s64 pounds;

	serscale_take_spaces(&rest);
	if ((!colon && !serscale_take_word(&rest, "lb")) || !serscale_take_digits(&rest, &ounces))
		return false;

	serscale_take_spaces(&rest);
	if (!serscale_take_word(&rest, colon ? "lb:oz" : "oz") ||
	    serscale_compare(&ounces, &SERSCALE_DECIMAL(OUNCES_PER_POUND, 0)) >= 0 ||
	    serscale_multiply(d->value, OUNCES_PER_POUND, 0, &pounds) ||
	    serscale_add(&ounces, &SERSCALE_DECIMAL(pounds, 0)))
		return false;

	*d = ounces;
	*t = rest;
	return true;
}

/**
 * serscale_take_weight() - take a number and its unit
 * @t: the text
 * @d: the number; pounds and ounces come out as ounces
 * @unit: see serscale_take_unit()
 *
 * Return: false if either is missing.
 */
bool serscale_take_weight(struct serscale_text *t, struct serscale_decimal *d,
			  char unit[SERSCALE_UNIT_SIZE])
{
	struct serscale_text rest = *t;
	bool negative = take_sign(&rest);
	struct serscale_decimal value;

	if (!take_magnitude(&rest, &value, true))
		return false;

	if (!value.decimals && take_ounces(&rest, &value))
		memcpy(unit, serscale_mass_unit("oz")->name, SERSCALE_UNIT_SIZE);
	else if (!serscale_take_unit(&rest, unit))
		return false;

	*d = SERSCALE_DECIMAL(negative ? -value.value : value.value, value.decimals);
	*t = rest;
	return true;
}

bool serscale_has_point(struct serscale_text t)
{
	while (t.pos < t.end && *t.pos != '.' && *t.pos != ',')
		t.pos++;
	return serscale_left(&t);
}

/**
 * serscale_parse_mass() - read "VALUE UNIT" as a user writes it
 * @t: the whole text
 * @mass: the result
 *
 * Return: 0, or -EINVAL unless it is a mass above zero that has a value in micrograms.
 */
int serscale_parse_mass(struct serscale_text t, struct serscale_mass *mass)
{
	s64 ug;

	if (!serscale_take_weight(&t, &mass->amount, mass->unit) || !serscale_finished(&t) ||
	    mass->amount.value <= 0 || serscale_micrograms(&mass->amount, mass->unit, &ug))
		return -EINVAL;
	return 0;
}
