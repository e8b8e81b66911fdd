// SPDX-License-Identifier: GPL-2.0
/* One-shot timers, in a list sorted by deadline. */
#include "timer.h"

int64_t now;
static struct timer *timers;

void timer_stop(struct timer *timer)
{
	struct timer **link = &timers;

	if (!timer->armed)
		return;
	while (*link != timer)
		link = &(*link)->next;
	*link = timer->next;
	timer->armed = false;
}

void timer_at(struct timer *timer, int64_t due)
{
	struct timer **link = &timers;

	timer_stop(timer);
	while (*link && (*link)->due <= due)
		link = &(*link)->next;
	timer->due = due;
	timer->armed = true;
	timer->next = *link;
	*link = timer;
}

int64_t timers_next(void)
{
	return timers ? timers->due : NEVER;
}

void timers_run(void)
{
	int64_t real = clock_ns();

	while (timers_next() <= real) {
		struct timer *timer = timers;

		timer_stop(timer);
		if (timer->due > now)
			now = timer->due;
		timer->expired();
	}
	now = real;
}
