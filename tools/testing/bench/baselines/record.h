/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_RECORD_H
#define BENCH_RECORD_H

#include <stdint.h>

/* What the daemon sends to each client for each frame. */
struct daemon_record {
	int64_t net_ug;
	int64_t gross_ug;
	int64_t tare_ug;
	int64_t timestamp_ns;
	uint32_t stable;
};

#endif /* BENCH_RECORD_H */
