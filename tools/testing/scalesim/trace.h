/* SPDX-License-Identifier: GPL-2.0 */
/* Traces of the wire: writing one, and playing one back. */
#ifndef SCALESIM_TRACE_H
#define SCALESIM_TRACE_H

#include "text.h"

#define TRACE_MAGIC	"serscale-trace"
#define TRACE_VERSION	"1"

/* Named as the host sees them. */
enum trace_direction { TRACE_RX, TRACE_TX };

void trace_open(const char *path);
void trace_log(enum trace_direction direction, const uint8_t *bytes, size_t len);
void replay_load(const char *path);

#endif
