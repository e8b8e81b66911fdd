// SPDX-License-Identifier: GPL-2.0
/* What a till needs and a scale may lack: a tare, stability, and rules for a sale. */
#include <linux/errno.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/time64.h>

#include "till.h"

void serscale_till_init(struct serscale_till *till)
{
	*till = (struct serscale_till){
		.container.amount = SERSCALE_NONE,
		.indicated.amount = SERSCALE_NONE,
		.minimum.amount = SERSCALE_NONE,
		.sold_ug = SERSCALE_NO_VALUE,
	};
}

/* Must see @r before till->indicated does. */
static void judge_stability(struct serscale_till *till, struct serscale_reading *r, u64 longest_gap)
{
	const struct serscale_mass *last = &till->indicated;
	s64 value = r->net.value;

	if (!serscale_known(&r->net))
		return;

	till->low = min(till->low, value);
	till->high = max(till->high, value);
	/* What the load did while nobody looked is not known. */
	if (!serscale_known(&last->amount) || last->amount.decimals != r->net.decimals ||
	    strcmp(last->unit, r->unit) || r->timestamp_ns - till->previous > longest_gap ||
	    (u64)till->high - (u64)till->low > till->tolerance) {
		till->low = value;
		till->high = value;
		till->since = r->timestamp_ns;
	}
	till->previous = r->timestamp_ns;

	if (r->flags & SERSCALE_FLAG_STABLE)
		return;
	if (r->timestamp_ns - till->since >= (u64)till->window_ms * NSEC_PER_MSEC)
		r->flags = (r->flags & ~SERSCALE_FLAG_MOTION) | SERSCALE_FLAG_STABLE |
			   SERSCALE_FLAG_COMPUTED;
	else if (!(r->flags & SERSCALE_FLAG_MOTION))
		r->flags |= SERSCALE_FLAG_MOTION | SERSCALE_FLAG_COMPUTED;
}

static int subtract_container(const struct serscale_mass *container, struct serscale_reading *r)
{
	/* Converting would round, and then the three would not agree. */
	if (strcmp(container->unit, r->unit))
		return -EINVAL;

	/* Under a tare of the scale's own that it does not state, only the net is known. */
	if (!serscale_known(&r->gross) && !(r->flags & SERSCALE_FLAG_NET))
		r->gross = r->net;
	if (serscale_subtract(&r->net, &container->amount))
		return -EOVERFLOW;

	r->tare = r->gross;
	if (serscale_known(&r->tare) && serscale_subtract(&r->tare, &r->net))
		return -EOVERFLOW;

	/* The scale's count and check result are for the weight with the container. */
	r->pieces = SERSCALE_NONE;
	r->flags &= ~(SERSCALE_FLAG_LOW | SERSCALE_FLAG_OK | SERSCALE_FLAG_HIGH);
	r->flags |= SERSCALE_FLAG_NET | SERSCALE_FLAG_COMPUTED;
	if (serscale_reading_finish(r))
		return -EOVERFLOW;

	/* An ounce is no whole number of micrograms, so three roundings might disagree. */
	if (r->gross_ug != SERSCALE_NO_VALUE)
		r->gross_ug = (u64)r->net_ug + (u64)r->tare_ug;
	return 0;
}

static void watch_for_next_sale(struct serscale_till *till, const struct serscale_reading *r)
{
	u32 range = r->flags & (SERSCALE_FLAG_OVERLOAD | SERSCALE_FLAG_UNDERLOAD);
	bool known = r->net_ug != SERSCALE_NO_VALUE;

	if ((known && r->net_ug <= 0) || range == SERSCALE_FLAG_UNDERLOAD ||
	    (till->rearm == SERSCALE_REARM_CHANGE && known && r->net_ug != till->sold_ug &&
	     (r->flags & SERSCALE_FLAG_STABLE)))
		till->sold_ug = SERSCALE_NO_VALUE;
}

/**
 * serscale_till_apply() - put a new reading through whatever has been asked for
 * @till: the till
 * @r: the reading, with its timestamp
 * @longest_gap: nanoseconds between readings beyond which stability starts anew
 */
void serscale_till_apply(struct serscale_till *till, struct serscale_reading *r, u64 longest_gap)
{
	if (till->window_ms)
		judge_stability(till, r, longest_gap);

	till->indicated.amount = r->net;
	memcpy(till->indicated.unit, r->unit, sizeof(r->unit));

	if (serscale_known(&till->container.amount) && serscale_known(&r->net) &&
	    subtract_container(&till->container, r)) {
		r->flags |= SERSCALE_FLAG_ERROR | SERSCALE_FLAG_COMPUTED;
		serscale_reading_finish(r);
	}

	if (till->sold_ug != SERSCALE_NO_VALUE)
		watch_for_next_sale(till, r);
}

/**
 * serscale_till_preset() - set the container's tare
 * @till: the till
 * @tare: rounded here to the unit and decimals of the last weight
 *
 * Return: 0, -ENODATA if that is no mass, -ERANGE if @tare is negative, or -EINVAL.
 */
int serscale_till_preset(struct serscale_till *till, struct serscale_mass tare)
{
	const struct serscale_mass *like = &till->indicated;

	if (!serscale_known(&like->amount) || !serscale_mass_unit(like->unit))
		return -ENODATA;
	if (tare.amount.value < 0)
		return -ERANGE;
	if (serscale_convert(&tare.amount, tare.unit, like->unit) ||
	    serscale_rescale(&tare.amount, like->amount.decimals))
		return -EINVAL;

	till->container = *like;
	till->container.amount = tare.amount.value ? tare.amount : SERSCALE_NONE;
	return 0;
}

/**
 * serscale_till_sell() - hold a reading to the rules for a sale, and record it as sold
 * @till: the till
 * @r: a fresh and stable reading
 * @refusal: the &enum serscale_refusal
 *
 * Return: 0, or the errno that goes with the refusal.
 */
int serscale_till_sell(struct serscale_till *till, const struct serscale_reading *r, u32 *refusal)
{
	s64 minimum;

	/* If unset it is SERSCALE_NO_VALUE, which is below every weight. */
	serscale_micrograms(&till->minimum.amount, till->minimum.unit, &minimum);

	if (r->net_ug == SERSCALE_NO_VALUE) {
		*refusal = SERSCALE_REFUSAL_NO_WEIGHT;
		return serscale_reading_error(r);
	}
	if (r->net_ug <= 0 || r->net_ug < minimum) {
		*refusal = r->net_ug <= 0 ? SERSCALE_REFUSAL_NOT_POSITIVE :
					    SERSCALE_REFUSAL_BELOW_MINIMUM;
		return -ERANGE;
	}
	if (serscale_till_waits(till)) {
		*refusal = till->rearm == SERSCALE_REARM_ZERO ? SERSCALE_REFUSAL_NOT_ZEROED :
								SERSCALE_REFUSAL_NOT_CHANGED;
		return -EALREADY;
	}

	*refusal = SERSCALE_REFUSAL_NONE;
	till->sold_ug = till->rearm == SERSCALE_REARM_OFF ? SERSCALE_NO_VALUE : r->net_ug;
	return 0;
}
