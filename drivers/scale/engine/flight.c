// SPDX-License-Identifier: GPL-2.0
/*
 * The command in flight. It stays there until it is answered or times out, even
 * if its caller has gone: that is what keeps replies in step with commands.
 * Nothing that changes the scale is ever sent a second time, unless the scale
 * says that it could not read it.
 */
#include "internal.h"

/* How long a scale may wait for the load to settle; their usual limit is 5 s. */
#define SETTLE_MS		6000
#define LONG_MS			60000
/* However many lines of progress a scale sends, a command ends after this. */
#define LONGEST_MS		120000
#define NEXT_PARITY_MS		400
/* An adapter may hold bytes back this long. */
#define BURST_MS		20
/* No scale pauses this long within a frame. */
#define IDLE_MS			900

/* For before the link is used: lets it forget what an idle line has made doubtful. */
void serscale_note_idle(struct serscale_engine *e)
{
	/* Silence shows where a frame starts, but only since the link began. */
	if (e->now - max(e->last_byte, e->last_frame) > serscale_ms(IDLE_MS))
		e->link.session.in_step = true;
	if (e->now - e->last_byte > serscale_ms(IDLE_MS) &&
	    serscale_link_forget(&e->link, e->flight.req))
		e->counters[SERSCALE_REJECTED_FRAMES]++;
}

void serscale_forget_overdue(struct serscale_engine *e)
{
	struct serscale_flight *f = &e->flight;

	if (f->overdue.command && !(f->overdue.flags & SERSCALE_CMD_QUERY))
		e->have_latest = false;
	memset(&f->overdue, 0, sizeof(f->overdue));
	f->overdue_until = 0;
}

static bool has_begun(const struct serscale_request *req)
{
	return req->out_len || req->out_full;
}

/* Copies the request in flight, so that its reply can be matched when its job has gone. */
static void keep(struct serscale_flight *f, struct serscale_request *copy)
{
	bool begun = has_begun(f->req);

	*copy = *f->req;
	copy->out = f->spare_out;
	copy->out_size = 1;
	copy->out_len = 0;
	copy->out_full = begun;
	if (copy->flags & SERSCALE_CMD_SECRET)
		memzero_explicit(copy->text, sizeof(copy->text));
}

/* Tells the till for how long the readings may yet jump because of the command. */
static void end_shift(struct serscale_engine *e, int status)
{
	const struct serscale_request *req = e->flight.req;
	bool refused = status == -EAGAIN || status == -EBUSY || status == -ERANGE ||
		       status == -EINVAL || status == -EOPNOTSUPP || status == -EPERM;
	u64 wait = 0;

	if (status && !refused)
		wait = serscale_ms(SERSCALE_OVERDUE_MS);
	else if (!status && ((req->flags & SERSCALE_CMD_MUTE) || e->flight.raw))
		wait = serscale_timeout(e);

	serscale_sale_unveil(&e->till.sale, e->now + wait);
	if (!refused)
		serscale_sale_shift(&e->till.sale);
}

void serscale_flight_end(struct serscale_engine *e, int status)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_request *req = f->req;
	enum serscale_op op = req->command->op;
	struct serscale_job *job = f->job;

	req->status = status;
	e->output.next_len = 0;
	if (!e->link.heard)
		e->link.parity = f->parity;

	if (!(req->flags & SERSCALE_CMD_QUERY))
		e->have_latest = false;
	if (serscale_shifts(req))
		end_shift(e, status);
	if (req->flags & SERSCALE_CMD_SECRET) {
		memzero_explicit(e->link.tx, sizeof(e->link.tx));
		e->link.tx_len = 0;
		if (status != -ETIMEDOUT)
			f->secret_until = 0;
	}
	if (!status && (op == SERSCALE_OP_CANCEL || op == SERSCALE_OP_RESET))
		memset(&e->axes, 0, sizeof(e->axes));
	if (job && job->owner && (!status || status == -ETIMEDOUT))
		e->demand.cancel |= !serscale_axes_start(&e->axes, req->text[0], job->owner);

	if (f->sender == SERSCALE_DRIVER)
		serscale_demand_done(e, req);
	if (job) {
		job->call.stage = SERSCALE_LANDED;
		job->call.status = status;
	}
	f->sender = SERSCALE_NOBODY;
	f->req = NULL;
	f->job = NULL;
}

