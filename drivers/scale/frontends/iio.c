// SPDX-License-Identifier: GPL-2.0
/*
 * The IIO front end: channels, the buffer and events.
 *
 * Masses are count channels because IIO has no type for mass, a module cannot
 * add one, and voltage would promise millivolts. Their scale is fixed, or a
 * change of unit between reading _raw and _scale would give a wrong product.
 */
#include <linux/iio/buffer.h>
#include <linux/iio/kfifo_buf.h>

#include "iio.h"

#define LEAST_MICROHERTZ	10000
#define MOST_HERTZ		1000
#define DEFAULT_HERTZ		10
/* IIO's default of two samples would lose readings to the slightest delay. */
#define BUFFER_LENGTH		"128"

#define RAW		BIT(IIO_CHAN_INFO_RAW)
#define PROCESSED	BIT(IIO_CHAN_INFO_PROCESSED)
#define MASS		(RAW | PROCESSED | BIT(IIO_CHAN_INFO_SCALE))

#define CHANNEL(id, kind, number, label, info, ...)				\
	[id] = {								\
		.type = (kind),							\
		.indexed = (kind) == IIO_COUNT || (kind) == IIO_VOLTAGE,	\
		.channel = (number),						\
		.address = (id),						\
		.datasheet_name = (label),					\
		.info_mask_separate = (info),					\
		.info_mask_shared_by_all = BIT(IIO_CHAN_INFO_SAMP_FREQ),	\
		.scan_index = (id) < CHANNEL_TIMESTAMP ? (id) : -1,		\
		.scan_type = { .serscale_scan_format = 's',			\
			       .realbits = 64, .storagebits = 64 },		\
		__VA_ARGS__							\
	}
#define EVENTS(specs)	.event_spec = (specs), .num_event_specs = ARRAY_SIZE(specs)

static const struct iio_chan_spec serscale_channels[] = {
	CHANNEL(CHANNEL_NET,	IIO_COUNT, 0, "net", MASS, EVENTS(serscale_thresholds)),
	CHANNEL(CHANNEL_GROSS,	IIO_COUNT, 1, "gross", MASS),
	CHANNEL(CHANNEL_TARE,	IIO_COUNT, 2, "tare", MASS),
	CHANNEL(CHANNEL_STATUS,	IIO_COUNT, 3, "status", RAW, EVENTS(serscale_change)),
	CHANNEL(CHANNEL_PIECES,	IIO_COUNT, 4, "pieces", RAW),
	CHANNEL(CHANNEL_ADC,	IIO_VOLTAGE, 0, "adc", RAW),
	[CHANNEL_TIMESTAMP] = IIO_CHAN_SOFT_TIMESTAMP(CHANNEL_TIMESTAMP),
	CHANNEL(CHANNEL_BRIDGE,	IIO_VOLTAGE, 1, "bridge", PROCESSED),
	CHANNEL(CHANNEL_TEMPERATURE, IIO_TEMP, 0, "temperature", PROCESSED),
	CHANNEL(CHANNEL_HUMIDITY, IIO_HUMIDITYRELATIVE, 0, "humidity", PROCESSED),
	CHANNEL(CHANNEL_PRESSURE, IIO_PRESSURE, 0, "pressure", PROCESSED),
};

/* How to ask for a value that frames lack, and what to multiply the answer by. */
static const struct {
	enum serscale_op op;
	u64 factor;
} serscale_queries[CHANNELS] = {
	[CHANNEL_TARE]		= { SERSCALE_OP_GET_TARE },
	[CHANNEL_PIECES]	= { SERSCALE_OP_PIECES, 1 },
	[CHANNEL_ADC]		= { SERSCALE_OP_ADC, 1 },
	[CHANNEL_BRIDGE]	= { SERSCALE_OP_BRIDGE, NANO },
	[CHANNEL_TEMPERATURE]	= { SERSCALE_OP_TEMPERATURE, (u64)MILLI * NANO },
	[CHANNEL_HUMIDITY]	= { SERSCALE_OP_HUMIDITY, (u64)MILLI * NANO },
	[CHANNEL_PRESSURE]	= { SERSCALE_OP_PRESSURE, NANO },
};

static s64 value_of(const struct serscale_reading *r, enum serscale_channel channel)
{
	struct serscale_decimal pieces;

	switch (channel) {
	case CHANNEL_NET:
		return r->net_ug;
	case CHANNEL_GROSS:
		return r->gross_ug;
	case CHANNEL_TARE:
		return r->tare_ug;
	case CHANNEL_STATUS:
		return r->flags;
	case CHANNEL_PIECES:
		pieces = r->pieces;
		if (serscale_known(&pieces))
			serscale_rescale(&pieces, 0);
		return pieces.value;
	default:
		return r->adc;
	}
}

