/* SPDX-License-Identifier: GPL-2.0 */
/* How numbers and units are spelt in a frame, which depends on the variants. */
#ifndef SCALESIM_WIRE_H
#define SCALESIM_WIRE_H

#include "scale.h"

const char *wire_number(struct dec value);
const char *wire_padded(struct dec value, int width, char pad, bool force_point);
const char *wire_unit(const struct unit *unit);
const char *wire_lb_oz(const struct reading *r, bool colon);

#endif
