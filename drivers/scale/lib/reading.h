/* SPDX-License-Identifier: GPL-2.0 */
/* What holds for a reading, whichever protocol it came by. */
#ifndef SERSCALE_READING_H
#define SERSCALE_READING_H

#include "decimal.h"

/* A reading with any of these has no weight. */
#define SERSCALE_FLAGS_FAULT	(SERSCALE_FLAG_OVERLOAD | SERSCALE_FLAG_UNDERLOAD | \
				 SERSCALE_FLAG_ERROR)
#define SERSCALE_FLAGS_BLANK	(SERSCALE_FLAGS_FAULT | SERSCALE_FLAG_NEEDS_FORMAT)

extern const struct serscale_reading serscale_no_reading;

/* Some scales never say stable in overload, and waiting would not help. */
static inline bool serscale_reading_moves(const struct serscale_reading *r)
{
	return (r->flags & SERSCALE_FLAG_MOTION) && !(r->flags & SERSCALE_FLAG_OVERLOAD);
}

void serscale_reading_blank(struct serscale_reading *r);
int serscale_reading_finish(struct serscale_reading *r);
int serscale_reading_error(const struct serscale_reading *r);
int serscale_reading_print(const struct serscale_reading *r, char *buf, size_t size);

#endif /* SERSCALE_READING_H */
