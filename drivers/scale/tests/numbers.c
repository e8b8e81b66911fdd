// SPDX-License-Identifier: GPL-2.0
/* Exact arithmetic, and the units. */
#include <linux/kernel.h>

#include "rig.h"

#define LARGEST		"9223372036854775807"

static void numbers_are_written_in_full(struct kunit *test)
{
	static const struct {
		struct serscale_decimal d;
		const char *text;
	} rows[] = {
		{ { 0, 0 }, "0" }, { { 0, 3 }, "0.000" }, { { -250, 3 }, "-0.250" },
		{ { 1, 12 }, "0.000000000001" }, { { 60000, 0 }, "60000" },
		{ { -S64_MAX, 12 }, "-9223372.036854775807" }, { { SERSCALE_NO_VALUE }, "-" },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++)
		KUNIT_EXPECT_STREQ(test, rig_text(test, &rows[i].d), rows[i].text);
}

static void numbers_are_read_or_refused(struct kunit *test)
{
	/* The text, its number or "-", and what is left. */
	static const char * const rows[][3] = {
		{ "007.50kg", "7.50", "kg" }, { "  -  1,5 ", "-1.5", " " }, { "+.5", "0.5", "" },
		{ "12.", "12", "" }, { "1.2.3", "1.2", ".3" }, { "-0.00", "0.00", "" },
		{ LARGEST, LARGEST, "" }, { "-" LARGEST, "-" LARGEST, "" },
		{ "0000000000000000000000001", "1", "" },
		{ "9223372036854775808", "-" }, { "-9223372036854775808", "-" },
		{ "18446744073709551616", "-" }, { "0.0000000000001", "-" },
		{ "", "-" }, { " .", "-" }, { "-", "-" }, { "+-1", "-" },
	};
	struct serscale_decimal d;
	struct serscale_text t;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		t = serscale_string(rows[i][0]);
		d = SERSCALE_NONE;
		KUNIT_EXPECT_EQ(test, serscale_take_number(&t, &d, true), !!rows[i][2]);
		KUNIT_EXPECT_STREQ(test, rig_text(test, &d), rows[i][1]);
		KUNIT_EXPECT_STREQ(test, t.pos, rows[i][2] ?: rows[i][0]);
	}
}

/* An operation that fails must leave its number as it was. */
static void expect_result(struct kunit *test, int ret, const struct serscale_decimal *d,
			  const char *before, const char *after)
{
	KUNIT_EXPECT_EQ_MSG(test, ret, after ? 0 : -EOVERFLOW, "from %s", before);
	KUNIT_EXPECT_STREQ(test, rig_text(test, d), after ?: before);
}

static void rescaling_rounds_halves_away_from_zero(struct kunit *test)
{
	static const struct {
		const char *before;
		unsigned int decimals;
		const char *after;
	} rows[] = {
		{ "1.5", 3, "1.500" }, { "1.2345", 3, "1.235" }, { "-1.2345", 3, "-1.235" },
		{ "1.23449", 3, "1.234" }, { "0.4999", 0, "0" }, { "9.995", 2, "10.00" },
		{ "922337203685477580.7", 0, "922337203685477581" }, { "922337203685477581", 1 },
	};
	struct serscale_decimal d;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		d = rig_number(rows[i].before);
		expect_result(test, serscale_rescale(&d, rows[i].decimals), &d, rows[i].before,
			      rows[i].after);
	}
}

static void sums_are_exact_or_refused(struct kunit *test)
{
	static const struct {
		const char *a, *b, *sum, *difference;
		int order;
	} rows[] = {
		{ "0.1", "0.2", "0.3", "-0.1", -1 },
		{ "1.5", "0.250", "1.750", "1.250", 1 },
		{ "-2", "-2.00", "-4.00", "0.00", 0 },
		{ LARGEST, "1", NULL, "9223372036854775806", 1 },
		{ "-" LARGEST, "1", "-9223372036854775806", NULL, -1 },
		{ LARGEST, "0.1", NULL, NULL, 1 },
		{ "0.1", "-" LARGEST, NULL, NULL, 1 },
	};
	struct serscale_decimal a, b, d;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		a = rig_number(rows[i].a);
		b = rig_number(rows[i].b);
		d = a;
		expect_result(test, serscale_add(&d, &b), &d, rows[i].a, rows[i].sum);
		d = a;
		expect_result(test, serscale_subtract(&d, &b), &d, rows[i].a, rows[i].difference);
		KUNIT_EXPECT_EQ(test, serscale_compare(&a, &b), rows[i].order);
	}
}

