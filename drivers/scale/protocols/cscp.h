/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SERSCALE_CSCP_H
#define SERSCALE_CSCP_H

#include "sics.h"

/* A first step that learns the platform in use. */
#define ASK_PLATFORM	"SNS\n"
#define PLATFORM_IS	"SNS [A ]$new_index|S $new_index\n"

/* One that learns the unit that the scale runs in. The stored one may still await IS. */
#define ASK_UNIT	"TA\n"
#define UNIT_IS		"{TA,T} A $word $scale_unit\n"

extern const struct serscale_param serscale_cscp_params[];

#endif /* SERSCALE_CSCP_H */
