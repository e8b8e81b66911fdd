/* SPDX-License-Identifier: GPL-2.0 */
/* What must hold in every run, whoever drives it. Each check ends the run if it fails. */
#ifndef SIMULATE_CHECKS_H
#define SIMULATE_CHECKS_H

#include "rig/rig.h"

/* From the end of a fault to the first reading */
#define RECOVERY	(3 * SECOND)
/* How long the reply to a command that has failed is looked for */
#define OVERDUE		(3 * SECOND)

/**
 * struct display - what the scale showed when it sent a frame
 * @made: when that was
 * @arrives: when the frame's last byte reaches the host
 * @len: of the frame
 * @shown: the display
 * @base: the same in the scale's own unit, in which some protocols answer
 * @load: what lay on the pan, or was coming to rest there
 * @moves: how often the customer had changed that
 */
struct display {
	s64 made;
	s64 arrives;
	size_t len;
	struct reading shown;
	struct reading base;
	s64 load;
	u64 moves;
};

/* How much the checks have had to judge, and how much they had to let pass. */
struct tally {
	u64 weighings;
	u64 damaged;
	u64 late;
	u64 calls;
	u64 commands;
	u64 sales;
	u64 fair_sales;
	u64 resales_refused;
	u64 simulated_ms;
};

extern struct tally *tally;

/* checks.c: what the rig calls */
void check_step(void);
void check_frame(size_t len);
void check_write(const u8 *data);
void check_reading(const struct serscale_reading *r);
void check_end(const struct caller *caller);
void check_restart(void);
void check_by_hand(bool on);

/* time.c */
void time_step(void);
void time_upset(void);
void time_reading(void);
void time_end(const struct caller *caller);
bool is_misnamed(void);
s64 calm_since(void);
s64 exchange_time(void);

/* weights.c */
/* When a weight was last damaged or late beyond detection */
extern s64 misread_at;

void weights_step(void);
void weights_write(void);
void weights_frame(const struct display *display);
const struct display *weights_reading(const struct serscale_reading *r);
void weights_end(const struct caller *caller);
void weights_restart(void);
s64 frame_age(void);
s64 container_ng(void);

/* commands.c */
extern bool by_hand;

void commands_step(void);
void commands_frame(const struct display *display);
void commands_write(const u8 *data);
void commands_end(const struct caller *caller);
void commands_restart(void);

/* sales.c */
u64 pan_moves(void);
void sales_step(void);
void sales_reading(const struct serscale_reading *r, const struct display *display);
void sales_end(const struct caller *caller);
void sales_restart(void);

#endif
