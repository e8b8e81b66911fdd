/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Units of mass, and exact conversion between them. */
#ifndef TOOLS_LIB_UNIT_H
#define TOOLS_LIB_UNIT_H

#include "util.h"

const char *unit_name(const char *name);
char *unit_names(void);
int unit_round(struct serscale_decimal *number, const char *from, const char *to,
	       uint32_t decimals);
int unit_convert(struct serscale_decimal *number, const char *from, const char *to);

#endif
