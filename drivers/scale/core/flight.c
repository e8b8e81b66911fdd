// SPDX-License-Identifier: GPL-2.0
/*
 * The job in flight. It stays there until it is answered or times out, even if
 * its caller has gone: that is what keeps replies in step with commands.
 * Nothing that changes the scale is ever sent a second time, unless the scale
 * says that it could not read it.
 *
 * Every function here needs the scale locked.
 */
#include "serscale.h"
#include "trace.h"

#define LONG_MS			60000
/* However many lines of progress a scale sends, a command ends after this. */
#define LONGEST_MS		120000
/* How long a command that timed out holds the others back, in case its reply comes. */
#define OVERDUE_MS		3000
#define NEXT_PARITY_MS		400
/* The length of a usual reply. */
#define REPLY_BYTES		24

/* How long the line takes to carry a command and its reply. */
u64 serscale_line_time(const struct serscale *scale, size_t sent)
{
	return (u64)READ_ONCE(scale->byte_ns) * (sent + REPLY_BYTES);
}

void serscale_flush(struct serscale *scale)
{
	struct serscale_queue *queue = &scale->queue;
	static const u8 hidden[] = "(secret)";

	if (!queue->tx_len || !serscale_port_write(scale, queue->tx, queue->tx_len))
		return;

	if (queue->active && (queue->active->req.flags & SERSCALE_CMD_SECRET))
		trace_serscale_tx(scale->id, hidden, sizeof(hidden) - 1);
	else
		trace_serscale_tx(scale->id, queue->tx, queue->tx_len);
	scale->counters[SERSCALE_TX_BYTES] += queue->tx_len;
	queue->tx_len = 0;
}

/* Sends @data when the port has room. It must stay valid until the next call. */
void serscale_send(struct serscale *scale, const u8 *data, size_t len)
{
	scale->queue.tx = data;
	scale->queue.tx_len = len;
	serscale_flush(scale);
}

/* Hands a job its status, and drops the queue's reference to it. */
void serscale_job_finish(struct serscale *scale, struct serscale_job *job, int status)
{
	job->req.status = status;
	if (job == scale->queue.own) {
		serscale_demand_done(scale, &job->req);
		return;
	}

	WRITE_ONCE(job->done, true);
	wake_up_all(&scale->wait);
	serscale_job_put(job);
}

void serscale_forget_overdue(struct serscale *scale)
{
	if (scale->queue.overdue.command && !(scale->queue.overdue.flags & SERSCALE_CMD_QUERY))
		scale->have_latest = false;
	memzero_explicit(&scale->queue.overdue, sizeof(scale->queue.overdue));
	scale->queue.overdue_until = 0;
}

/* Ends the job in flight. */
void serscale_flight_end(struct serscale *scale, int status)
{
	struct serscale_queue *queue = &scale->queue;
	struct serscale_job *job = queue->active;

	queue->active = NULL;
	queue->tx_len = 0;

	if (!(job->req.flags & SERSCALE_CMD_QUERY))
		scale->have_latest = false;
	if (job->req.flags & SERSCALE_CMD_SECRET) {
		memzero_explicit(scale->link.tx, sizeof(scale->link.tx));
		scale->link.tx_len = 0;
		if (status != -ETIMEDOUT)
			queue->secret_until = 0;
	}
	if (!status && (job->op == SERSCALE_OP_CANCEL || job->op == SERSCALE_OP_RESET))
		serscale_axis_stopped(scale, NULL);
	if (job->owner && (!status || status == -ETIMEDOUT))
		serscale_axis_started(scale, job);

	serscale_job_finish(scale, job, status);
}

/* Ends the job in flight without its reply, which is still expected. */
static void give_up(struct serscale *scale, int status, u64 now)
{
	struct serscale_queue *queue = &scale->queue;
	struct serscale_job *job = queue->active;
	bool bare = scale->proto->flags & SERSCALE_PROTO_BARE;

	if (queue->tx_len) {
		/* It never left. */
	} else if (bare || (job->req.flags & SERSCALE_CMD_READING)) {
		if (!job->damaged)
			serscale_late_timeout(&scale->late, now,
					      serscale_ms(scale->config.timeout_ms));
	} else {
		queue->overdue = job->req;
		queue->overdue.out = queue->overdue_out;
		queue->overdue.out_size = sizeof(queue->overdue_out);
		queue->overdue.out_len = 0;
		queue->overdue.out_full = true;
		if (job->raw)
			queue->overdue.command = NULL;
		queue->overdue_until = now + serscale_ms(OVERDUE_MS);
	}

	serscale_port_discard(scale);
	serscale_flight_end(scale, status);
}

