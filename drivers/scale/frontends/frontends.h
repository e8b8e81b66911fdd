/* SPDX-License-Identifier: GPL-2.0 */
/* The front ends, and what they share. Each knows the core, and none names a protocol. */
#ifndef SERSCALE_FRONTENDS_H
#define SERSCALE_FRONTENDS_H

#include <linux/iio/iio.h>

#include "core/scale.h"

extern const struct serscale_frontend serscale_iio_frontend, serscale_params_frontend,
				      serscale_gpio_frontend, serscale_cdev_frontend;

/* The IIO device, whose directory holds all of a scale's files. */
static inline struct device *serscale_iio_device(struct serscale *scale)
{
	return scale->dev.parent;
}

static inline struct serscale *serscale_of_iio_device(struct device *dev)
{
	return iio_device_get_drvdata(dev_to_iio_dev(dev));
}

static inline const char *serscale_protocol_name(const struct serscale_engine *e)
{
	return e->proto ? e->proto->name : "auto";
}

/* sysfs.c */
extern const struct attribute_group serscale_attributes;
void serscale_announce_state(struct serscale *scale, void *state);

/* sysfs-statistics.c */
extern const struct attribute_group serscale_statistics;

/* sysfs-params.c */
/**
 * struct serscale_param_file - a file under parameters/ or io/
 * @attr: the file
 * @proto: its protocol
 * @param: its row there
 * @index: which of that row's files it is, from 1; else 0
 * @path: such as "io/input1"
 */
struct serscale_param_file {
	struct device_attribute attr;
	const struct serscale_protocol *proto;
	const struct serscale_param *param;
	unsigned int index;
	char path[SERSCALE_TEXT_SIZE];
};

int serscale_params_init(void);
void serscale_params_exit(void);
const struct serscale_param_file *serscale_param_file(const struct serscale_protocol *proto,
						      unsigned int number);
int serscale_param_prepare(const struct serscale_param_file *file, const char *value,
			   struct serscale_job *job);
int serscale_param_get(struct serscale *scale, const struct serscale_param_file *file, char *buf,
		       size_t size);
int serscale_param_set(struct serscale *scale, const struct serscale_param_file *file,
		       const char *value);

#endif /* SERSCALE_FRONTENDS_H */
