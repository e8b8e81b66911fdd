/* SPDX-License-Identifier: GPL-2.0 */
/* Scales that are described by tables: the layout of their frame, and their few commands. */
#ifndef SCALESIM_LAYOUT_H
#define SCALESIM_LAYOUT_H

#include "text.h"

/* layout.c has the notation. */
struct layout {
	int digits;			/* a weight with more is out of range */
	const char *weight;
	const char *over, *under;	/* NULL: nothing is sent */
	const char *fault;		/* likewise, with an error */
	const char *units;		/* such as "kg=K lb=L", where the wire has other names */
};

/* A command with no argument. */
struct plain_command {
	const char *name;		/* NULL ends a table */
	void (*run)(void);		/* or NULL */
	const char *reply;		/* then sent, or NULL */
};

void layout_send(const struct layout *layout);
void layout_frame(void);
const char *layout_print(void);

/* plain.c */
bool plain_run(const char *name);
void plain_letter(uint8_t byte);
const char *plain_collect(uint8_t byte);
void plain_forget(void);
void plain_list(struct text *out);

void plain_weigh(void);
void plain_weigh_stable(void);
void plain_stream(void);
void plain_stop(void);
void plain_tare(void);
void plain_clear_tare(void);
void plain_zero(void);
void plain_tare_or_zero(void);
void plain_next_unit(void);
void plain_upset(void);

#endif