static int ask(struct serscale *scale, enum serscale_channel channel, s64 *value)
{
	u64 factor = serscale_queries[channel].factor;
	struct serscale_mass answer;
	int ret = serscale_ask_number(scale, serscale_queries[channel].op, &answer);

	if (ret)
		return ret;
	if (!factor)
		return serscale_micrograms(&answer.amount, answer.unit, value);
	return serscale_multiply(answer.amount.value, factor, answer.amount.decimals, value);
}

/* Gives a whole number for a raw channel, and billionths for a processed one. */
static int fetch(struct serscale *scale, enum serscale_channel channel, s64 *value)
{
	struct serscale_call want = { };
	int ret;

	if (channel >= CHANNEL_ADC) {
		ret = ask(scale, channel, value);
		return ret == -ENODATA ? -EOPNOTSUPP : ret;
	}

	ret = serscale_read(scale, &want);
	if (ret)
		return ret;

	*value = value_of(&want.reading, channel);
	if (*value != SERSCALE_NO_VALUE)
		return 0;

	/* The scale knows nothing of a container that the driver has tared. */
	if (!serscale_queries[channel].op ||
	    (want.reading.flags & (SERSCALE_FLAGS_BLANK | SERSCALE_FLAG_COMPUTED)))
		return serscale_reading_error(&want.reading);

	ret = ask(scale, channel, value);
	return ret == -EOPNOTSUPP ? -ENODATA : ret;
}

static int serscale_read_raw(struct iio_dev *iio, const struct iio_chan_spec *chan, int *val,
			     int *val2, long info)
{
	struct serscale *scale = iio_device_get_drvdata(iio);
	u32 microhertz;
	s64 value;
	int ret;

	switch (info) {
	case IIO_CHAN_INFO_SCALE:
		return split_nano(1, val, val2);
	case IIO_CHAN_INFO_SAMP_FREQ:
		microhertz = READ_ONCE(scale->engine.config.microhertz) ?: DEFAULT_HERTZ * MICRO;
		*val = microhertz / MICRO;
		*val2 = microhertz % MICRO;
		return *val2 ? IIO_VAL_INT_PLUS_MICRO : IIO_VAL_INT;
	}

	ret = fetch(scale, chan->address, &value);
	if (ret)
		return ret == -EOVERFLOW ? -ERANGE : ret;
	if (info == IIO_CHAN_INFO_PROCESSED)
		return split_nano(value, val, val2);

	*val = lower_32_bits(value);
	*val2 = upper_32_bits(value);
	return IIO_VAL_INT_64;
}

static int serscale_write_raw(struct iio_dev *iio, const struct iio_chan_spec *chan, int val,
			      int val2, long info)
{
	struct serscale *scale = iio_device_get_drvdata(iio);
	s64 microhertz = join_micro(val, val2);

	if (info != IIO_CHAN_INFO_SAMP_FREQ || microhertz < LEAST_MICROHERTZ ||
	    microhertz > (s64)MOST_HERTZ * (s64)MICRO)
		return -EINVAL;

	serscale_lock(scale);
	WRITE_ONCE(scale->engine.config.microhertz, microhertz);
	scale->engine.config.period = div_u64((u64)NSEC_PER_SEC * MICRO, microhertz);
	serscale_engine_restream(&scale->engine);
	serscale_unlock(scale);
	return 0;
}

static int serscale_read_label(struct iio_dev *iio, const struct iio_chan_spec *chan, char *label)
{
	return sysfs_emit(label, "%s\n", chan->datasheet_name);
}

/**
 * struct serscale_iio_device - what the core keeps for this front end
 * @iio: the device, whose private data is a &struct serscale_iio
 * @buffer: its kfifo
 */
struct serscale_iio_device {
	struct iio_dev *iio;
	struct iio_buffer *buffer;
};

