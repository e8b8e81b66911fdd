/* SPDX-License-Identifier: GPL-2.0 */
/* A ring of records with one writer and any number of readers. */
#ifndef SERSCALE_FEED_H
#define SERSCALE_FEED_H

#include <linux/spinlock.h>
#include <linux/wait.h>

/**
 * struct serscale_feed - the ring
 * @lock: guards @head, the records and the cursors
 * @wait: readers that wait for a record
 * @ring: the records, or NULL while there is no reader
 * @size: of a record
 * @depth: how many are kept, a power of two
 * @head: how many have been written
 * @readers: how many have joined
 *
 * Joining, leaving and writing must exclude each other by the owner's lock.
 */
struct serscale_feed {
	spinlock_t lock;	/* see above */
	wait_queue_head_t wait;
	void *ring;
	size_t size;
	unsigned int depth;
	u64 head;
	unsigned int readers;
};

/**
 * struct serscale_cursor - one reader's place
 * @next: the record that it will read
 * @joined: it is one of the feed's readers
 */
struct serscale_cursor {
	u64 next;
	bool joined;
};

void serscale_feed_init(struct serscale_feed *feed, size_t size, unsigned int depth);
int serscale_feed_join(struct serscale_feed *feed, struct serscale_cursor *cursor);
void serscale_feed_leave(struct serscale_feed *feed, struct serscale_cursor *cursor);
void serscale_feed_write(struct serscale_feed *feed, const void *record);
bool serscale_feed_ready(struct serscale_feed *feed, const struct serscale_cursor *cursor);
bool serscale_feed_read(struct serscale_feed *feed, struct serscale_cursor *cursor, void *record,
			u32 *lost);
void serscale_feed_unread(struct serscale_feed *feed, struct serscale_cursor *cursor, u32 lost);

#endif /* SERSCALE_FEED_H */
