/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RACE_H
#define RACE_H

#include <stdatomic.h>
#include <stdbool.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))

/* The only weight that the scale ever sends. */
#define WEIGHT		"1.235"
#define WEIGHT_UG	1235000000LL

/**
 * struct user - a thread that uses the scale in one way, over and over
 * @name: for the report
 * @pass: uses it once, and returns 0 or an errno
 * @pause_ms: the longest pause between passes
 * @seed: of its choices
 * @served: how often the driver has given it what it asked for
 * @woken: how many passes have ended in ENODEV
 * @busy: it may be in a pass
 */
struct user {
	const char *name;
	int (*pass)(struct user *user);
	unsigned int pause_ms;
	unsigned int seed;
	atomic_uint served;
	atomic_uint woken;
	atomic_bool busy;
};

/* race-scale.c: a CSCP scale that can be made mute, on a new pty. */
extern atomic_bool scale_mute;
const char *scale_start(void);
void scale_stop(void);

/* race-users.c; the table ends with an empty row. */
extern struct user users[];
int write_file(const char *name, const char *text);

#endif /* RACE_H */
