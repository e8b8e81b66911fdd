// SPDX-License-Identifier: GPL-2.0
/* The engine's calls as callers in the kernel make them: they sleep until the end. */
#include <linux/capability.h>
#include <linux/slab.h>
#include <linux/user_namespace.h>

#include "scale.h"

/* Most jobs need no capability, so a caller's lacking it is not worth an audit record. */
enum serscale_rights serscale_current_rights(void)
{
	return ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN) ? SERSCALE_MAY_ADMINISTER :
								  SERSCALE_MAY_ACT;
}

/* Returns a job with the caller's rights, or NULL. */
struct serscale_job *serscale_job_new(enum serscale_op op)
{
	struct serscale_job *job = kmalloc(sizeof(*job), GFP_KERNEL);

	if (job) {
		serscale_job_init(job, op);
		job->rights = serscale_current_rights();
	}
	return job;
}

/* Gives a new job room for a result of exactly @size bytes, besides the NUL. */
int serscale_job_grow(struct serscale_job *job, size_t size)
{
	char *out = kvzalloc(size + 1, GFP_KERNEL_ACCOUNT);

	if (!out)
		return -ENOMEM;
	job->req.out = out;
	job->req.out_size = size + 1;
	return 0;
}

void serscale_job_free(struct serscale_job *job)
{
	if (job->req.out != job->out)
		kvfree(job->req.out);
	kfree_sensitive(job->raw);
	kfree_sensitive(job);
}

static int make_call(struct serscale *scale, struct serscale_call *call, struct serscale_job *job)
{
	serscale_lock(scale);
	if (scale->gone) {
		serscale_unlock(scale);
		return -ENODEV;
	}

	if (job)
		serscale_engine_submit(&scale->engine, job);
	else
		serscale_engine_read(&scale->engine, call);
	serscale_unlock(scale);

	wait_event_interruptible(scale->wait, READ_ONCE(call->stage) == SERSCALE_ENDED);

	/* The engine has let go of the call once it has let go of the lock. */
	mutex_lock(&scale->lock);
	if (call->stage == SERSCALE_ENDED) {
		mutex_unlock(&scale->lock);
		return call->status;
	}

	scale->engine.now = ktime_get_ns();
	/* Restarting the system call would send the command again. */
	call->status = serscale_engine_withdraw(&scale->engine, call) ? -EINTR : -ERESTARTSYS;
	serscale_unlock(scale);
	return call->status;
}

/**
 * serscale_job_run() - carry a job out
 * @scale: the scale, not locked
 * @job: a new job with its arguments
 *
 * Return: 0 once it is known to have taken effect, or a negative errno.
 */
int serscale_job_run(struct serscale *scale, struct serscale_job *job)
{
	return make_call(scale, &job->call, job);
}

/**
 * serscale_read() - get a fresh reading, asking the scale if need be
 * @scale: the scale, not locked
 * @call: what will do, and the result
 *
 * Return: 0, or a negative errno.
 */
int serscale_read(struct serscale *scale, struct serscale_call *call)
{
	bool done;

	serscale_lock(scale);
	done = !call->want && !scale->gone && serscale_engine_peek(&scale->engine, &call->reading);
	mutex_unlock(&scale->lock);
	if (done)
		return 0;

	call->reading = serscale_no_reading;
	return make_call(scale, call, NULL);
}

static int ask(struct serscale *scale, enum serscale_op op, struct serscale_mass *result,
	       char *text)
{
	struct serscale_job *job = serscale_job_new(op);
	int ret;

	if (!job)
		return -ENOMEM;

	job->scales_own = true;
	ret = serscale_job_run(scale, job);
	if (!ret && result) {
		result->amount = op == SERSCALE_OP_GET_TARE ? job->req.tare : job->req.value;
		memcpy(result->unit, job->req.unit, sizeof(result->unit));
		ret = serscale_known(&result->amount) ? 0 : -ENODATA;
	}
	if (!ret && text)
		serscale_request_line(&job->req, text, SERSCALE_TEXT_SIZE);

	serscale_job_free(job);
	return ret;
}

/* Runs a query that gives a number, and perhaps a unit. */
int serscale_ask_number(struct serscale *scale, enum serscale_op op, struct serscale_mass *result)
{
	return ask(scale, op, result, NULL);
}

/* Runs a query that gives text. */
int serscale_ask_text(struct serscale *scale, enum serscale_op op, char text[SERSCALE_TEXT_SIZE])
{
	return ask(scale, op, NULL, text);
}

/* The capacity that the scale gives, or that its frames imply, or that the user wrote. */
int serscale_ask_capacity(struct serscale *scale, struct serscale_mass *capacity)
{
	int ret = serscale_ask_number(scale, SERSCALE_OP_CAPACITY, capacity);

	if (ret != -EOPNOTSUPP && ret != -ENODATA)
		return ret;

	mutex_lock(&scale->lock);
	*capacity = scale->engine.link.session.capacity;
	if (!serscale_known(&capacity->amount))
		*capacity = scale->engine.config.format.capacity;
	mutex_unlock(&scale->lock);
	return serscale_known(&capacity->amount) ? 0 : ret;
}
