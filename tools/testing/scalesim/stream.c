// SPDX-License-Identifier: GPL-2.0
/* Frames that repeat without being asked for. */
#include "device.h"

/* After a longer stall the missed frames are skipped, not sent in a burst. */
#define CATCH_UP (SECOND / 2)

struct stream streams[STREAMS];

static int64_t period_of(const struct stream *stream)
{
	return stream->period ?: device.period;
}

static void send_frame(struct stream *stream)
{
	/* On a busy line a frame waits unmade, so that it never carries an old weight. */
	if (line_idle_at() > now) {
		timer_at(&stream->timer, line_idle_at());
		return;
	}
	stream->next += period_of(stream);
	if (stream->next < now)
		stream->next = now;
	if (stream->next < clock_ns() - CATCH_UP)
		stream->next = clock_ns();
	timer_at(&stream->timer, stream->next);
	stream->frame();
}

/* The expired timer is the one that is no longer armed. */
static void tick(void)
{
	for (int i = 0; i < STREAMS; i++)
		if (streams[i].name && !streams[i].timer.armed)
			send_frame(&streams[i]);
}

/* A @period of 0 follows the rate key. */
void stream_start(struct stream *stream, const char *name, void (*frame)(void), int64_t period)
{
	stream->name = name;
	stream->frame = frame;
	stream->period = period;
	stream->next = now;
	if (line.answering)
		stream->next += (line.response_ms + faults.delay_ms) * MS;
	stream->timer.expired = tick;
	timer_at(&stream->timer, stream->next);
}

void stream_stop(struct stream *stream)
{
	stream->name = NULL;
	timer_stop(&stream->timer);
}

void streams_stop(void)
{
	for (int i = 0; i < STREAMS; i++)
		stream_stop(&streams[i]);
}

const char *streams_list(int index __maybe_unused)
{
	const char *s = "";

	for (int i = 0; i < STREAMS; i++)
		if (streams[i].name)
			s = strf("%s,%s", s, streams[i].name);
	return *s ? s + 1 : "none";
}

bool device_streaming(void)
{
	return !streq(streams_list(0), "none");
}

void device_set_period(int64_t period)
{
	device.period = period;
	for (int i = 0; i < STREAMS; i++) {
		if (streams[i].name && !streams[i].period) {
			streams[i].next = now + period;
			timer_at(&streams[i].timer, streams[i].next);
		}
	}
}
