// SPDX-License-Identifier: GPL-2.0
/*
 * Tare and zero. A scale may confirm them, or say nothing, and then the next
 * readings must; or it may have no tare, and then the driver keeps one.
 */
#include "serscale.h"

static int take_container(struct serscale *scale, const struct serscale_reading *r, void *data)
{
	const struct serscale_job *job = data;
	struct serscale_mass tare = scale->till.indicated;
	int ret;

	if (!scale->till.keeps_tare)
		return -ECANCELED;
	if (!serscale_known(&tare.amount))
		return job->op == SERSCALE_OP_PRESET_TARE && !(r->flags & SERSCALE_FLAGS_BLANK) ?
		       -EINPROGRESS : serscale_reading_error(r);

	if (job->op == SERSCALE_OP_PRESET_TARE) {
		tare.amount = job->req.tare;
		memcpy(tare.unit, job->req.unit, sizeof(tare.unit));
	}

	ret = serscale_till_preset(&scale->till, tare);
	scale->have_latest = false;
	return ret;
}

static void drop_container(struct serscale *scale)
{
	mutex_lock(&scale->lock);
	scale->till.container.amount = SERSCALE_NONE;
	scale->have_latest = false;
	mutex_unlock(&scale->lock);
}

static int container_tare(struct serscale *scale, struct serscale_job *job)
{
	struct serscale_want want = { SERSCALE_WANT_NEXT, job->timeout_ms, take_container, job };
	struct serscale_mass *container = &scale->till.container;
	int ret = 0;

	if (job->read_only && !(serscale_op_flags(job->op) & SERSCALE_CMD_QUERY))
		return -EPERM;

	switch (job->op) {
	case SERSCALE_OP_TARE:
		want.flags |= SERSCALE_WANT_STILL;
		fallthrough;
	case SERSCALE_OP_TARE_IMMEDIATE:
	case SERSCALE_OP_PRESET_TARE:
		ret = serscale_read(scale, &want);
		break;
	case SERSCALE_OP_CLEAR_TARE:
		drop_container(scale);
		break;
	case SERSCALE_OP_GET_TARE:
		break;
	default:
		return -EOPNOTSUPP;
	}

	mutex_lock(&scale->lock);
	job->req.tare = serscale_known(&container->amount) ? container->amount :
							     SERSCALE_DECIMAL(0, 0);
	strscpy_pad(job->req.unit, container->unit[0] ? container->unit : "kg",
		    sizeof(job->req.unit));
	mutex_unlock(&scale->lock);
	return ret;
}

/**
 * struct effect - what the readings must show of a command that has no reply
 * @op: the command
 * @before: the reading before it
 * @tared: the scale is known to have held a tare then
 */
struct effect {
	enum serscale_op op;
	struct serscale_reading before;
	bool tared;
};

static int shows_effect(struct serscale *scale, const struct serscale_reading *r, void *data)
{
	const struct serscale_decimal *indicated = &scale->till.indicated.amount;
	const struct effect *effect = data;
	const struct serscale_reading *before = &effect->before;
	bool shown;

	if (effect->op != SERSCALE_OP_CLEAR_TARE)
		shown = !(r->flags & SERSCALE_FLAGS_FAULT) &&
			(!indicated->value || (!serscale_known(indicated) &&
					       (r->flags & SERSCALE_FLAG_ZERO)) ||
			 (effect->op == SERSCALE_OP_ZERO && !r->gross.value));
	else
		shown = !(r->flags & SERSCALE_FLAG_NET) &&
			(!effect->tared || r->flags != before->flags ||
			 r->net.value != before->net.value);

	if (shown)
		scale->tared = effect->op == SERSCALE_OP_TARE &&
			       (scale->tared || !(before->flags & SERSCALE_FLAG_ZERO));
	return shown ? 0 : -EINPROGRESS;
}

static int run_unconfirmed(struct serscale *scale, struct serscale_job *job, unsigned int wait_ms)
{
	struct serscale_want want = { SERSCALE_WANT_NEXT | SERSCALE_WANT_STILL, job->timeout_ms };
	struct effect effect = { job->op };
	int ret;

	/* Such scales ignore the command while the load moves. */
	ret = serscale_read(scale, &want);
	if (ret)
		return ret;
	effect.before = want.reading;
	effect.tared = READ_ONCE(scale->tared) || (want.reading.flags & SERSCALE_FLAG_NET);

	job->timeout_ms = 0;
	ret = serscale_job_run(scale, job);
	if (ret)
		return ret;

	want.timeout_ms = wait_ms;
	want.take = shows_effect;
	want.data = &effect;
	ret = serscale_read(scale, &want);
	if (ret == -ERESTARTSYS)
		return -EINTR;

	/* A load at rest that has not become zero was out of the scale's range. */
	if ((ret == -EAGAIN || ret == -ENODATA) && !serscale_reading_moves(&want.reading))
		return effect.op == SERSCALE_OP_CLEAR_TARE ? -EIO : -ERANGE;
	return ret;
}

/**
 * serscale_tare() - carry out a job of the tare and zero family
 * @scale: the scale, not locked
 * @job: see serscale_job_run(); on success it has the tare and its unit, if known
 *
 * Return: 0 once it is known to have taken effect, or a negative errno.
 */
int serscale_tare(struct serscale *scale, struct serscale_job *job)
{
	bool zero = job->op == SERSCALE_OP_ZERO || job->op == SERSCALE_OP_ZERO_IMMEDIATE;
	struct serscale_want any = { .timeout_ms = job->timeout_ms };
	unsigned int wait_ms;
	bool container;
	int ret;

	do {
		mutex_lock(&scale->lock);
		container = scale->till.keeps_tare && !zero && !scale->gone;
		ret = container ? 0 : serscale_job_check(scale, job);
		wait_ms = scale->config.timeout_ms;
		mutex_unlock(&scale->lock);
		if (ret != -ENOLINK)
			break;
		/* A reading means that the protocol has been found. */
		ret = serscale_read(scale, &any);
	} while (!ret);

	if (ret)
		return ret;
	if (container)
		return container_tare(scale, job);

	if (job->req.flags & SERSCALE_CMD_MUTE)
		ret = run_unconfirmed(scale, job, wait_ms);
	else
		ret = serscale_job_run(scale, job);

	/* As on a scale, a new zero leaves no tare. */
	if (!ret && zero)
		drop_container(scale);
	return ret;
}
