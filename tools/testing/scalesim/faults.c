// SPDX-License-Identifier: GPL-2.0
/* The values of the fault command. line.c and the protocols act on them. */
#include <limits.h>

#include "device.h"

static const char *set_probability(int *ppm, const char *value)
{
	struct dec rate = {};

	if (!streq(value, "off") &&
	    (!dec_parse(value, &rate) || rate.digits < 0 || dec_scale(rate, 6) > PPM))
		return "expected a probability for each byte, from 0 to 1";
	*ppm = dec_scale(rate, 6);
	return NULL;
}

static const char *set_noise(int index __maybe_unused, char *value)
{
	return set_probability(&faults.noise, value);
}

static const char *set_drop(int index __maybe_unused, char *value)
{
	return set_probability(&faults.drop, value);
}

static const char *set_flip(int index __maybe_unused, char *value)
{
	return set_probability(&faults.flip, value);
}

const struct key fault_keys[] = {
	{ "noise", .set = set_noise },
	{ "drop", .set = set_drop },
	{ "flip", .set = set_flip },
	{ "echo", ENUM(faults.echo, off_on) },
	{ "freeze", ENUM(faults.freeze, off_on) },
	{ "deaf", ENUM(faults.deaf, off_on) },
	{ "busy", ENUM(faults.busy, off_on) },
	{ "delay", INT(faults.delay_ms, 0, DAY_MS) },
	{ "late", INT(faults.late_ms, 0, DAY_MS) },
	{ "corrupt-rx", INT(faults.corrupt_rx, 0, INT_MAX) },
	{}
};
