/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SERSCALE_CSCP_H
#define SERSCALE_CSCP_H

#include "sics.h"

/* First steps that learn the platform in use, and its unit. */
#define ASK_PLATFORM	"SNS\n"
#define PLATFORM_IS	"SNS [A ]%i|S %i\n"
#define ASK_UNIT	ASK_PLATFORM "%nU=?\n"
#define UNIT_IS		PLATFORM_IS "%nU=%U\n"

extern const struct serscale_param serscale_cscp_params[];

#endif /* SERSCALE_CSCP_H */
