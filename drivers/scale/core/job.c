// SPDX-License-Identifier: GPL-2.0
/* A command as its caller sees it: checked, queued, and waited for. */
#include <linux/capability.h>
#include <linux/slab.h>

#include "serscale.h"

/* With no limit of its own, a caller waits this long for its turn. */
#define TURN_MS		15000

void serscale_job_init(struct serscale_job *job, enum serscale_op op)
{
	memset(job, 0, offsetof(struct serscale_job, out));
	serscale_request_init(&job->req, job->out, sizeof(job->out));
	job->op = op;
	job->reading = serscale_no_reading;
	kref_init(&job->ref);
}

struct serscale_job *serscale_job_new(enum serscale_op op)
{
	struct serscale_job *job = kmalloc(sizeof(*job), GFP_KERNEL);

	if (job)
		serscale_job_init(job, op);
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

static void job_release(struct kref *ref)
{
	struct serscale_job *job = container_of(ref, struct serscale_job, ref);

	if (job->req.out != job->out)
		kvfree(job->req.out);
	kfree_sensitive(job->raw);
	kfree_sensitive(job);
}

void serscale_job_put(struct serscale_job *job)
{
	kref_put(&job->ref, job_release);
}

/* A raw command can hold a password as well as the protocol's own login can. */
static bool is_secret(struct serscale *scale, const struct serscale_job *job)
{
	const struct serscale_command *login;

	login = serscale_find_command(scale->proto, scale->mode, SERSCALE_OP_LOGIN);
	if (!login)
		return false;

	return serscale_contains(SERSCALE_TEXT((const char *)job->raw, job->raw_len),
				 SERSCALE_TEXT(login->send, strcspn(login->send, " ")));
}

static int find_command(struct serscale *scale, struct serscale_job *job)
{
	const struct serscale_command *command;

	if (job->proto)
		return job->proto == scale->proto ? 0 : -EOPNOTSUPP;

	if (job->raw) {
		job->req.flags |= is_secret(scale, job) ? SERSCALE_CMD_SECRET : 0;
		return 0;
	}

	command = serscale_find_command(scale->proto, scale->mode, job->op);
	if (!command)
		return -EOPNOTSUPP;
	serscale_request_use(&job->req, command);
	return 0;
}

static int check_permission(struct serscale *scale, const struct serscale_job *job)
{
	unsigned int flags = job->req.flags | serscale_op_flags(job->op);

	if (job->read_only && !(flags & SERSCALE_CMD_QUERY))
		return -EPERM;
	if ((flags & SERSCALE_CMD_ADMIN) && !capable(CAP_SYS_ADMIN))
		return -EPERM;
	return flags & SERSCALE_CMD_METRO ? serscale_may_adjust(scale) : 0;
}

/**
 * serscale_job_check() - find out all that can be known of a job without sending it
 * @scale: the scale, locked
 * @job: the job, which is given its command
 *
 * Return: 0, -ENOLINK while the protocol is unknown, or the errno that it fails with.
 */
int serscale_job_check(struct serscale *scale, struct serscale_job *job)
{
	int ret;

	lockdep_assert_held(&scale->lock);
	if (scale->gone)
		return -ENODEV;

	/* Before and after: a protocol can ask more than the op does. */
	ret = check_permission(scale, job);
	if (ret)
		return ret;
	if (!scale->proto)
		return job->proto ? -EOPNOTSUPP : -ENOLINK;

	ret = find_command(scale, job) ?: check_permission(scale, job);
	if (ret || job->raw)
		return ret;

	return serscale_link_begin(&scale->link, &job->req) ?:
	       serscale_validate(scale->proto, &job->req);
}

/*
 * A command is sent only once, so a reading goes first whenever there is doubt
 * of the protocol, of the parity, or of whose answer comes next.
 */
static int get_in_step(struct serscale *scale, struct serscale_job *job)
{
	struct serscale_want want = { SERSCALE_WANT_NEXT };
	int ret = serscale_job_check(scale, job);
	bool needed = ret == -ENOLINK;

	if (ret && !needed)
		return ret;

	if (!needed)
		needed = ((scale->proto->flags & SERSCALE_PROTO_BARE) ||
			  (job->req.flags & SERSCALE_CMD_READING)) &&
			 serscale_late_pending(&scale->late, ktime_get_ns());
	if (!needed && (scale->link.heard || (scale->proto->flags & SERSCALE_PROTO_BINARY)))
		return 0;

	want.timeout_ms = min_not_zero(job->timeout_ms, scale->config.timeout_ms);
	mutex_unlock(&scale->lock);
	ret = serscale_read(scale, &want);
	mutex_lock(&scale->lock);

	/* A scale that is paused or in standby gives no reading, and still takes commands. */
	if (ret == -ERESTARTSYS || (ret && needed))
		return ret;

	ret = serscale_job_check(scale, job);
	return ret == -ENOLINK ? -ECANCELED : ret;
}

static int wait_for_job(struct serscale *scale, struct serscale_job *job, unsigned long give_up)
{
	long left = (long)(give_up - jiffies);

	mutex_unlock(&scale->lock);
	left = wait_event_interruptible_timeout(scale->wait, READ_ONCE(job->done), max(left, 0L));
	mutex_lock(&scale->lock);

	/* A job in flight has a deadline of its own. */
	if (!left && job->started && (!job->timeout_ms || job->raw)) {
		mutex_unlock(&scale->lock);
		left = wait_event_interruptible(scale->wait, READ_ONCE(job->done));
		mutex_lock(&scale->lock);
	}
	if (job->done)
		return job->req.status;

	serscale_queue_withdraw(scale, job);
	if (!job->started)
		return left ? -ERESTARTSYS : -EBUSY;
	if (!left)
		return -ETIMEDOUT;
	/* Restarting the system call would send the command again. */
	return job->req.flags & SERSCALE_CMD_QUERY ? -ERESTARTSYS : -EINTR;
}

/**
 * serscale_job_run() - carry a job out
 * @scale: the scale, not locked
 * @job: a new job with its arguments
 *
 * Return: 0, or a negative errno. After a failure the job may still be in
 * flight, so nothing in it may be touched, and it can only be put.
 */
int serscale_job_run(struct serscale *scale, struct serscale_job *job)
{
	unsigned long give_up = jiffies + msecs_to_jiffies(job->timeout_ms ?: TURN_MS) + 1;
	int ret;

	mutex_lock(&scale->lock);
	ret = get_in_step(scale, job);
	if (!ret && time_after(jiffies, give_up))
		ret = -ETIMEDOUT;
	ret = ret ?: serscale_queue_add(scale, job);
	ret = ret ?: wait_for_job(scale, job, give_up);
	mutex_unlock(&scale->lock);
	return ret;
}

static int ask(struct serscale *scale, enum serscale_op op, struct serscale_mass *result,
	       char *text)
{
	struct serscale_job *job = serscale_job_new(op);
	int ret;

	if (!job)
		return -ENOMEM;

	ret = serscale_job_run(scale, job);
	if (!ret && result) {
		result->amount = job->req.value;
		memcpy(result->unit, job->req.unit, sizeof(result->unit));
		ret = serscale_known(&result->amount) ? 0 : -ENODATA;
	}
	if (!ret && text)
		serscale_request_line(&job->req, text, SERSCALE_TEXT_SIZE);

	serscale_job_put(job);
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
	*capacity = scale->link.session.capacity;
	if (!serscale_known(&capacity->amount))
		*capacity = scale->config.format.capacity;
	mutex_unlock(&scale->lock);
	return serscale_known(&capacity->amount) ? 0 : ret;
}
