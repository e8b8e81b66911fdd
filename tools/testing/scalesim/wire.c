// SPDX-License-Identifier: GPL-2.0
/* How numbers and units are spelt in a frame, which depends on the variants. */
#include <stdlib.h>
#include <string.h>

#include "device.h"

const char *wire_number(struct dec value)
{
	char *s = dec_str(value);

	if (variant(COMMA) && value.places)
		*strchr(s, '.') = ',';
	return s;
}

/* Without a sign. With @force_point, a whole number ends in a point. */
const char *wire_padded(struct dec value, int width, char pad, bool force_point)
{
	const char *number = wire_number(dec_abs(value));
	int point = force_point && !value.places, fill = width - point - strlen(number);
	char *s = scratch(), *end = s;

	while (fill-- > 0)
		*end++ = pad;
	end = stpcpy(end, number);
	end[0] = '.';
	end[point] = '\0';
	return s;
}

const char *wire_unit(const struct unit *unit)
{
	return variant(UPPER) ? upper(unit->name) : unit->name;
}

/* The net weight as pounds and ounces, or NULL if this scale does not send it so. */
const char *wire_lb_oz(const struct reading *r, bool colon)
{
	int64_t pound = 16 * power10(r->net.places);
	struct dec ounces = { llabs(r->net.digits) % pound, r->net.places };
	long long pounds = llabs(r->net.digits) / pound;
	const char *sign = r->net.digits < 0 ? "-" : "";

	if (!variant(LB_OZ) || !streq(r->unit->name, "oz"))
		return NULL;
	if (colon)
		return strf("%s%lld:%s lb:oz", sign, pounds,
			    wire_padded(ounces, ounces.places + 2 + !!ounces.places, '0', false));
	return strf("%s%lldlb %soz", sign, pounds, wire_number(ounces));
}
