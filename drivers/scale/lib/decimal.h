/* SPDX-License-Identifier: GPL-2.0 */
/* Exact decimal numbers, and masses made of them. */
#ifndef SERSCALE_DECIMAL_H
#define SERSCALE_DECIMAL_H

#include <linux/types.h>
#include <uapi/linux/serscale.h>

#define SERSCALE_DECIMAL(v, d)	((struct serscale_decimal){ .value = (v), .decimals = (d) })
#define SERSCALE_NONE		SERSCALE_DECIMAL(SERSCALE_NO_VALUE, 0)

/* A sign, 19 digits, a point and the NUL. */
#define SERSCALE_DECIMAL_SIZE	22

static inline bool serscale_known(const struct serscale_decimal *d)
{
	return d->value != SERSCALE_NO_VALUE;
}

int serscale_multiply(s64 value, u64 factor, unsigned int shift, s64 *result);
int serscale_rescale(struct serscale_decimal *d, unsigned int decimals);
int serscale_add(struct serscale_decimal *d, const struct serscale_decimal *term);
int serscale_subtract(struct serscale_decimal *d, const struct serscale_decimal *term);
int serscale_compare(const struct serscale_decimal *a, const struct serscale_decimal *b);
char *serscale_format(const struct serscale_decimal *d, char buf[SERSCALE_DECIMAL_SIZE]);

/**
 * struct serscale_unit - a unit that the driver knows
 * @name: as users see it
 * @shift: one of it is @factor / 10^@shift micrograms
 * @factor: see @shift; 0 if it is no mass
 */
struct serscale_unit {
	char name[SERSCALE_UNIT_SIZE];
	unsigned int shift;
	u64 factor;
};

const struct serscale_unit *serscale_find_unit(const char *name, size_t len);
const struct serscale_unit *serscale_mass_unit(const char *name);
const struct serscale_unit *serscale_mass_unit_of(const struct serscale_reading *r);
int serscale_unit_micrograms(const struct serscale_decimal *d, const struct serscale_unit *unit,
			     s64 *ug);
int serscale_micrograms(const struct serscale_decimal *d, const char *unit, s64 *ug);
int serscale_convert(struct serscale_decimal *d, const char *from, const char *to);

#endif /* SERSCALE_DECIMAL_H */