/* How many more bytes have come than have gone. An echo leaves that as it is. */
static s64 surplus(const struct serscale_engine *e)
{
	return e->counters[SERSCALE_RX_BYTES] - e->counters[SERSCALE_TX_BYTES];
}

static bool is_unanswered(const struct serscale_engine *e)
{
	return e->last_byte < e->flight.sent || surplus(e) == e->flight.surplus;
}

/* Ends the flight without its reply, which is still expected unless the command never left. */
static void give_up(struct serscale_engine *e, int status)
{
	struct serscale_flight *f = &e->flight;

	if (serscale_output_recall(e) && !f->tried) {
		serscale_flight_end(e, status);
		return;
	}

	f->stranded = (e->proto->flags & SERSCALE_PROTO_BARE) && !serscale_output_gone(e);
	serscale_link_missed(&e->link);
	if (serscale_may_weigh(e, f->req)) {
		/* Damage was probably the answer, but bare digits could then pass for another's. */
		if (!f->damaged || (e->proto->flags & SERSCALE_PROTO_BARE))
			serscale_late_timeout(&e->late, e->now, serscale_timeout(e));
	} else {
		keep(f, &f->overdue);
		if (f->raw)
			f->overdue.command = NULL;
		f->overdue_until = e->now + serscale_ms(SERSCALE_OVERDUE_MS);
	}

	serscale_flight_end(e, status);
	if (is_unanswered(e))
		serscale_link_silent(&e->link);
}

/* How long the scale may take over the present step, or over the next line of its reply. */
static u64 patience(const struct serscale_engine *e, bool begun)
{
	const struct serscale_flight *f = &e->flight;
	unsigned int flags = f->req->flags, ms = e->config.timeout_ms;

	if ((flags & SERSCALE_CMD_MUTE) || (begun && (flags & SERSCALE_CMD_OPEN_ENDED)))
		ms = SERSCALE_QUIET_MS;
	else if ((flags & SERSCALE_CMD_READING) && serscale_late_hurries(&e->late))
		/* A port may pass nothing on until the whole of a long frame has come. */
		return e->late.prompt +
		       max(serscale_line_time(e, e->link.tx_len),
			   (u64)e->config.byte_ns * (e->link.tx_len + e->link.last.len));
	else if (f->raw)
		ms = (f->job ? f->job->call.timeout_ms : 0) ?: ms;
	else if (f->sender == SERSCALE_DRIVER && (flags & SERSCALE_CMD_QUERY))
		/* No longer than its reader waits, who must then learn of the silence. */
		return serscale_ms(ms);
	else if (serscale_last_step(f->req))
		ms += flags & SERSCALE_CMD_LONG ? LONG_MS :
		      flags & SERSCALE_CMD_SETTLES ? SETTLE_MS : 0;

	return serscale_ms(ms) + serscale_line_time(e, e->link.tx_len);
}

/*
 * A caller may allow the scale more time. But any reader can send a query, and
 * one that is lost must not keep others from the scale for as long as it likes.
 */
static void wait_for_reply(struct serscale_engine *e, bool begun)
{
	struct serscale_flight *f = &e->flight;
	unsigned int flags = f->req->flags;
	bool query = flags & SERSCALE_CMD_QUERY;
	u64 usual = e->now + patience(e, begun);

	f->deadline = usual;
	if (f->job && !(flags & (SERSCALE_CMD_MUTE | SERSCALE_CMD_OPEN_ENDED)) &&
	    (!query || (flags & SERSCALE_CMD_SLOW)))
		f->deadline = max(usual, f->job->call.deadline);
	f->yields = query ? usual : f->deadline;
}

