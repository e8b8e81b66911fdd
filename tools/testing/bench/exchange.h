/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_EXCHANGE_H
#define BENCH_EXCHANGE_H

#include <string.h>

#include "sim.h"
#include "util.h"
#include "wire.h"

/* What one weight takes on the line. Replies count through the CR, which completes them. */
struct exchange {
	const char *protocol;
	const char *request;
	unsigned int reply_bytes;
	unsigned int motion_bytes;	/* of the reply while the load moves */
};

static const struct exchange toledo = { "toledo", "W", 7, 4 }, sics = { "sics", "SI\r\n", 18, 18 };

static inline double line_time(size_t bytes, int baud)
{
	return (double)bytes * BITS_PER_BYTE * SECOND / baud;
}

/* From the scale's taking a weight to the end of its reply. */
static inline double reply_time(const struct exchange *exchange, int baud)
{
	return RESPONSE_MS * MS + line_time(exchange->reply_bytes, baud);
}

static inline double exchange_time(const struct exchange *exchange, int baud)
{
	return line_time(strlen(exchange->request), baud) + reply_time(exchange, baud);
}

#endif /* BENCH_EXCHANGE_H */
