/* SPDX-License-Identifier: GPL-2.0 */
/* T-Scale's frames, which its protocols borrow from each other. */
#ifndef SERSCALE_TSCALE_H
#define SERSCALE_TSCALE_H

#include "protocols.h"

#define CON2_HEADER	0xa8

/* The replies to a command in text, with the errno of a refusal. */
#define RET(errno)	"RET:OK|<" errno ">RET:NG"

bool serscale_st_gs_decode(struct serscale_frame *frame, struct serscale_text t);
bool serscale_con1_decode(struct serscale_frame *frame);
int serscale_con2_scan(const u8 *data, size_t len, u8 mask);
bool serscale_con2_decode(struct serscale_frame *frame);

#endif /* SERSCALE_TSCALE_H */
