/* SPDX-License-Identifier: GPL-2.0 */
/* One-shot timers on the monotonic clock, in nanoseconds. */
#ifndef SCALESIM_TIMER_H
#define SCALESIM_TIMER_H

#include "text.h"

#define MS		1000000LL
#define SECOND		(1000 * MS)
#define NEVER		INT64_MAX
#define DAY_MS		86400000

struct timer {
	void (*expired)(void);
	int64_t due;
	bool armed;
	struct timer *next;
};

/*
 * The simulation's time. While a timer runs this is when it was due, not when the process woke,
 * so that deadlines counted from it do not drift.
 */
extern int64_t now;

int64_t clock_ns(void);
void timer_at(struct timer *timer, int64_t due);
void timer_stop(struct timer *timer);
int64_t timers_next(void);
void timers_run(void);

#endif
