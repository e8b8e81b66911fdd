// SPDX-License-Identifier: GPL-2.0
/* Tries each parity and each way to cut frames, and says what the person could show next. */
#include <stdarg.h>

#include "table.h"

#define FEWEST_LOADS	3

struct attempt {
	const struct sample *samples;
	int count;
	u8 mask;
	struct table table;
	struct serscale_layout layout;
	bool lacks_motion;
};

static __printf(2, 3) void advise(struct lesson *lesson, const char *fmt, ...)
{
	size_t len = strlen(lesson->advice);
	va_list args;

	if (len)
		len += snprintf(lesson->advice + len, sizeof(lesson->advice) - len, "; ");
	va_start(args, fmt);
	vsnprintf(lesson->advice + len, sizeof(lesson->advice) - len, fmt, args);
	va_end(args);
}

static bool explain(struct attempt *a, bool ragged)
{
	if (!table_find_weight(&a->table, ragged))
		return false;
	/* Nothing can be built on a weight that is in doubt. */
	if (a->table.doubt)
		return true;
	table_find_check(&a->table);
	table_widen(&a->table);
	return table_find_data(&a->table) && table_describe(&a->table, &a->layout);
}

static bool fit(struct attempt *a)
{
	bool unpadded = table_find_weight(&a->table, false) && !a->table.doubt &&
			table_is_unpadded(&a->table);

	return (unpadded && explain(a, true)) || explain(a, false) || explain(a, true);
}

/* Frames in motion can be told only by how they differ from a layout for those at rest. */
static bool fit_with_motion(struct attempt *a)
{
	int at_rest = a->table.count;

	a->lacks_motion = false;
	if (!fit(a))
		return false;
	for (int i = 1; i < a->count && !a->table.doubt; i++)
		if (a->samples[i].state == SERSCALE_FLAG_MOTION)
			a->lacks_motion |= !table_add_motion(&a->table, &a->samples[i], a->mask,
							     &a->layout);
	if (a->table.count == at_rest)
		return true;
	if (fit(a)) {
		a->lacks_motion = false;
		if (!a->table.doubt && !table_proves_motion(&a->table))
			a->table.doubt = "the mark of motion may be a check; show one more load";
		return true;
	}
	a->lacks_motion = true;
	a->table.count = at_rest;
	return fit(a);
}

static int count_loads(const struct table *table, bool above_zero)
{
	int count = 0;

	for_each_row(a, table)
		count += !moves(a) && (a->weight.value > 0 || !above_zero) &&
			 !any_row(b, table, b < a && b->weight.value == a->weight.value);
	return count;
}

static void say_what_is_dropped(const struct attempt *a, struct lesson *lesson)
{
	const struct table *table = &a->table;

	if (!any_row(row, table, !row->weight.value))
		advise(lesson, "the empty pan has not been shown");
	if (!property_varies(table, SIGN))
		advise(lesson, "loads below zero are dropped until one is shown");
	if (table->most_digits)
		advise(lesson, "loads of more than %d digits are dropped until one is shown",
		       table->most_digits);
	if (table->copies > 1)
		advise(lesson, "the weight is sent twice, so tared loads may be dropped until one "
		       "is shown");
	if (a->lacks_motion)
		advise(lesson, "no mark for motion was found");
}

static enum verdict try_cuts(struct attempt *a, struct lesson *lesson)
{
	for (int cut = 0; cut < CUTS; cut++) {
		if (!table_cut(&a->table, a->samples, a->count, a->mask, cut) ||
		    !fit_with_motion(a))
			continue;

		if (count_loads(&a->table, false) < FEWEST_LOADS ||
		    count_loads(&a->table, true) < FEWEST_LOADS - 1)
			a->table.doubt = "show another load";
		if (a->table.doubt) {
			advise(lesson, "%s", a->table.doubt);
			return NEEDS_MORE;
		}
		strcpy(lesson->layout, a->layout.line);
		say_what_is_dropped(a, lesson);
		return LEARNT;
	}
	return NONE_FITS;
}

/* Returns NULL, "even", "odd", or "mark" if bit 7 is always set. */
static const char *find_parity(const struct sample *samples, int count)
{
	int bytes = 0, odd = 0, high = 0;

	for (const struct sample *sample = samples; sample < samples + count; sample++) {
		for (int i = 0; i < sample->heard.len; i++, bytes++) {
			odd += __builtin_parity(sample->heard.bytes[i]);
			high += sample->heard.bytes[i] >> 7;
		}
	}
	return !high ? NULL : !odd ? "even" : odd == bytes ? "odd" : high == bytes ? "mark" : NULL;
}

/**
 * infer() - find the layout that explains every sample
 * @samples: the samples
 * @count: their number, at most MOST_SAMPLES
 * @lesson: the result
 */
void infer(const struct sample *samples, int count, struct lesson *lesson)
{
	const char *parity = find_parity(samples, count);
	struct attempt attempt = { samples, count, 0x7f };
	bool loaded = false;

	*lesson = (struct lesson){ NEEDS_MORE, parity };
	for (int i = 0; i < count; i++)
		loaded |= !samples[i].state && samples[i].mass.amount.value > 0;
	if (!loaded)
		return advise(lesson, "show a load above zero");

	if (parity && streq(parity, "mark")) {
		lesson->verdict = NONE_FITS;
		return advise(lesson, "the scale sends 7 bits with no parity; attach it again with "
			      "--format 7N2");
	}

	/* A few bytes of BCD can have one parity by chance. */
	lesson->verdict = parity ? try_cuts(&attempt, lesson) : NONE_FITS;
	if (lesson->verdict == NONE_FITS || attempt.layout.binary) {
		*lesson = (struct lesson){ .parity = "none" };
		attempt.mask = 0xff;
		lesson->verdict = try_cuts(&attempt, lesson);
	}
	if (lesson->verdict == NONE_FITS)
		advise(lesson, "no layout explains every sample");
}
