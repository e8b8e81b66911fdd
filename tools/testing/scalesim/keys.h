/* SPDX-License-Identifier: GPL-2.0 */
/* Named state, for the get and set commands. */
#ifndef SCALESIM_KEYS_H
#define SCALESIM_KEYS_H

#include "mass.h"

enum key_type { KEY_FUNCTION, KEY_INT, KEY_ENUM, KEY_COUNT, KEY_TEXT, KEY_MASS, KEY_DEC };

#define KEY_STATE	BIT(0)	/* the host can change it, so it is part of "get state" */
#define KEY_READ_ONLY	BIT(1)
#define KEY_PLATFORM	BIT(2)	/* one for each platform; data points into the first */
#define KEY_POSITIVE	BIT(3)	/* a mass that something is divided by */

struct key {
	const char *name;
	enum key_type type;
	void *data;
	int min, max;			/* for text, max is the size */
	const char *const *names;
	unsigned int flags;
	int count;			/* an array: name1 to nameN, stride bytes apart */
	size_t stride;
	/* These replace the type's own. set() returns the cause of a refusal, or NULL. */
	const char *(*get)(int index);
	const char *(*set)(int index, char *value);
};

#define INT(var, low, high)	.type = KEY_INT, .data = &(var), .min = (low), .max = (high)
#define ENUM(var, list)		.type = KEY_ENUM, .data = &(var), .names = (list)
#define COUNT(var)		.type = KEY_COUNT, .data = &(var)
#define TEXT(var)		.type = KEY_TEXT, .data = (var), .max = sizeof(var)
#define MASS(var)		.type = KEY_MASS, .data = &(var)
#define DEC(var)		.type = KEY_DEC, .data = &(var)
#define EACH(array)		.count = ARRAY_SIZE(array), .stride = sizeof((array)[0])

extern const char *const off_on[];
extern const struct key common_keys[], fault_keys[];

const char *key_get(const char *name, struct text *out);
const char *key_set(const char *name, char *value);
const char *key_set_in(const struct key *table, const char *name, char *value);
const char *keys_state(int index);
const char *keys_list(int index);

const struct unit *control_unit(void);
const char *control_mass(char **rest, int64_t *ng);

#endif