/* A try in another parity may have left part of a line in the scale's buffer, so that is ended. */
static void send_encoded(struct serscale_engine *e)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_link *link = &e->link;
	const char *terminator = e->proto->terminator ?: "";
	size_t len = strlen(terminator);
	u8 end[SERSCALE_SHORT_FRAME];

	f->cleared = len && f->tried && f->last_parity != link->parity;
	f->last_parity = link->parity;
	if (f->cleared) {
		serscale_set_parity(memcpy(end, terminator, len), len, link->parity);
		serscale_output_force(e, end, len);
	}
	serscale_output_send(e, link->tx, link->tx_len);
}

static void send_step(struct serscale_engine *e)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_link *link = &e->link;

	if (f->raw) {
		memcpy(link->tx, f->job->raw, f->job->raw_len);
		link->tx_len = f->job->raw_len;
		link->echoed = 0;
		serscale_set_parity(link->tx, link->tx_len, link->parity);
	} else if (!serscale_link_encode(link, f->req)) {
		serscale_flight_end(e, f->req->status);
		return;
	}

	f->sent = e->now;
	f->surplus = surplus(e);
	f->retry = 0;
	wait_for_reply(e, false);
	if (f->req->flags & SERSCALE_CMD_SECRET)
		f->secret_until = f->deadline + serscale_ms(SERSCALE_OVERDUE_MS);
	send_encoded(e);
	f->tried = f->cleared && !link->heard;
}

/* A parity that makes the same bytes as an earlier one would only get a second answer. */
static bool was_tried(const struct serscale_engine *e, enum serscale_parity parity)
{
	enum serscale_parity other;
	u8 bytes[2];
	size_t i;

	for (other = e->flight.parity; other != parity; other = (other + 1) % SERSCALE_PARITIES) {
		for (i = 0; i < e->link.tx_len; i++) {
			memset(bytes, e->link.tx[i] & 0x7f, sizeof(bytes));
			serscale_set_parity(&bytes[0], 1, parity);
			serscale_set_parity(&bytes[1], 1, other);
			if (bytes[0] != bytes[1])
				break;
		}
		if (i == e->link.tx_len)
			return true;
	}
	return false;
}

/* While no frame vouches for the scale's parity, a request for a weight tries each in turn. */
static void try_next_parity(struct serscale_engine *e)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_link *link = &e->link;
	enum serscale_parity parity = link->parity;

	f->retry = 0;
	if (link->heard || !is_unanswered(e) || !serscale_output_gone(e))
		return;

	do {
		parity = (parity + 1) % SERSCALE_PARITIES;
		if (parity == f->parity)
			return;
	} while (was_tried(e, parity));

	link->parity = parity;
	serscale_link_encode(link, f->req);
	f->tried = true;
	send_encoded(e);
	f->retry = e->now + serscale_ms(NEXT_PARITY_MS);
}

/* Sends a caller's @job, or else the driver's own @command. */
void serscale_flight_start(struct serscale_engine *e, struct serscale_job *job,
			   const struct serscale_command *command)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_request *req = job ? &job->req : &f->spare;

	f->sender = job ? SERSCALE_CALLER : SERSCALE_DRIVER;
	f->req = req;
	f->job = job;
	f->raw = job && job->raw;
	f->damaged = false;
	f->parity = e->link.parity;
	f->started = e->now;
	serscale_note_idle(e);
	/* This ends a wait that has run out, before the request's deadline is worked out. */
	serscale_late_pending(&e->late, e->now);

	if (!job) {
		serscale_request_init(req, f->spare_out, sizeof(f->spare_out));
		serscale_request_use(req, command);
		serscale_demand_begin(e, req);
	} else if ((req->flags & SERSCALE_CMD_ENDS_STREAM) && serscale_streams(e)) {
		/* Models differ in what ends a stream, so afterwards it is made sure of. */
		e->demand.stream = SERSCALE_STREAM_STALE;
	}
	if (req->command->op == SERSCALE_OP_CANCEL)
		serscale_forget_overdue(e);
	if (serscale_shifts(req)) {
		serscale_link_missed(&e->link);
		serscale_sale_unveil(&e->till.sale, U64_MAX);
	}

	send_step(e);
	if (!job && (req->flags & SERSCALE_CMD_READING) && !e->link.heard &&
	    !(e->proto->flags & SERSCALE_PROTO_BINARY))
		f->retry = e->now + serscale_ms(NEXT_PARITY_MS);
}