/* Hands a new reading to the buffer and the events. */
static void serscale_iio_push(void *device, const struct serscale_reading *r)
{
	struct iio_dev *iio = ((struct serscale_iio_device *)device)->iio;
	struct serscale_iio *state = iio_priv(iio);
	s64 scan[CHANNEL_TIMESTAMP + 1] __aligned(8);
	unsigned int channel, count = 0;
	s64 time;

	if (r->platform || (!state->buffering && !state->events))
		return;

	time = iio_get_time_ns(iio);
	if (state->buffering) {
		for_each_set_bit(channel, iio->active_scan_mask, CHANNEL_TIMESTAMP)
			scan[count++] = value_of(r, channel);
		/* All are of one size, so this is its place if it is enabled, and else ignored. */
		scan[count] = time;
		iio_push_to_buffers(iio, scan);
	}
	if (state->events)
		serscale_push_events(iio, r, time);
}

static int set_buffering(struct iio_dev *iio, bool on)
{
	struct serscale_iio *state = iio_priv(iio);

	serscale_lock(state->scale);
	state->buffering = on;
	serscale_engine_listen(&state->scale->engine, on);
	serscale_unlock(state->scale);
	return 0;
}

static int serscale_postenable(struct iio_dev *iio)
{
	return set_buffering(iio, true);
}

static int serscale_predisable(struct iio_dev *iio)
{
	return set_buffering(iio, false);
}

static const struct iio_buffer_setup_ops serscale_buffer_ops = {
	.postenable = serscale_postenable,
	.predisable = serscale_predisable,
};

static const struct iio_info serscale_iio_info = {
	.attrs = &serscale_attributes,
	.read_raw = serscale_read_raw,
	.write_raw = serscale_write_raw,
	.read_label = serscale_read_label,
	.read_event_config = serscale_read_event_config,
	.write_event_config = serscale_write_event_config,
	.read_event_value = serscale_read_event_value,
	.write_event_value = serscale_write_event_value,
};

/* IIO lets only users set a buffer's length, so this writes their file. */
static int set_buffer_length(struct device *dev)
{
	const struct attribute_group * const *group;
	struct attribute * const *attr;
	struct device_attribute *file;

	for (group = dev->groups; *group; group++) {
		if (!(*group)->name || strcmp((*group)->name, "buffer0"))
			continue;
		for (attr = (*group)->attrs; *attr; attr++) {
			file = container_of_const(*attr, struct device_attribute, attr);
			if (!strcmp((*attr)->name, "length"))
				return file->store(dev, file, BUFFER_LENGTH, strlen(BUFFER_LENGTH));
		}
	}
	return -ENOENT;
}

static void serscale_iio_remove(struct serscale *scale, void *state)
{
	struct serscale_iio_device *device = state;

	/* This takes the statistics with it. */
	if (device_is_registered(&device->iio->dev))
		iio_device_unregister(device->iio);
	if (device->buffer)
		iio_kfifo_free(device->buffer);
	iio_device_free(device->iio);
}

static int serscale_iio_add(struct serscale *scale, void *state)
{
	struct iio_dev *iio = iio_device_alloc(scale->dev.parent, sizeof(struct serscale_iio));
	struct serscale_iio_device *device = state;
	int ret = -ENOMEM;

	if (!iio)
		return ret;

	((struct serscale_iio *)iio_priv(iio))->scale = scale;
	iio_device_set_drvdata(iio, scale);
	scale->dev.parent = &iio->dev;

	iio->name = KBUILD_MODNAME;
	iio->info = &serscale_iio_info;
	iio->channels = serscale_channels;
	iio->num_channels = ARRAY_SIZE(serscale_channels);
	iio->modes = INDIO_DIRECT_MODE | INDIO_BUFFER_SOFTWARE;
	iio->setup_ops = &serscale_buffer_ops;

	/* udev hears of it once it is whole. */
	dev_set_uevent_suppress(&iio->dev, true);
	device->iio = iio;
	device->buffer = iio_kfifo_allocate();
	if (device->buffer)
		ret = iio_device_attach_buffer(iio, device->buffer) ?: iio_device_register(iio);
	ret = ret ?: device_add_group(&iio->dev, &serscale_statistics);
	if (ret) {
		serscale_stop(scale);
		serscale_iio_remove(scale, state);
		return ret;
	}

	if (set_buffer_length(&iio->dev) < 0)
		dev_warn(&scale->dev, "cannot lengthen the IIO buffer\n");
	dev_set_uevent_suppress(&iio->dev, false);
	kobject_uevent(&iio->dev.kobj, KOBJ_ADD);
	return 0;
}

const struct serscale_frontend serscale_iio_frontend = {
	.size = sizeof(struct serscale_iio_device),
	.add = serscale_iio_add,
	.remove = serscale_iio_remove,
	.announce = serscale_announce_state,
	.reading = serscale_iio_push,
};
