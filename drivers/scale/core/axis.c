// SPDX-License-Identifier: GPL-2.0
/*
 * Which file started which move, so that an axis never runs on after the
 * program that drove it has died. Every function here needs the scale locked.
 */
#include "serscale.h"

void serscale_axis_started(struct serscale *scale, const struct serscale_job *job)
{
	unsigned int i;

	serscale_axis_stopped(scale, job->req.text[0]);
	for (i = 0; i < SERSCALE_MAX_MOVES && scale->moves[i].owner; i++)
		;

	/* A move that nobody would answer for is not left running. */
	if (i == SERSCALE_MAX_MOVES) {
		scale->demand.cancel = true;
		return;
	}

	strscpy(scale->moves[i].axis, job->req.text[0], sizeof(scale->moves[i].axis));
	scale->moves[i].owner = job->owner;
}

unsigned int serscale_axis_moving(const struct serscale *scale)
{
	unsigned int i, count = 0;

	for (i = 0; i < SERSCALE_MAX_MOVES; i++)
		count += !!scale->moves[i].owner;
	return count;
}

/* NULL stands for every axis, and an empty name for one that the scale did not name. */
void serscale_axis_stopped(struct serscale *scale, const char *axis)
{
	bool all = !axis || (!axis[0] && serscale_axis_moving(scale) == 1);
	unsigned int i;

	for (i = 0; i < SERSCALE_MAX_MOVES; i++)
		if (all || !strcmp(scale->moves[i].axis, axis))
			scale->moves[i].owner = NULL;
}

/* For a file that is being closed. */
void serscale_axis_release(struct serscale *scale, const void *owner)
{
	unsigned int i;

	for (i = 0; i < SERSCALE_MAX_MOVES; i++) {
		if (scale->moves[i].owner == owner) {
			scale->moves[i].owner = NULL;
			scale->demand.cancel = true;
		}
	}
	if (scale->demand.cancel)
		serscale_queue_interrupt(scale);
	serscale_advance(scale);
}
