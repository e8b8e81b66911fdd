/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Exact decimal numbers, to and from text. */
#ifndef TOOLS_LIB_DECIMAL_H
#define TOOLS_LIB_DECIMAL_H

#include "util.h"

#define DECIMAL_SIZE	48

/* These three return NULL, or what is wrong. */
const char *decimal_mend_comma(char *word);
const char *decimal_parse(const char *text, struct serscale_decimal *number);
const char *mass_parse(const char *text, struct serscale_mass *mass);

bool whole_parse(const char *text, uint32_t *number);
bool decimal_to_milli(const struct serscale_decimal *number, int64_t *milli);
const char *decimal_format(const struct serscale_decimal *number, char text[DECIMAL_SIZE]);

#endif
