// SPDX-License-Identifier: GPL-2.0
/* From the bytes that arrive to the readers, in the context of the tty's own work. */
#include "serscale.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* No scale pauses this long within a frame. */
#define IDLE_MS		900
/* A frame that has grown this long is a list, which may take seconds on the line. */
#define LONG_FRAME	SERSCALE_SHORT_FRAME

static void note_damage(struct serscale *scale, u64 now)
{
	scale->counters[SERSCALE_REJECTED_FRAMES]++;
	serscale_flight_damage(scale, now);
}

/* For before the link is used: lets it forget what an idle line has made doubtful. */
void serscale_note_idle(struct serscale *scale, u64 now)
{
	if (now - scale->last_byte > serscale_ms(IDLE_MS) &&
	    serscale_link_forget(&scale->link, scale->queue.active))
		scale->counters[SERSCALE_REJECTED_FRAMES]++;
}

static void publish(struct serscale *scale, struct serscale_reading *r, u64 now)
{
	struct serscale_job *job = scale->queue.active;

	r->timestamp_ns = now;

	/* Another platform's weight must never pass for that of the scale. */
	if (r->platform) {
		if (job && job->op == SERSCALE_OP_POLL_PLATFORMS) {
			if (job->req.index == r->platform)
				job->reading = *r;
			return;
		}
		r->sequence = ++scale->sequence;
		serscale_feed_write(&scale->readings, r);
		return;
	}

	if (r->flags & SERSCALE_FLAG_NEEDS_FORMAT)
		scale->needs_format = true;
	else if (serscale_known(&r->net))
		scale->needs_format = false;

	serscale_till_apply(&scale->till, r, serscale_ms(scale->config.timeout_ms));
	r->sequence = ++scale->sequence;
	scale->latest = *r;
	scale->have_latest = true;
	scale->refusal = 0;
	scale->demand.wanted = false;
	scale->demand.greeting = false;
	if (job && job->op == SERSCALE_OP_POLL_STABLE)
		job->reading = *r;

	serscale_iio_push(scale, r);
	serscale_feed_write(&scale->readings, r);
	if (scale->demand.askers)
		wake_up_all(&scale->wait);
}

static void handle_event(struct serscale *scale, struct serscale_frame *frame, u64 now)
{
	struct serscale_event *event = &frame->event;
	bool claimed = frame->progress || frame->overdue_progress;

	/* The same lines also answer a query, and refuse a move that never began. */
	if (claimed &&
	    (event->type == SERSCALE_EVENT_RESTART ||
	     (event->type == SERSCALE_EVENT_AXIS && event->phase == SERSCALE_PHASE_FAILED)))
		return;

	if (event->type == SERSCALE_EVENT_RESTART)
		serscale_flight_restarted(scale, now);
	if (event->type == SERSCALE_EVENT_AXIS && event->phase >= SERSCALE_PHASE_DONE)
		serscale_axis_stopped(scale, event->name);
	/* A key may have tared or zeroed. */
	if (event->type == SERSCALE_EVENT_FUNCTION)
		scale->have_latest = false;

	event->timestamp_ns = now;
	serscale_feed_write(&scale->events, event);
}

static void handle_frame(struct serscale *scale, struct serscale_frame *frame, u64 now)
{
	unsigned int i;

	scale->counters[SERSCALE_FRAMES]++;
	scale->last_frame = now;

	for (i = 0; i < frame->readings; i++)
		publish(scale, &frame->reading[i], now);
	if (frame->refusal) {
		scale->refusal = frame->refusal;
		scale->have_latest = false;
	}
	serscale_set_state(scale, scale->needs_format ? SERSCALE_STATE_NEEDS_FORMAT :
							SERSCALE_STATE_ONLINE);

	if (frame->respond && !scale->queue.tx_len) {
		serscale_set_parity(&frame->respond, 1, scale->link.parity);
		serscale_send(scale, &frame->respond, 1);
		scale->queue.tx_len = 0;
	}

	if (frame->overdue_progress > SERSCALE_MORE)
		serscale_forget_overdue(scale);
	if (frame->progress)
		serscale_flight_progress(scale, frame->progress, now);
	if (frame->event.type)
		handle_event(scale, frame, now);
	if (frame->readings || frame->refusal || !scale->demand.poll)
		serscale_demand_watch(scale, now);
}

