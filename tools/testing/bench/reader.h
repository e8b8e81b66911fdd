/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_READER_H
#define BENCH_READER_H

#include <linux/serscale.h>

#include "baselines/record.h"
#include "scale.h"
#include "util.h"

#define MAX_READERS	8

/* The ways to a weight that are compared. */
enum way { BY_TTY, BY_DAEMON, BY_PYSERIAL, BY_BUFFER, BY_CDEV, WAYS };

/* Shared memory in which a reader leaves what it last read. */
struct mailbox {
	int64_t count;
	int64_t time;
	int64_t len;
	union {
		char bytes[256];
		int64_t ug;
		struct daemon_record record;
		struct serscale_reading reading;
	};
};

/* All that serves one port: the driver or the daemon, and processes that read. */
struct readers {
	enum way way;
	unsigned int count;
	struct scale scale;
	pid_t daemon;
	pid_t pids[MAX_READERS];
	struct mailbox *boxes;
};

extern const char * const way_names[WAYS];

void readers_start(struct readers *readers, enum way way, unsigned int count, const char *port,
		   const char *protocol, const char *request);
void readers_stop(struct readers *readers);
bool readers_reached(const struct readers *readers, int64_t count);
int64_t readers_weight(const struct readers *readers, unsigned int i);

#endif /* BENCH_READER_H */
