/* SPDX-License-Identifier: GPL-2.0 */
/* What the two halves of the IIO front end share. */
#ifndef SERSCALE_IIO_H
#define SERSCALE_IIO_H

#include <linux/units.h>

#include "frontends.h"

enum serscale_channel {
	CHANNEL_NET,
	CHANNEL_GROSS,
	CHANNEL_TARE,
	CHANNEL_STATUS,
	CHANNEL_PIECES,
	CHANNEL_ADC,
	CHANNEL_TIMESTAMP,
	/* The rest are not in frames, and so not in the buffer. */
	CHANNEL_BRIDGE,
	CHANNEL_TEMPERATURE,
	CHANNEL_HUMIDITY,
	CHANNEL_PRESSURE,
	CHANNELS
};

/**
 * struct serscale_iio - the state of this front end, guarded by the scale's lock
 * @scale: the scale
 * @buffering: it is enabled
 * @events: a bit for each event that is
 * @threshold: for rising and for falling, in micrograms
 * @last_ug: the last net weight since an event was enabled
 * @last_flags: the last status since then, or -1
 */
struct serscale_iio {
	struct serscale *scale;
	bool buffering;
	unsigned long events;
	s64 threshold[2];
	s64 last_ug;
	s64 last_flags;
};

static inline int split_nano(s64 value, int *val, int *val2)
{
	s64 whole = div_s64_rem(value, NANO, val2);

	if (whole < -INT_MAX || whole > INT_MAX)
		return -ERANGE;

	/* IIO takes the sign from the first of the two that is not zero. */
	*val = whole;
	if (whole)
		*val2 = abs(*val2);
	return IIO_VAL_INT_PLUS_NANO;
}

static inline s64 join_micro(int val, int val2)
{
	return (s64)val * (s64)MICRO + (val < 0 ? -abs(val2) : val2);
}

extern const struct iio_event_spec serscale_thresholds[2];
extern const struct iio_event_spec serscale_change[1];

int serscale_read_event_config(struct iio_dev *iio, const struct iio_chan_spec *chan,
			       enum iio_event_type type, enum iio_event_direction dir);
int serscale_write_event_config(struct iio_dev *iio, const struct iio_chan_spec *chan,
				enum iio_event_type type, enum iio_event_direction dir,
				serscale_event_state on);
int serscale_read_event_value(struct iio_dev *iio, const struct iio_chan_spec *chan,
			      enum iio_event_type type, enum iio_event_direction dir,
			      enum iio_event_info info, int *val, int *val2);
int serscale_write_event_value(struct iio_dev *iio, const struct iio_chan_spec *chan,
			       enum iio_event_type type, enum iio_event_direction dir,
			       enum iio_event_info info, int val, int val2);
void serscale_push_events(struct iio_dev *iio, const struct serscale_reading *r, s64 time);

#endif /* SERSCALE_IIO_H */
