/* SPDX-License-Identifier: GPL-2.0 */
/* The wire: pacing, parity, delays and damage. */
#ifndef SCALESIM_LINE_H
#define SCALESIM_LINE_H

#include "text.h"

#define PPM 1000000

enum parity { PARITY_NONE, PARITY_EVEN, PARITY_ODD };

struct line {
	int baud;		/* 0: unpaced */
	int burst;		/* bytes written at once when paced; 0: a millisecond's worth */
	int parity;
	int lenient;		/* the receiver ignores bit 7, and drops nothing */
	int response_ms;
	int seed;
	bool answering;		/* what is sent now is a reply, so delays apply */
	uint64_t rx_bytes, tx_bytes, tx_frames, tx_lost;
	void (*sent)(size_t len);	/* if set, is told of each frame */
};

struct faults {
	int noise, drop, flip;	/* parts per million of the bytes sent */
	int delay_ms, late_ms;
	int echo, freeze, deaf, busy;
	int corrupt_rx;
};

extern struct line line;
extern struct faults faults;

uint32_t line_random(void);
bool line_wants_input(void);
void line_read(void);
void line_send_raw(const void *bytes, size_t len);
void line_send(const void *bytes, size_t len);
void send_text(const char *s);
void send_byte(uint8_t byte);
__printf(1, 2) void send_line(const char *fmt, ...);
int64_t line_idle_at(void);
void line_discard(void);

#endif
