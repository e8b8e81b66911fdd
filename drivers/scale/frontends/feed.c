// SPDX-License-Identifier: GPL-2.0
/*
 * A ring of records with one writer and any number of readers. A kfifo for each
 * reader would cost the writer a copy for each, and memory without bound. Here
 * a reader is only a position, and one that stalls harms no other.
 */
#include <linux/poll.h>
#include <linux/slab.h>

#include "feed.h"

void serscale_feed_init(struct serscale_feed *feed, size_t size, unsigned int depth)
{
	spin_lock_init(&feed->lock);
	init_waitqueue_head(&feed->wait);
	feed->size = size;
	feed->depth = depth;
}

/* Makes @cursor a reader of all that is written from now on. */
int serscale_feed_join(struct serscale_feed *feed, struct serscale_cursor *cursor)
{
	if (!feed->ring)
		feed->ring = kvcalloc(feed->depth, feed->size, GFP_KERNEL);
	if (!feed->ring)
		return -ENOMEM;

	feed->readers++;
	spin_lock(&feed->lock);
	cursor->next = feed->head;
	WRITE_ONCE(cursor->joined, true);
	spin_unlock(&feed->lock);
	return 0;
}

void serscale_feed_leave(struct serscale_feed *feed, struct serscale_cursor *cursor)
{
	if (cursor->joined && !--feed->readers) {
		kvfree(feed->ring);
		feed->ring = NULL;
	}
}

static void *slot(struct serscale_feed *feed, u64 position)
{
	return feed->ring + (position & (feed->depth - 1)) * feed->size;
}

void serscale_feed_write(struct serscale_feed *feed, const void *record)
{
	if (!feed->ring)
		return;

	spin_lock(&feed->lock);
	memcpy(slot(feed, feed->head++), record, feed->size);
	spin_unlock(&feed->lock);
	wake_up_interruptible(&feed->wait);
}

bool serscale_feed_ready(struct serscale_feed *feed, const struct serscale_cursor *cursor)
{
	bool ready;

	spin_lock(&feed->lock);
	ready = cursor->joined && cursor->next != feed->head;
	spin_unlock(&feed->lock);
	return ready;
}

/**
 * serscale_feed_read() - take a reader's oldest record
 * @feed: the feed
 * @cursor: a reader that has joined
 * @record: for the record
 * @lost: how many were overwritten before the reader came to them
 *
 * Return: false if there is none.
 */
bool serscale_feed_read(struct serscale_feed *feed, struct serscale_cursor *cursor, void *record,
			u32 *lost)
{
	u64 waiting, missed;

	spin_lock(&feed->lock);
	waiting = feed->head - cursor->next;
	if (waiting) {
		missed = waiting > feed->depth ? waiting - feed->depth : 0;
		cursor->next += missed;
		memcpy(record, slot(feed, cursor->next++), feed->size);
		*lost = min_t(u64, missed, U32_MAX);
	}
	spin_unlock(&feed->lock);
	return waiting;
}

/* Undoes serscale_feed_read(), for a record that could not be handed over. */
void serscale_feed_unread(struct serscale_feed *feed, struct serscale_cursor *cursor, u32 lost)
{
	spin_lock(&feed->lock);
	cursor->next -= (u64)lost + 1;
	spin_unlock(&feed->lock);
}
