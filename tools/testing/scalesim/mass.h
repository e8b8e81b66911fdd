/* SPDX-License-Identifier: GPL-2.0 */
/* Exact decimals and units. A mass is an int64_t of nanograms, in which a pound is whole. */
#ifndef SCALESIM_MASS_H
#define SCALESIM_MASS_H

#include "text.h"

#define MASS_MAX	1000000000000000000LL	/* 1000 t */
#define PLACES_MAX	12

/* digits / 10^places */
struct dec {
	int64_t digits;
	int places;
};

struct unit {
	const char *name;
	int64_t ng;
	struct dec step;	/* pieces and percent have their own division */
};

int64_t muldiv(int64_t a, int64_t b, int64_t c);
int64_t power10(int n);

bool dec_parse(const char *s, struct dec *value);
char *dec_str(struct dec value);
struct dec dec_abs(struct dec value);
struct dec dec_trim(struct dec value);
int64_t dec_scale(struct dec value, int places);

const struct unit *unit_find(const char *name);
int64_t mass_of(struct dec value, const struct unit *unit);
bool mass_parse(const char *number, const struct unit *unit, int64_t *ng);
struct dec mass_round(int64_t ng, const struct unit *unit, struct dec step);
struct dec mass_places(int64_t ng, const struct unit *unit, int places);
struct dec mass_exact(int64_t ng, const struct unit *unit, int min_places);
struct dec step_convert(struct dec step, const struct unit *from, const struct unit *to);

#endif
