/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SERSCALE_CSCP_H
#define SERSCALE_CSCP_H

#include "sics.h"

/* First steps that learn the platform in use, and its unit. */
#define ASK_PLATFORM	"SNS\n"
#define PLATFORM_IS	"SNS [A ]$new_index|S $new_index\n"
#define ASK_UNIT	ASK_PLATFORM "$indexU=?\n"
#define UNIT_IS		PLATFORM_IS "$indexU=$scale_unit\n"

extern const struct serscale_param serscale_cscp_params[];

#endif /* SERSCALE_CSCP_H */
