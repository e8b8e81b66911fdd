// SPDX-License-Identifier: GPL-2.0-or-later
/* Memory and time. */
#include <time.h>

#include "util.h"

void *must(void *allocation)
{
	if (!allocation) {
		fprintf(stderr, "%s: out of memory\n", program_invocation_short_name);
		exit(EXIT_FAILURE);
	}
	return allocation;
}

/* On the clock of a reading's timestamp. */
int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}