static int outcome(const struct serscale_engine *e)
{
	const struct serscale_flight *f = &e->flight;
	unsigned int flags = f->req->flags;
	int status = f->req->status;

	/* One reply means both "busy" and "it did not settle", but the latter takes time. */
	if (status == -EBUSY && (flags & SERSCALE_CMD_SETTLES) &&
	    e->now - f->sent > serscale_ms(SERSCALE_QUIET_MS))
		return -EAGAIN;
	if (status && (flags & SERSCALE_CMD_VAGUE) && e->have_latest) {
		if (serscale_reading_moves(&e->latest))
			return -EAGAIN;
		/* Waiting would not help. */
		if (status == -EAGAIN && serscale_reading_error(&e->latest) == -ERANGE)
			return -ERANGE;
	}
	/* A row may be missing. */
	if (!status && f->damaged && serscale_op_lists(f->req->command->op))
		return -EIO;
	return status;
}

static void take_reply(struct serscale_engine *e)
{
	int status = outcome(e);

	/* The refusal may be another's, come late, while this command is stuck in the port. */
	if (status && !(e->flight.req->flags & SERSCALE_CMD_QUERY))
		serscale_output_recall(e);
	serscale_flight_end(e, status);
}

/* Acts on what a frame did for the command in flight. */
void serscale_flight_progress(struct serscale_engine *e, enum serscale_progress progress)
{
	/* That is the scale's word on the line that was ended first. */
	if (progress == SERSCALE_DONE && e->flight.cleared && e->flight.req->status == -EOPNOTSUPP)
		e->flight.cleared = false;
	else if (progress == SERSCALE_DONE)
		take_reply(e);
	/* Its caller has been told that it failed, so no more of it may leave. */
	else if (progress == SERSCALE_SEND && e->flight.sender == SERSCALE_DEPARTED)
		serscale_flight_end(e, -ECANCELED);
	else if (progress == SERSCALE_SEND)
		send_step(e);
	else if (e->now - e->flight.started < serscale_ms(LONGEST_MS))
		wait_for_reply(e, has_begun(e->flight.req));
}

/* For when the caller of the command in flight waits no longer, and is told @status. */
void serscale_flight_abandon(struct serscale_engine *e, int status)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_call *call = &f->job->call;
	/* What is still in the port by now is stuck, and must not leave after it has failed. */
	bool stuck = e->output.next_len || e->now - f->sent > serscale_line_time(e, e->link.tx_len);

	if (stuck && serscale_output_recall(e)) {
		serscale_flight_end(e, -ECANCELED);
	} else if (f->req->flags & SERSCALE_CMD_CANCELS) {
		serscale_flight_end(e, -ECANCELED);
		e->demand.cancel = true;
	} else {
		keep(f, &f->spare);
		f->sender = SERSCALE_DEPARTED;
		f->req = &f->spare;
		f->job = NULL;
		f->deadline = min(f->yields, e->now + patience(e, false));
	}
	call->stage = SERSCALE_LANDED;
	call->status = status;
}

/* Clears the way for a cancel, which must not wait for a slow command. */
void serscale_flight_interrupt(struct serscale_engine *e)
{
	const struct serscale_request *req = e->flight.req;

	if (req && req->command->op != SERSCALE_OP_CANCEL && (req->flags & SERSCALE_CMD_SLOW)) {
		serscale_output_recall(e);
		serscale_flight_end(e, -ECANCELED);
	}
}

