/* SPDX-License-Identifier: GPL-2.0 */
/* What the handlers of the ioctls share. Each is given a copy of its structure. */
#ifndef SERSCALE_IOCTL_H
#define SERSCALE_IOCTL_H

#include "frontends.h"

/**
 * struct serscale_caller - the open file that an ioctl is made on
 * @scale: its scale
 * @iio_id: the number of that scale's IIO device
 * @writable: it was opened for writing
 */
struct serscale_caller {
	struct serscale *scale;
	unsigned int iio_id;
	bool writable;
};

/**
 * struct call - an ioctl in progress
 * @file: that it was made on
 * @scale: of that file
 * @cmd: its number
 * @job: a new job for it to use, with the caller's time limit and rights
 */
struct call {
	const struct serscale_caller *file;
	struct serscale *scale;
	unsigned int cmd;
	struct serscale_job *job;
};

#define terminated(array)	memchr(array, 0, sizeof(array))

static inline bool is_number(const struct serscale_decimal *d)
{
	return serscale_known(d) && d->decimals <= SERSCALE_MAX_DECIMALS;
}

static inline bool is_amount(const struct serscale_decimal *d)
{
	return is_number(d) && d->value >= 0;
}

/* Gives a request the user's unit, which must be one of mass. */
static inline bool use_unit(struct serscale_request *req, const char name[SERSCALE_UNIT_SIZE])
{
	const struct serscale_unit *unit;

	unit = memchr(name, 0, SERSCALE_UNIT_SIZE) ? serscale_mass_unit(name) : NULL;
	if (unit)
		memcpy(req->unit, unit->name, sizeof(req->unit));
	return unit;
}

static inline bool use_mass(struct serscale_request *req, struct serscale_decimal *field,
			    const struct serscale_mass *mass)
{
	*field = mass->amount;
	return is_amount(&mass->amount) && use_unit(req, mass->unit);
}

static inline void give_mass(struct serscale_mass *mass, const struct serscale_request *req,
			     const struct serscale_decimal *field)
{
	mass->amount = *field;
	memcpy(mass->unit, req->unit, sizeof(mass->unit));
}

static inline int run(struct call *call, enum serscale_op op)
{
	call->job->op = op;
	return serscale_job_run(call->scale, call->job);
}

long serscale_ioctl(const struct serscale_caller *file, unsigned int cmd, void __user *user);
int serscale_ioctl_info(struct call *call, void *arg);
int serscale_ioctl_read(struct call *call, void *arg);
int serscale_ioctl_tare(struct call *call, void *arg);
int serscale_ioctl_set_check(struct call *call, void *arg);
int serscale_ioctl_get_check(struct call *call, void *arg);
int serscale_ioctl_calibrate(struct call *call, void *arg);
int serscale_ioctl_action(struct call *call, void *arg);
int serscale_ioctl_axis(struct call *call, void *arg);
int serscale_ioctl_report(struct call *call, void *arg);
int serscale_ioctl_raw(struct call *call, void *arg);
int serscale_ioctl_setting_info(struct call *call, void *arg);
int serscale_ioctl_setting_check(struct call *call, void *arg);

#endif /* SERSCALE_IOCTL_H */
