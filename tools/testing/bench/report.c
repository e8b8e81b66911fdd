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

void report_total(void)
{
	if (met || missed)
		printf("\n%u met, %u missed\n", met, missed);
}