static void masses_have_their_micrograms(struct kunit *test)
{
	static const struct {
		const char *value, *unit;
		s64 ug;
		int ret;
	} rows[] = {
		{ "-0.250", "kg", -250000000 }, { "0.00001", "g", 10 }, { "2.5", "mg", 2500 },
		{ "60", "t", 60000000000000 }, { "0.5", "ug", 1 }, { "-0.5", "ug", -1 },
		{ "1", "lb", 453592370 }, { "21.30", "lb", 9661517481 }, { "1", "lbs", 453592370 },
		{ "1", "oz", 28349523 }, { "4", "oz", 113398093 }, { "16", "oz", 453592370 },
		{ "1", "gn", 64799 }, { "7000", "gn", 453592370 }, { "5", "ct", 1000000 },
		{ "10", "ozt", 311034768 }, { "200", "dwt", 311034768 }, { "4", "mom", 15000000 },
		{ "9223372.036854775807", "t", S64_MAX },
		{ "9223373", "t", SERSCALE_NO_VALUE, -EOVERFLOW },
		{ "18446745", "t", SERSCALE_NO_VALUE, -EOVERFLOW },
		{ "1", "N", SERSCALE_NO_VALUE, -ENODATA },
		{ "1", "%", SERSCALE_NO_VALUE, -ENODATA },
		{ "1", "pcs", SERSCALE_NO_VALUE, -ENODATA },
		{ "1", "tlh", SERSCALE_NO_VALUE, -ENODATA },
		{ "1", "", SERSCALE_NO_VALUE, -ENODATA },
		{ "-", "kg", SERSCALE_NO_VALUE, -ENODATA },
	};
	struct serscale_decimal d;
	unsigned int i;
	s64 ug;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		d = rig_number(rows[i].value);
		KUNIT_EXPECT_EQ(test, serscale_micrograms(&d, rows[i].unit, &ug), rows[i].ret);
		KUNIT_EXPECT_EQ_MSG(test, ug, rows[i].ug, "%s %s", rows[i].value, rows[i].unit);
	}
}

static void conversion_rounds_once(struct kunit *test)
{
	static const char * const rows[][4] = {
		{ "250", "g", "0.25", "kg" }, { "-1.5", "kg", "-1500", "g" },
		{ "1.500", "kg", "1.500", "kg" }, { "1", "lb", "0.45359237", "kg" },
		{ "1", "kg", "2.204622622", "lb" }, { "1", "lb", "16", "oz" },
		{ "1", "oz", "0.0625", "lb" }, { "0.001", "lb", "0.016", "oz" },
		{ "1", "oz", "28.349523125", "g" }, { "0.0004", "mg", "0.4", "ug" },
		{ "3", "pcs", "3", "pcs" }, { "9000000", "t", NULL, "oz" },
	};
	struct serscale_decimal d;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		d = rig_number(rows[i][0]);
		expect_result(test, serscale_convert(&d, rows[i][1], rows[i][3]), &d, rows[i][0],
			      rows[i][2]);
	}
	KUNIT_EXPECT_EQ(test, serscale_convert(&d, "N", "kg"), -EINVAL);
	KUNIT_EXPECT_EQ(test, serscale_convert(&d, "kg", "pcs"), -EINVAL);
}

static void a_users_mass_is_positive_and_whole(struct kunit *test)
{
	static const char * const refused[] = {
		"", "5", "kg", "0 kg", "-5 kg", "5 N", "5 stone", "5 kg 1", "9223373 t",
	};
	struct serscale_mass mass;
	unsigned int i;

	KUNIT_ASSERT_EQ(test, serscale_parse_mass(serscale_string(" 1,50KG "), &mass), 0);
	KUNIT_EXPECT_STREQ(test, rig_text(test, &mass.amount), "1.50");
	KUNIT_EXPECT_STREQ(test, (const char *)mass.unit, "kg");

	for (i = 0; i < ARRAY_SIZE(refused); i++)
		KUNIT_EXPECT_EQ_MSG(test, serscale_parse_mass(serscale_string(refused[i]), &mass),
				    -EINVAL, "%s", refused[i]);
}

static struct kunit_case numbers_cases[] = {
	KUNIT_CASE(numbers_are_written_in_full),
	KUNIT_CASE(numbers_are_read_or_refused),
	KUNIT_CASE(rescaling_rounds_halves_away_from_zero),
	KUNIT_CASE(sums_are_exact_or_refused),
	KUNIT_CASE(masses_have_their_micrograms),
	KUNIT_CASE(conversion_rounds_once),
	KUNIT_CASE(a_users_mass_is_positive_and_whole),
	{ }
};

static struct kunit_suite numbers_suite = {
	.name = "serscale-numbers",
	.test_cases = numbers_cases,
};

kunit_test_suite(numbers_suite);
