// SPDX-License-Identifier: GPL-2.0
/* Numbers and units: every result is exact, or is refused for being too large. */
#include "fuzz.h"

#define CONVERT_DECIMALS	9

static bool same(const struct serscale_decimal *a, const struct serscale_decimal *b)
{
	return a->value == b->value && a->decimals == b->decimals;
}

static __int128 with_decimals(const struct serscale_decimal *d, unsigned int decimals)
{
	return divide_rounded(finest(d), power_of_ten(SERSCALE_MAX_DECIMALS - decimals));
}

static void check_rescale(struct input *in)
{
	struct serscale_decimal a = take_decimal(in), d = a;
	unsigned int decimals = take_byte(in) % (SERSCALE_MAX_DECIMALS + 1);
	__int128 exact = with_decimals(&a, decimals);
	int ret = serscale_rescale(&d, decimals);

	require(fits(exact) ? !ret && same(&d, &SERSCALE_DECIMAL(exact, decimals)) :
			      ret == -EOVERFLOW && same(&d, &a));
}

static void check_sum(struct input *in)
{
	struct serscale_decimal a = take_decimal(in), b = take_decimal(in), d = a;
	unsigned int decimals = max(a.decimals, b.decimals);
	__int128 x = with_decimals(&a, decimals), y = with_decimals(&b, decimals);
	bool minus = take_byte(in) & 1;
	__int128 exact = minus ? x - y : x + y;
	int ret = minus ? serscale_subtract(&d, &b) : serscale_add(&d, &b);

	require(fits(x) && fits(y) && fits(exact) ?
		!ret && same(&d, &SERSCALE_DECIMAL(exact, decimals)) :
		ret == -EOVERFLOW && same(&d, &a));
	require(serscale_compare(&a, &b) == (x > y) - (x < y));
}

static void check_micrograms(struct input *in)
{
	const struct unit *unit = take_unit(in);
	struct serscale_decimal d = take_decimal(in);
	__int128 exact = exact_micrograms(&d, unit->name);
	s64 ug;
	int ret = serscale_micrograms(&d, unit->name, &ug);

	if (unit->micrograms && fits(exact))
		require(!ret && ug == exact);
	else
		require(ret == (unit->micrograms ? -EOVERFLOW : -ENODATA) &&
			ug == SERSCALE_NO_VALUE);
}

/* The whole part must be below 2^90. */
static __int128 exact_conversion(const struct serscale_decimal *d, const struct unit *from,
				 const struct unit *to)
{
	__int128 dividend = (__int128)d->value * from->micrograms * power_of_ten(to->shift);
	__int128 divisor = to->micrograms * power_of_ten(d->decimals + from->shift);
	__int128 scale = power_of_ten(CONVERT_DECIMALS);

	return dividend / divisor * scale + divide_rounded(dividend % divisor * scale, divisor);
}

static void check_convert(struct input *in)
{
	const struct unit *from = take_unit(in), *to = take_unit(in);
	struct serscale_decimal a = take_decimal(in), d = a;
	int ret = serscale_convert(&d, from->name, to->name);

	if (from == to)
		require(!ret && same(&d, &a));
	else if (!from->micrograms || !to->micrograms)
		require(ret == -EINVAL && same(&d, &a));
	else if (!fits(exact_micrograms(&a, from->name)) && ret)
		require(ret == -EOVERFLOW && same(&d, &a));
	else if (ret)
		require(ret == -EOVERFLOW && same(&d, &a) &&
			!fits(10 * exact_conversion(&a, from, to)));
	else
		require(d.decimals <= CONVERT_DECIMALS &&
			with_decimals(&d, CONVERT_DECIMALS) == exact_conversion(&a, from, to));
}

static void check_round_trip(struct input *in)
{
	struct serscale_decimal a = take_decimal(in), d;
	char buf[SERSCALE_DECIMAL_SIZE];
	struct serscale_text t = serscale_string(serscale_format(&a, buf));

	require(serscale_take_number(&t, &d, false) && !serscale_left(&t) && same(&a, &d));
}

/* Reads a number with room to spare. Returns its length, or 0 if it must be refused. */
static size_t read_number(const struct input *in, struct serscale_decimal *d)
{
	const u8 *pos = in->data, *end = pos + in->len;
	unsigned int digits = 0, decimals = 0;
	bool negative = false, point = false;
	__int128 value = 0;

	while (pos < end && *pos == ' ')
		pos++;
	if (pos < end && (*pos == '-' || *pos == '+'))
		negative = *pos++ == '-';
	while (pos < end && *pos == ' ')
		pos++;

	for (; pos < end && fits(value); pos++) {
		if (isdigit(*pos)) {
			value = value * 10 + (*pos - '0');
			digits++;
			decimals += point;
		} else if (point || (*pos != '.' && *pos != ',')) {
			break;
		} else {
			point = true;
		}
	}

	*d = SERSCALE_DECIMAL(negative ? -value : value, decimals);
	return digits && fits(value) && decimals <= SERSCALE_MAX_DECIMALS ? pos - in->data : 0;
}

static void check_text(struct input *in)
{
	const struct serscale_text all = SERSCALE_TEXT((const char *)in->data, in->len);
	struct serscale_decimal expected, d;
	size_t len = read_number(in, &expected);
	struct serscale_text t = all;
	struct serscale_mass mass;
	u32 whole;

	require(serscale_take_number(&t, &d, true) == !!len && t.pos == all.pos + len);
	require(!len || same(&d, &expected));

	t = all;
	if (serscale_take_uint(&t, &whole) && !memchr(in->data, ',', in->len))
		require(len && same(&SERSCALE_DECIMAL(whole, 0), &expected));

	t = all;
	if (!serscale_take_weight(&t, &d, mass.unit))
		require(t.pos == all.pos);
	else if (!same(&d, &expected))
		require(len && !strcmp(mass.unit, "oz") &&
			finest(&d) / (16 * power_of_ten(SERSCALE_MAX_DECIMALS)) == expected.value);

	if (!serscale_parse_mass(all, &mass))
		require(mass.amount.value > 0 && fits(exact_micrograms(&mass.amount, mass.unit)));
}

/* A protocol is found only by a name that it has. */
static void check_names(struct input *in)
{
	const struct serscale_protocol *proto;
	char name[32], names[128];

	take_string(in, name, sizeof(name));
	proto = serscale_find_protocol(name);
	if (!proto)
		return;

	name[strcspn(name, "\n")] = '\0';
	scnprintf(names, sizeof(names), "%s %s", proto->name, proto->aliases ?: "");
	require(*name && serscale_contains(serscale_string(names), serscale_string(name)));
}

void fuzz_numbers(struct input in)
{
	static void (* const checks[])(struct input *in) = {
		check_text, check_names, check_rescale, check_sum, check_micrograms, check_convert,
		check_round_trip,
	};

	checks[take_byte(&in) % ARRAY_SIZE(checks)](&in);
}
