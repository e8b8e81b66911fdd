// SPDX-License-Identifier: GPL-2.0
/* Waiting for one reading, for any front end. */
#include "serscale.h"

/* How long a caller with no limit of its own waits for the load to settle. */
#define SETTLING_MS	5000

#define WANT_SETTLED	(SERSCALE_WANT_STILL | SERSCALE_WANT_STABLE)

/* Returns the call's result, or -EINPROGRESS to wait for another reading. */
static int judge(struct serscale *scale, const struct serscale_want *want)
{
	const struct serscale_reading *r = &want->reading;
	u32 flags = r->flags;

	if (want->flags & SERSCALE_WANT_STABLE) {
		/* A platform that swings can dip into underload on its way to rest. */
		if (flags & SERSCALE_FLAG_MOTION)
			flags &= ~SERSCALE_FLAG_UNDERLOAD;
		if (flags & SERSCALE_FLAGS_BLANK)
			return serscale_reading_error(r);
		if (!(flags & SERSCALE_FLAG_STABLE) || !serscale_known(&r->net))
			return -EINPROGRESS;
	}
	if ((want->flags & SERSCALE_WANT_STILL) && serscale_reading_moves(r))
		return -EINPROGRESS;

	return want->take ? want->take(scale, r, want->data) : 0;
}

/* Says why time ran out. */
static int explain(struct serscale *scale, const struct serscale_want *want)
{
	const struct serscale_reading *r = &want->reading;
	u64 now = ktime_get_ns();

	serscale_advance_at(scale, now);
	if (r->sequence && now - r->timestamp_ns < serscale_ms(scale->config.timeout_ms))
		return r->flags & SERSCALE_FLAG_STABLE && !serscale_known(&r->net) ? -ENODATA :
										     -EAGAIN;

	if (scale->queue.active && scale->queue.active != scale->queue.own &&
	    scale->state != SERSCALE_STATE_SILENT)
		return -EBUSY;

	serscale_check_silence(scale, now);
	if (scale->state == SERSCALE_STATE_SILENT)
		return -ETIMEDOUT;
	return scale->refusal ?: -ETIMEDOUT;
}

/* Looks at the latest reading, if it is fresh and has not been seen. */
static int look(struct serscale *scale, struct serscale_want *want, u64 oldest)
{
	if (scale->gone)
		return -ENODEV;
	if (!scale->have_latest || scale->latest.timestamp_ns < oldest ||
	    scale->latest.sequence == want->reading.sequence)
		return -EINPROGRESS;

	want->reading = scale->latest;
	return judge(scale, want);
}

static int wait_for_reading(struct serscale *scale, struct serscale_want *want, u64 oldest)
{
	bool settles = want->flags & WANT_SETTLED;
	struct serscale_demand *demand = &scale->demand;
	unsigned int ms = want->timeout_ms ?:
			  max_t(unsigned int, scale->config.timeout_ms, settles ? SETTLING_MS : 0);
	long left = msecs_to_jiffies(ms) + 1;
	u64 sequence;
	int ret;

	demand->askers++;
	demand->settlers += settles;
	do {
		/* After its first reading, a settler is served at the pace of polling. */
		demand->wanted |= !settles || !want->reading.sequence;
		serscale_advance(scale);

		sequence = scale->sequence;
		mutex_unlock(&scale->lock);
		left = wait_event_interruptible_timeout(scale->wait, READ_ONCE(scale->gone) ||
							READ_ONCE(scale->sequence) != sequence,
							left);
		mutex_lock(&scale->lock);
		ret = left < 0 ? left : look(scale, want, oldest);
	} while (ret == -EINPROGRESS && left > 1);

	demand->settlers -= settles;
	if (!--demand->askers)
		demand->wanted = false;
	if (ret == -EINPROGRESS)
		return explain(scale, want);

	serscale_advance(scale);
	return ret;
}

/**
 * serscale_read() - get a fresh reading, asking the scale if need be
 * @scale: the scale, not locked
 * @want: what will do, and the result
 *
 * Return: 0, or a negative errno.
 */
int serscale_read(struct serscale *scale, struct serscale_want *want)
{
	u64 oldest;
	int ret;

	want->reading = serscale_no_reading;

	mutex_lock(&scale->lock);
	oldest = ktime_get_ns();
	if (!(want->flags & SERSCALE_WANT_NEXT))
		oldest -= min(oldest, serscale_ms(scale->config.max_age_ms));

	ret = look(scale, want, oldest);
	if (ret == -EINPROGRESS)
		ret = wait_for_reading(scale, want, oldest);
	mutex_unlock(&scale->lock);

	if (ret)
		serscale_reading_blank(&want->reading);
	return ret;
}

static int sell(struct serscale *scale, const struct serscale_reading *r, void *refusal)
{
	return serscale_till_sell(&scale->till, r, refusal);
}

/**
 * serscale_read_sale() - get a reading that may be sold by
 * @scale: the scale, not locked
 * @want: its time limit, and the result
 * @refusal: the &enum serscale_refusal
 *
 * Return: 0, or a negative errno.
 */
int serscale_read_sale(struct serscale *scale, struct serscale_want *want, u32 *refusal)
{
	int ret;

	want->flags = SERSCALE_WANT_NEXT | SERSCALE_WANT_STABLE;
	want->take = sell;
	want->data = refusal;
	*refusal = SERSCALE_REFUSAL_NONE;

	ret = serscale_read(scale, want);
	if (!ret || *refusal || ret == -ENODEV || ret == -ERESTARTSYS)
		return ret;

	if (ret == -EAGAIN)
		*refusal = SERSCALE_REFUSAL_NOT_STABLE;
	else if (ret == -ERANGE || ret == -ENODATA || ret == -EIO)
		*refusal = SERSCALE_REFUSAL_NO_WEIGHT;
	else
		*refusal = SERSCALE_REFUSAL_NOT_FRESH;
	return ret;
}
