// SPDX-License-Identifier: GPL-2.0
/* The table of results. */
#include <stdio.h>

#include "report.h"
#include "util.h"

static unsigned int met, missed;

void report_heading(const char *title)
{
	printf("\n%s\n", title);
}

static void print_value(const char *what, double value)
{
	int decimals = value >= 1000 || value == (long)value ? 0 : value >= 10 ? 1 : 3;

	printf("  %-54s %9.*f", what, decimals, value);
}

void report_figure(const char *what, double value)
{
	print_value(what, value);
	putchar('\n');
}

void report_target(const char *what, double value, enum bound bound, double target)
{
	static const char * const signs[] = {
		[AT_MOST] = "<=", [AT_LEAST] = ">=", [MORE_THAN] = ">",
	};
	bool holds = bound == AT_MOST ? value <= target :
		     bound == AT_LEAST ? value >= target : value > target;

	print_value(what, value);
	printf("  %2s %-5g %s\n", signs[bound], target, holds ? "met" : "MISSED");
	met += holds;
	missed += !holds;
}

/*
 * For delays from events that are spread evenly over @cycle. At best each waits
 * for the end of the cycle, and then for @reply. With no @cycle there is no target.
 */
void report_delays(const char *what, int64_t *delays, size_t count, double cycle, double reply)
{
	static const struct {
		const char *name;
		unsigned int percent;
	} ranks[] = { { "median", 50 }, { "99th percentile", 99 } };

	for (size_t i = 0; i < ARRAY_SIZE(ranks); i++) {
		double delay = percentile(delays, count, ranks[i].percent);
		double limit = cycle * ranks[i].percent / 100 + reply;

		report_figure(strf("%s, %s", what, ranks[i].name), delay / MS);
		if (cycle)
			report_target(strf("  times the %.1f that the line allows", limit / MS),
				      delay / limit, AT_MOST, 1.1);
	}
}

void report_total(void)
{
	if (met || missed)
		printf("\n%u met, %u missed\n", met, missed);
}