/* Returns false when the link needs more bytes. */
static bool next_frame(struct serscale *scale, u64 now)
{
	struct serscale_frame *frame = &scale->frame;
	struct serscale_queue *queue = &scale->queue;
	struct serscale_job *job = queue->active;
	bool asked = job && (job->req.flags & SERSCALE_CMD_READING);
	bool trusted = !scale->late.expires ||
		       serscale_late_trusts(&scale->late, now, asked || scale->demand.stop);

	frame->request = job && !job->raw && !queue->tx_len ? &job->req : NULL;
	/* Late digits must not be taken for some other step's. */
	if (!trusted && (scale->proto->flags & SERSCALE_PROTO_BARE))
		frame->request = NULL;
	frame->overdue = queue->overdue.command && now < queue->overdue_until ? &queue->overdue :
										 NULL;

	switch (serscale_link_next(&scale->link, frame)) {
	case SERSCALE_FOUND_NOTHING:
		return false;
	case SERSCALE_FOUND_DAMAGE:
		note_damage(scale, now);
		return true;
	case SERSCALE_FOUND_FRAME:
		break;
	}

	if (frame->readings && !trusted) {
		scale->counters[SERSCALE_LATE_FRAMES]++;
		serscale_late_drop(&scale->late, now, serscale_ms(scale->config.timeout_ms), asked);
		if (asked)
			serscale_flight_end(scale, -ESTALE);
		return true;
	}

	if (frame->readings && scale->late.expires)
		scale->late = (struct serscale_late){ };
	handle_frame(scale, frame, now);
	return true;
}

static void receive_good(struct serscale *scale, const u8 *data, size_t len, u64 now)
{
	size_t taken;

	if (scale->detector && serscale_detect_receive(scale->detector, data, len))
		scale->detect_due = now;
	if (!scale->proto)
		return;

	if (scale->queue.active && scale->queue.active->raw &&
	    !(scale->queue.active->req.flags & SERSCALE_CMD_MUTE))
		serscale_flight_capture(scale, data, len, now);

	while (len) {
		taken = serscale_link_feed(&scale->link, data, len);
		data += taken;
		len -= taken;
		while (next_frame(scale, now))
			;
	}

	if (scale->link.tail - scale->link.head > LONG_FRAME && scale->queue.active &&
	    serscale_op_lists(scale->queue.active->op))
		serscale_flight_progress(scale, SERSCALE_MORE, now);
}

static void receive_bad(struct serscale *scale, u64 now)
{
	scale->counters[SERSCALE_LINE_ERRORS]++;
	if (scale->detector)
		serscale_detect_error(scale->detector);
	if (scale->proto && serscale_link_error(&scale->link))
		note_damage(scale, now);
}

/**
 * serscale_receive() - take bytes from the port
 * @scale: the scale
 * @data: the bytes
 * @errors: for each, non-zero if the port found fault with it; or NULL
 * @len: their number
 */
void serscale_receive(struct serscale *scale, const u8 *data, const u8 *errors, size_t len)
{
	const u8 *bad;
	size_t i, run;
	u64 now;

	mutex_lock(&scale->lock);
	now = ktime_get_ns();
	scale->counters[SERSCALE_RX_BYTES] += len;

	if (trace_serscale_rx_enabled() && now >= scale->queue.secret_until)
		for (i = 0; i < len; i += SERSCALE_TRACE_CHUNK)
			trace_serscale_rx(scale->id, data + i,
					  min_t(size_t, len - i, SERSCALE_TRACE_CHUNK));

	if (scale->proto)
		serscale_note_idle(scale, now);
	scale->last_byte = now;

	for (i = 0; i < len; i += run + 1) {
		bad = errors ? memchr_inv(errors + i, 0, len - i) : NULL;
		run = bad ? bad - errors - i : len - i;
		if (run)
			receive_good(scale, data + i, run, now);
		if (bad)
			receive_bad(scale, now);
	}

	serscale_advance_at(scale, now);
	mutex_unlock(&scale->lock);
}