/* Damage may have been the answer, and a weight can simply be asked for again. */
void serscale_flight_damage(struct serscale_engine *e)
{
	struct serscale_flight *f = &e->flight;

	f->damaged = true;
	if (f->sender == SERSCALE_DRIVER && (f->req->flags & SERSCALE_CMD_READING))
		f->deadline = min(f->deadline, e->now + serscale_ms(SERSCALE_QUIET_MS));
}

/* An answer that has begun in time may take the rest of the usual wait to arrive. */
void serscale_flight_arriving(struct serscale_engine *e, bool begins)
{
	struct serscale_flight *f = &e->flight;
	u64 next = e->now + serscale_line_time(e, 0) + serscale_ms(BURST_MS);
	u64 prompt = e->late.prompt + serscale_line_time(e, e->link.tx_len);

	if (f->damaged || !serscale_late_hurries(&e->late))
		return;

	/* After that, only a whole frame can have begun in time. */
	if (begins && e->now > f->sent + prompt)
		f->deadline = e->now;
	else
		f->deadline = max(f->deadline, min(next, f->sent + serscale_timeout(e)));
	f->yields = max(f->yields, f->deadline);
}

/* The scale has said that it was switched on or reset. */
void serscale_flight_restarted(struct serscale_engine *e)
{
	serscale_engine_reinterpret(e);
	e->demand.stream = SERSCALE_STREAM_OFF;
	e->demand.strikes = 0;
	memset(&e->axes, 0, sizeof(e->axes));
	serscale_forget_overdue(e);

	if (e->flight.req && (e->flight.req->flags & SERSCALE_CMD_SLOW))
		give_up(e, -EIO);
}

/* Keeps what arrives while a raw command is in flight. */
void serscale_flight_capture(struct serscale_engine *e, const u8 *data, size_t len)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_request *req = f->req;
	u64 left = f->sent + (u64)e->config.byte_ns * e->link.tx_len;
	u8 mask = e->link.parity == SERSCALE_PARITY_NONE ? 0xff : 0x7f;

	for (; len && req->out_len < req->out_size - 1; len--)
		req->out[req->out_len++] = *data++ & mask;
	req->out_full |= len;

	/* A pause ends the reply, but not before the command has left. */
	f->deadline = min(f->yields, max(e->now, left) + serscale_ms(SERSCALE_QUIET_MS));
}

/* When the command in flight times out, as things stand. */
static u64 deadline(struct serscale_engine *e)
{
	const struct serscale_flight *f = &e->flight;

	return f->job && !list_is_singular(&e->calls) ? min(f->deadline, f->yields) : f->deadline;
}

u64 serscale_flight_due(struct serscale_engine *e)
{
	return min_not_zero(deadline(e), e->flight.retry);
}

/* Acts on whichever of the flight's times has come. */
void serscale_flight_check(struct serscale_engine *e)
{
	struct serscale_flight *f = &e->flight;
	struct serscale_call *call = f->job ? &f->job->call : NULL;

	if (call && call->deadline && e->now >= call->deadline)
		serscale_flight_abandon(e, -ETIMEDOUT);
	if (!f->req)
		return;

	if (e->now < deadline(e)) {
		if (f->retry && e->now >= f->retry)
			try_next_parity(e);
	} else if (((f->req->flags & SERSCALE_CMD_MUTE) ||
		    (has_begun(f->req) && (f->req->flags & SERSCALE_CMD_OPEN_ENDED))) &&
		   serscale_output_gone(e)) {
		serscale_request_done(f->req, 0);
		serscale_flight_end(e, outcome(e));
	} else {
		e->counters[SERSCALE_TIMEOUTS]++;
		serscale_check_silence(e);
		give_up(e, -ETIMEDOUT);
	}
}
