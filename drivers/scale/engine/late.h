/* SPDX-License-Identifier: GPL-2.0 */
/* Telling a fresh weight from the answer to a request that timed out. */
#ifndef SERSCALE_LATE_H
#define SERSCALE_LATE_H

#include <linux/types.h>

enum serscale_late_phase {
	SERSCALE_LATE_WAITING,
	SERSCALE_LATE_CHECKING,
	SERSCALE_LATE_DRAINING,
};

/**
 * struct serscale_late - answers that may still come; all zeros means none
 * @owed: how many
 * @checks: how many prompt answers must yet be dropped, while some are owed
 * @drained: nothing has timed out since the scale was last left to fall silent
 * @phase: see late.c
 * @prompt: how soon a check must be answered
 * @hold: no request for a weight may be sent before this
 * @waited: the time-outs of the answers that have put @hold off, added up
 * @expires: when they are given up for lost, or 0 if none is looked for
 *
 * Times are in nanoseconds.
 */
struct serscale_late {
	unsigned int owed;
	unsigned int checks;
	bool drained;
	enum serscale_late_phase phase;
	s64 prompt;
	s64 hold;
	s64 waited;
	s64 expires;
};

/* Whether a request for a weight must now be answered promptly. */
static inline bool serscale_late_hurries(const struct serscale_late *late)
{
	return late->phase == SERSCALE_LATE_CHECKING;
}

bool serscale_late_pending(struct serscale_late *late, s64 now);
void serscale_late_timeout(struct serscale_late *late, s64 now, s64 timeout);
void serscale_late_reply(struct serscale_late *late, s64 now, s64 timeout);
bool serscale_late_trusts(struct serscale_late *late, s64 now, bool asked);
void serscale_late_drop(struct serscale_late *late, s64 now, s64 timeout, s64 asked);

#endif /* SERSCALE_LATE_H */
