// SPDX-License-Identifier: GPL-2.0
/* IIO events: the net weight crosses a threshold, or the status changes. */
#include <linux/iio/events.h>

#include "iio.h"

enum { EVENT_RISING, EVENT_FALLING, EVENT_CHANGE };

#define CODE(channel, type, dir) \
	IIO_UNMOD_EVENT_CODE(IIO_COUNT, channel, IIO_EV_TYPE_##type, IIO_EV_DIR_##dir)

static const u64 serscale_event_codes[] = {
	[EVENT_RISING]	= CODE(CHANNEL_NET, THRESH, RISING),
	[EVENT_FALLING]	= CODE(CHANNEL_NET, THRESH, FALLING),
	[EVENT_CHANGE]	= CODE(CHANNEL_STATUS, CHANGE, NONE),
};

#define ENABLE	BIT(IIO_EV_INFO_ENABLE)

const struct iio_event_spec serscale_thresholds[] = {
	{ IIO_EV_TYPE_THRESH, IIO_EV_DIR_RISING, ENABLE | BIT(IIO_EV_INFO_VALUE) },
	{ IIO_EV_TYPE_THRESH, IIO_EV_DIR_FALLING, ENABLE | BIT(IIO_EV_INFO_VALUE) },
};

const struct iio_event_spec serscale_change[] = {
	{ IIO_EV_TYPE_CHANGE, IIO_EV_DIR_NONE, ENABLE },
};

static unsigned int event_of(enum iio_event_direction dir)
{
	if (dir == IIO_EV_DIR_NONE)
		return EVENT_CHANGE;
	return dir == IIO_EV_DIR_RISING ? EVENT_RISING : EVENT_FALLING;
}

int serscale_read_event_config(struct iio_dev *iio, const struct iio_chan_spec *chan,
			       enum iio_event_type type, enum iio_event_direction dir)
{
	struct serscale_iio *state = iio_priv(iio);

	return test_bit(event_of(dir), &state->events);
}

int serscale_write_event_config(struct iio_dev *iio, const struct iio_chan_spec *chan,
				enum iio_event_type type, enum iio_event_direction dir,
				serscale_event_state on)
{
	struct serscale_iio *state = iio_priv(iio);
	struct serscale *scale = state->scale;

	serscale_lock(scale);
	if (!state->events) {
		state->last_ug = SERSCALE_NO_VALUE;
		state->last_flags = -1;
	}
	if (test_bit(event_of(dir), &state->events) != !!on) {
		change_bit(event_of(dir), &state->events);
		serscale_engine_listen(&scale->engine, on);
	}
	serscale_unlock(scale);
	return 0;
}

int serscale_read_event_value(struct iio_dev *iio, const struct iio_chan_spec *chan,
			      enum iio_event_type type, enum iio_event_direction dir,
			      enum iio_event_info info, int *val, int *val2)
{
	struct serscale_iio *state = iio_priv(iio);
	int ret;

	mutex_lock(&state->scale->lock);
	ret = split_nano(state->threshold[dir == IIO_EV_DIR_FALLING], val, val2);
	mutex_unlock(&state->scale->lock);
	return ret;
}

int serscale_write_event_value(struct iio_dev *iio, const struct iio_chan_spec *chan,
			       enum iio_event_type type, enum iio_event_direction dir,
			       enum iio_event_info info, int val, int val2)
{
	struct serscale_iio *state = iio_priv(iio);

	mutex_lock(&state->scale->lock);
	state->threshold[dir == IIO_EV_DIR_FALLING] = join_micro(val, val2) * (s64)(NANO / MICRO);
	mutex_unlock(&state->scale->lock);
	return 0;
}

void serscale_push_events(struct iio_dev *iio, const struct serscale_reading *r, s64 time)
{
	struct serscale_iio *state = iio_priv(iio);
	s64 was = state->last_ug, is = r->net_ug;
	bool known = was != SERSCALE_NO_VALUE && is != SERSCALE_NO_VALUE;
	s64 rising = state->threshold[EVENT_RISING], falling = state->threshold[EVENT_FALLING];
	const bool happened[] = {
		[EVENT_RISING] = known && was <= rising && is > rising,
		[EVENT_FALLING] = known && was >= falling && is < falling,
		[EVENT_CHANGE] = state->last_flags >= 0 && state->last_flags != r->flags,
	};
	unsigned int event;

	for_each_set_bit(event, &state->events, ARRAY_SIZE(happened))
		if (happened[event])
			iio_push_event(iio, serscale_event_codes[event], time);

	if (is != SERSCALE_NO_VALUE)
		state->last_ug = is;
	state->last_flags = r->flags;
}
