// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows a scale through silence and replugging, and says when its last weight is void. */
#include <fcntl.h>
#include <unistd.h>

#include "lib/reading.h"
#include "source.h"

/* A reading is good for so long. Then the scale is asked, since it may send only changes. */
#define FRESH_MS	1000
/* The caller's other work waits meanwhile. An answer that is slower comes through the queue. */
#define ASK_MS		200
#define RETRY_MS	500

/* Each of these two returns -EINPROGRESS if it has nothing to tell. */
static int take_queued(struct follower *follower, struct serscale_reading *reading)
{
	if (read(follower->scale.fd, reading, sizeof(*reading)) < 0) {
		int error = -errno;

		scale_close(&follower->scale);
		return error;
	}
	/* Another platform's weight, or one that waited while this program was stopped */
	if (reading->platform || now_ms() - (int64_t)(reading->timestamp_ns / 1000000) > FRESH_MS)
		return -EINPROGRESS;
	return 0;
}

static int look_for_scale(struct follower *follower, struct serscale_reading *reading)
{
	struct pollfd queue = { .fd = follower->scale.fd, .events = POLLIN };
	struct serscale_read request = { .timeout_ms = ASK_MS };
	int64_t now = now_ms();
	int error;

	follower->due_ms = now + RETRY_MS;
	if (queue.fd < 0) {
		follower->heard_ms = now;
		return source_open(follower->source, &follower->scale, O_RDONLY) ?: -EINPROGRESS;
	}

	error = scale_ioctl(&follower->scale, SERSCALE_IOC_READ, &request);
	if (poll(&queue, 1, 0) > 0 || (error && now - follower->heard_ms < FRESH_MS + RETRY_MS))
		return -EINPROGRESS;
	*reading = request.reading;
	return error;
}

/**
 * follow() - wait for the next reading
 * @follower: the follower
 * @reading: the result; after a failure it has no values and no flags
 * @other: a file whose events also end the wait, or NULL
 *
 * Return: 0; -EINTR for @other; or why there is no weight now, which is told twice a second.
 */
int follow(struct follower *follower, struct serscale_reading *reading, struct pollfd *other)
{
	int error = -EINPROGRESS;

	while (error == -EINPROGRESS) {
		struct pollfd files[] = {
			{ .fd = follower->scale.fd, .events = POLLIN },
			other ? *other : (struct pollfd){ .fd = -1 },
		};
		int64_t left = follower->due_ms - now_ms();

		poll(files, ARRAY_SIZE(files), left > 0 ? left : 0);
		if (files[1].revents)
			error = -EINTR;
		else if (files[0].revents)
			error = take_queued(follower, reading);
		else if (now_ms() >= follower->due_ms)
			error = look_for_scale(follower, reading);
	}

	if (error) {
		*reading = no_reading;
		return error;
	}
	follower->heard_ms = now_ms();
	follower->due_ms = follower->heard_ms + FRESH_MS;
	return 0;
}

/* Ends the traffic that following causes. follow() begins it again. */
void follow_stop(struct follower *follower)
{
	scale_close(&follower->scale);
	follower->due_ms = 0;
}
