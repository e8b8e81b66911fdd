/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The scale that feeds a bridge. It is looked for at each use, so it may come and go. */
#ifndef SCALEBRIDGE_SOURCE_H
#define SCALEBRIDGE_SOURCE_H

#include <poll.h>

#include "lib/scale.h"

/**
 * struct source - how to find the scale
 * @wanted: as -d takes it, or NULL for the only scale
 * @own_tty: a port of the bridge's own making, which is never its source; or NULL
 * @known: without @wanted, the bound name or port of the scale that was found last
 * @faithful: no other scale may take the place of @known
 */
struct source {
	const char *wanted;
	const char *own_tty;
	char known[SERSCALE_TEXT_SIZE];
	bool faithful;
};

/* source.c: for any thread. The functions return a negative errno on failure. */
void source_choose(struct source *source);
int source_find(struct source *source, struct scale *scale);
int source_open(struct source *source, struct scale *scale, int flags);
int source_command(struct source *source, unsigned long number, struct serscale_tare *request);
int source_ask(struct source *source, struct serscale_info *info);
int source_read(struct source *source, struct serscale_read *request);

/* Whether a reading may be taken for what lies on the scale. */
static inline bool is_at_rest(const struct serscale_reading *reading)
{
	return reading->flags & SERSCALE_FLAG_STABLE && reading->net_ug != SERSCALE_NO_VALUE;
}

/**
 * struct follower - takes every reading of a source
 * @source: the source
 * @scale: open while readings are wanted and it is there
 * @heard_ms: when the last one came
 * @due_ms: when to look for the scale, or to ask whether it is still there
 */
struct follower {
	struct source *source;
	struct scale scale;
	int64_t heard_ms;
	int64_t due_ms;
};

#define FOLLOWER(from)	((struct follower){ .source = (from), .scale.fd = -1 })

/* follow.c */
int follow(struct follower *follower, struct serscale_reading *reading, struct pollfd *other);
void follow_stop(struct follower *follower);

#endif
