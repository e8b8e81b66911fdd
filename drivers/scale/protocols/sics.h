/* SPDX-License-Identifier: GPL-2.0 */
/* The grammar that SICS, CSCP and KCP share. */
#ifndef SERSCALE_SICS_H
#define SERSCALE_SICS_H

#include "protocols.h"

#define SICS_REFUSALS	"<EBUSY>$command I|<EINVAL>$command L|<ERANGE>$command {+,-}|" \
			"<EOPNOTSUPP>ES|<EIO>ET|<EBUSY>EL"

#define SICS_GRAMMAR				\
	.probes = { &serscale_probe_i4 },	\
	.scan = serscale_scan_line,		\
	.terminator = "\r\n",			\
	.refusals = SICS_REFUSALS,		\
	.shared = serscale_sics_commands

/* What a scale says when it starts or is reset. */
#define SICS_GREETING	"I4 A ..."
#define SICS_TARED_AT_ONCE "{TI,T} {S,D} $tare $unit|<EPERM>TI L"
#define SICS_TARE	"{TA,T} A $tare $unit"

/* For a command that its manual lets fail because the load did not come to rest. */
#define WAITS		SERSCALE_CMD_SETTLES

/* The last line of a list may hold a row, or only end it. */
#define SICS_LIST(name, row)	"<more>" name " B " row "|" name " A " row "|" name " A"

/* Rows that the parameter table of each of them has. */
#define SICS_PROTOCOL_LEVELS	{ "protocol_levels", GET("I1", "I1 A $results") }
#define SICS_FIRMWARE_ID	{ "firmware_id", GET("I5", "I5 A $results") }

extern const struct serscale_command serscale_sics_commands[];

bool serscale_sics_take_status(struct serscale_text *t, u32 *flags);
bool serscale_sics_take_error(struct serscale_text *t, struct serscale_reading *r);
bool serscale_sics_refusal(struct serscale_frame *frame, struct serscale_text t);
bool serscale_sics_decode(struct serscale_frame *frame);

#endif /* SERSCALE_SICS_H */
