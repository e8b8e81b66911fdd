// SPDX-License-Identifier: GPL-2.0-or-later
/* Lines for a person, or for the journal. */
#include <stdarg.h>

#include "bridge.h"

#define EXIT_USAGE	2
#define LINE_SIZE	1024

/* A bridge that keeps trying says once why it must. */
static __printf(1, 0) void report(const char *fmt, va_list args)
{
	static char last[LINE_SIZE];
	char line[LINE_SIZE];

	vsnprintf(line, sizeof(line), fmt, args);
	harmless(line);
	flockfile(stderr);
	if (!streq(line, last))
		fprintf(stderr, "scalebridge: %s\n", strcpy(last, line));
	funlockfile(stderr);
}

void note(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(fmt, args);
	va_end(args);
}

void fail(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(fmt, args);
	va_end(args);
	exit(EXIT_FAILURE);
}

void fail_usage(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	report(fmt, args);
	va_end(args);
	exit(EXIT_USAGE);
}
