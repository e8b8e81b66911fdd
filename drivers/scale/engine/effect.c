// SPDX-License-Identifier: GPL-2.0
/*
 * What commands do to the readings. A scale that does not confirm a tare or a
 * zero may also have ignored it, so the readings must show its own effect.
 */
#include "internal.h"

#define TELLING_FLAGS	(SERSCALE_FLAG_NET | SERSCALE_FLAG_ZERO | SERSCALE_FLAGS_FAULT)

/* Whether the same load may read differently after a request. */
bool serscale_shifts(const struct serscale_request *req)
{
	enum serscale_op op = req->command->op;

	if (req->flags & SERSCALE_CMD_QUERY)
		return false;
	return (req->flags & (SERSCALE_CMD_METRO | SERSCALE_CMD_ENDS_STREAM)) ||
	       (op >= SERSCALE_OP_TARE && op <= SERSCALE_OP_COUNT_PERCENT);
}

/* Takes the reading before the command. Such scales ignore it while the load moves. */
int serscale_effect_before(struct serscale_engine *e, struct serscale_call *call)
{
	const struct serscale_indication *now = &e->till.indicated;

	if (serscale_reading_moves(&call->reading))
		return -EINPROGRESS;

	serscale_job_of(call)->before = (struct serscale_before){
		.value = now->net.amount.value, .flags = now->flags, .when = e->now,
	};
	return 0;
}

/* Takes a reading after the command. */
int serscale_effect_shown(struct serscale_engine *e, struct serscale_call *call)
{
	const struct serscale_indication *now = &e->till.indicated;
	const struct serscale_job *job = serscale_job_of(call);
	const struct serscale_before *before = &job->before;
	const struct serscale_decimal *value = &now->net.amount;
	bool net = now->flags & SERSCALE_FLAG_NET;
	bool zero = !(now->flags & SERSCALE_FLAGS_FAULT) &&
		    (serscale_known(value) ? !value->value : now->flags & SERSCALE_FLAG_ZERO);
	/* Under a tare, the scale can have looked all along as the command would leave it. */
	bool evident = !(e->tared || (before->flags & SERSCALE_FLAG_NET)) ||
		       value->value != before->value ||
		       ((now->flags ^ before->flags) & TELLING_FLAGS);
	bool shown;

	if (serscale_reading_moves(&call->reading))
		return -EINPROGRESS;

	if (job->op == SERSCALE_OP_CLEAR_TARE)
		shown = !net && evident;
	else if (job->op == SERSCALE_OP_ZERO || job->op == SERSCALE_OP_ZERO_IMMEDIATE)
		shown = (zero && evident) || !call->reading.gross.value;
	else
		shown = zero;
	if (!shown)
		return -EINPROGRESS;

	/* A load that is lifted off gives a zero too, and then the wait ends as for motion. */
	if (job->op == SERSCALE_OP_TARE && !net && e->last_motion > before->when) {
		call->reading.flags |= SERSCALE_FLAG_MOTION;
		return -EAGAIN;
	}

	e->tared = job->op == SERSCALE_OP_TARE &&
		   (e->tared || (before->value && !(before->flags & SERSCALE_FLAG_ZERO)));
	serscale_sale_unveil(&e->till.sale, 0);
	serscale_sale_watch(&e->till, e->now);
	return 0;
}

/* Turns the outcome of the wait for a reading into that of the command. */
int serscale_effect_outcome(const struct serscale_job *job, int status)
{
	if (job->op == SERSCALE_OP_PAUSE)
		return status == -ETIMEDOUT ? 0 : status ?: -EIO;

	/* A load at rest that has not become zero was out of the scale's range. */
	if (job->call.take && (status == -EAGAIN || status == -ENODATA) &&
	    !serscale_reading_moves(&job->call.reading))
		return job->op == SERSCALE_OP_CLEAR_TARE ? -EIO : -ERANGE;
	return status;
}
