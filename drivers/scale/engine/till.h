/* SPDX-License-Identifier: GPL-2.0 */
/* What a till needs and a scale may lack: a tare, stability, and rules for a sale. */
#ifndef SERSCALE_TILL_H
#define SERSCALE_TILL_H

#include "lib/reading.h"

enum serscale_rearm {
	SERSCALE_REARM_CHANGE,
	SERSCALE_REARM_ZERO,
	SERSCALE_REARM_OFF,
};

/**
 * struct serscale_till - the settings, and what has been seen
 * @keeps_tare: the tare ioctls work on @container
 * @container: the tare that the driver subtracts, or unknown
 * @indicated: the last weight before that was done, or unknown
 * @window_ms: how long a value must hold to be stable, or 0
 * @tolerance: by how much it may vary meanwhile, in its last digit
 * @low: the least value since @since
 * @high: the greatest
 * @since: when the value began to hold
 * @previous: when the last value came, or 0
 * @minimum: the least weight for a sale, or unknown
 * @rearm: what must happen between sales
 * @sold_ug: the last sale, until that has happened; else %SERSCALE_NO_VALUE
 */
struct serscale_till {
	bool keeps_tare;
	struct serscale_mass container;
	struct serscale_mass indicated;
	unsigned int window_ms;
	unsigned int tolerance;
	s64 low;
	s64 high;
	u64 since;
	u64 previous;
	struct serscale_mass minimum;
	enum serscale_rearm rearm;
	s64 sold_ug;
};

void serscale_till_init(struct serscale_till *till);
void serscale_till_apply(struct serscale_till *till, struct serscale_reading *r, u64 longest_gap);
int serscale_till_preset(struct serscale_till *till, struct serscale_mass tare);
int serscale_till_sell(struct serscale_till *till, const struct serscale_reading *r, u32 *refusal);

/* Whether the driver must watch the scale, to see it made ready for the next sale. */
static inline bool serscale_till_waits(const struct serscale_till *till)
{
	return till->sold_ug != SERSCALE_NO_VALUE && till->rearm != SERSCALE_REARM_OFF;
}

#endif /* SERSCALE_TILL_H */