/* How long to wait for a job's present step, or for the next line of its reply. */
static u64 patience(struct serscale *scale, const struct serscale_job *job, bool begun)
{
	unsigned int flags = job->req.flags, ms = scale->config.timeout_ms;

	if ((flags & SERSCALE_CMD_MUTE) || (begun && (flags & SERSCALE_CMD_OPEN_ENDED)) ||
	    ((flags & SERSCALE_CMD_READING) && scale->late.phase == SERSCALE_LATE_CHECKING))
		return serscale_ms(SERSCALE_QUIET_MS) + serscale_line_time(scale, 0);

	if (job->raw)
		return serscale_ms(job->timeout_ms ?: ms);
	if (job == scale->queue.own && job->op != SERSCALE_OP_CANCEL)
		return serscale_ms(ms);

	if (serscale_last_step(&job->req))
		ms += flags & SERSCALE_CMD_LONG ? LONG_MS :
		      flags & SERSCALE_CMD_SETTLES ? SERSCALE_SETTLE_MS : 0;
	/* A query that is lost must not hold the scale for as long as its caller likes. */
	if (!(flags & SERSCALE_CMD_QUERY))
		ms = max(ms, job->timeout_ms);
	return serscale_ms(ms) + serscale_line_time(scale, scale->link.tx_len);
}

static void send_step(struct serscale *scale, u64 now)
{
	struct serscale_job *job = scale->queue.active;
	struct serscale_link *link = &scale->link;

	if (job->raw) {
		memcpy(link->tx, job->raw, job->raw_len);
		link->tx_len = job->raw_len;
		link->echoed = 0;
		serscale_set_parity(link->tx, link->tx_len, link->parity);
	} else if (!serscale_link_encode(link, &job->req)) {
		serscale_flight_end(scale, job->req.status);
		return;
	}

	job->sent = now;
	job->retry = 0;
	job->deadline = now + patience(scale, job, false);
	if (job->req.flags & SERSCALE_CMD_SECRET)
		scale->queue.secret_until = job->deadline + serscale_ms(OVERDUE_MS);
	serscale_send(scale, link->tx, link->tx_len);
}

/* Until a frame has shown the scale's parity, a request for a weight tries each in turn. */
static void plan_next_parity(struct serscale *scale, u64 now)
{
	struct serscale_job *job = scale->queue.active;

	if (job == scale->queue.own && (job->req.flags & SERSCALE_CMD_READING) &&
	    !scale->link.heard && scale->link.parity + 1 < SERSCALE_PARITIES)
		job->retry = now + serscale_ms(NEXT_PARITY_MS);
}

static void try_next_parity(struct serscale *scale, u64 now)
{
	struct serscale_job *job = scale->queue.active;
	struct serscale_link *link = &scale->link;
	u8 before[SERSCALE_SHORT_FRAME];
	size_t len = min(link->tx_len, sizeof(before));

	job->retry = 0;
	if (link->heard || scale->last_byte >= job->sent)
		return;

	/* A parity that makes the same bytes has in effect been tried. */
	memcpy(before, link->tx, len);
	do {
		link->parity++;
		serscale_link_encode(link, &job->req);
	} while (!memcmp(before, link->tx, len) && link->parity + 1 < SERSCALE_PARITIES);

	if (memcmp(before, link->tx, len)) {
		/* First end the line that the last try may have left in the scale's buffer. */
		len = strlen(scale->proto->terminator ?: "");
		serscale_send(scale, link->tx + link->tx_len - len, len);
		serscale_send(scale, link->tx, link->tx_len);
	}
	plan_next_parity(scale, now);
}

void serscale_flight_start(struct serscale *scale, struct serscale_job *job, u64 now)
{
	struct serscale_queue *queue = &scale->queue;

	queue->active = job;
	queue->own_was_last = job == queue->own;
	job->started = now;
	serscale_note_idle(scale, now);

	if (!scale->link.heard)
		scale->link.parity = SERSCALE_PARITY_NONE;
	/* Models differ in what ends a stream, so after a user's command it is made sure of. */
	if ((job->req.flags & SERSCALE_CMD_ENDS_STREAM) && job == queue->own)
		scale->demand.stop = NULL;
	else if (job->req.flags & SERSCALE_CMD_ENDS_STREAM)
		scale->demand.restart = true;
	if (job->op == SERSCALE_OP_CANCEL)
		serscale_forget_overdue(scale);
	if (job == queue->own)
		serscale_demand_begin(scale, &job->req, now);

	send_step(scale, now);
	plan_next_parity(scale, now);
}

static int outcome(const struct serscale *scale, const struct serscale_job *job, u64 now)
{
	unsigned int flags = job->req.flags;
	int status = job->req.status;

	/* One reply means both "busy" and "it did not settle", but the latter takes time. */
	if (status == -EBUSY && (flags & SERSCALE_CMD_SETTLES) &&
	    now - job->sent > serscale_ms(SERSCALE_QUIET_MS))
		return -EAGAIN;
	if (status && (flags & SERSCALE_CMD_VAGUE) && scale->have_latest &&
	    serscale_reading_moves(&scale->latest))
		return -EAGAIN;
	/* A row may be missing. */
	if (!status && job->damaged && serscale_op_lists(job->op))
		return -EIO;
	return status;
}

/* Acts on what a frame did for the job in flight. */
void serscale_flight_progress(struct serscale *scale, enum serscale_progress progress, u64 now)
{
	struct serscale_job *job = scale->queue.active;

	if (progress == SERSCALE_DONE)
		serscale_flight_end(scale, outcome(scale, job, now));
	else if (progress == SERSCALE_SEND)
		send_step(scale, now);
	else if (now - job->started < serscale_ms(LONGEST_MS))
		job->deadline = now + patience(scale, job, job->req.out_len || job->req.out_full);
}

/* For when the caller of the job in flight has gone. */
void serscale_flight_abandon(struct serscale *scale)
{
	struct serscale_job *job = scale->queue.active;
	u64 now = ktime_get_ns();

	/* What is still in the port by now is stuck, and must not leave after it has failed. */
	if (now - job->sent > serscale_line_time(scale, scale->link.tx_len))
		serscale_port_discard(scale);

	if (scale->queue.tx_len) {
		serscale_flight_end(scale, -ECANCELED);
	} else if (job->req.flags & SERSCALE_CMD_CANCELS) {
		serscale_flight_end(scale, -ECANCELED);
		scale->demand.cancel = true;
	} else if (job->timeout_ms) {
		job->timeout_ms = 0;
		job->deadline = min(job->deadline, now + patience(scale, job, false));
	}
}

/* Damage may have been the answer, and a weight can simply be asked for again. */
void serscale_flight_damage(struct serscale *scale, u64 now)
{
	struct serscale_job *job = scale->queue.active;

	if (!job)
		return;

	job->damaged = true;
	if (job == scale->queue.own && (job->req.flags & SERSCALE_CMD_READING))
		job->deadline = min(job->deadline, now + serscale_ms(SERSCALE_QUIET_MS));
}

/* The scale has said that it was switched on or reset. */
void serscale_flight_restarted(struct serscale *scale, u64 now)
{
	struct serscale_job *job = scale->queue.active;

	scale->have_latest = false;
	scale->demand.stop = NULL;
	scale->demand.refused = false;
	scale->late = (struct serscale_late){ };
	serscale_axis_stopped(scale, NULL);
	serscale_forget_overdue(scale);

	if (job && (job->req.flags & SERSCALE_CMD_SLOW))
		give_up(scale, -EIO, now);
}

/* Keeps what arrives while a raw command is in flight. */
void serscale_flight_capture(struct serscale *scale, const u8 *data, size_t len, u64 now)
{
	struct serscale_job *job = scale->queue.active;
	struct serscale_request *req = &job->req;
	u8 mask = scale->link.parity == SERSCALE_PARITY_NONE ? 0xff : 0x7f;

	for (; len && req->out_len < req->out_size - 1; len--)
		req->out[req->out_len++] = *data++ & mask;
	req->out_full |= len;

	job->deadline = min(job->sent + patience(scale, job, true),
			    now + serscale_ms(SERSCALE_QUIET_MS));
}

/* Acts on whichever of the job's times has come. */
void serscale_flight_check(struct serscale *scale, u64 now)
{
	struct serscale_job *job = scale->queue.active;
	struct serscale_request *req = &job->req;
	bool begun = req->out_len || req->out_full;

	if (now < job->deadline) {
		if (job->retry && now >= job->retry)
			try_next_parity(scale, now);
		return;
	}

	if (!scale->queue.tx_len && ((req->flags & SERSCALE_CMD_MUTE) ||
				     (begun && (req->flags & SERSCALE_CMD_OPEN_ENDED)))) {
		serscale_port_discard(scale);
		serscale_request_done(req, 0);
		serscale_flight_end(scale, outcome(scale, job, now));
		return;
	}

	scale->counters[SERSCALE_TIMEOUTS]++;
	serscale_check_silence(scale, now);
	give_up(scale, -ETIMEDOUT, now);
}
