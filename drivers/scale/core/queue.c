// SPDX-License-Identifier: GPL-2.0
/*
 * The command queue: which job goes next, and the timer for whatever is due.
 *
 * Every function here needs the scale locked, unless it says otherwise.
 */
#include "compat.h"
#include "serscale.h"

static void take_off_queue(struct serscale_queue *queue, struct serscale_job *job)
{
	list_del_init(&job->node);
	queue->length[!!(job->req.flags & SERSCALE_CMD_QUERY)]--;
}

/* Users and the driver's own requests take turns, so that neither starves the other. */
static struct serscale_job *next_job(struct serscale *scale, u64 now, u64 *due)
{
	const struct serscale_command *command = serscale_demand_next(scale, now, due);
	struct serscale_queue *queue = &scale->queue;
	struct serscale_job *job;

	job = list_first_entry_or_null(&queue->waiting[!queue->length[0]], typeof(*job), node);
	if (job && now < queue->overdue_until && job->op != SERSCALE_OP_CANCEL) {
		*due = min_not_zero(*due, queue->overdue_until);
		job = NULL;
	}

	if (job && (!command || (queue->own_was_last && command->op != SERSCALE_OP_CANCEL) ||
		    job->op == SERSCALE_OP_CANCEL)) {
		take_off_queue(queue, job);
		return job;
	}
	if (!command)
		return NULL;

	serscale_job_init(queue->own, command->op);
	serscale_request_use(&queue->own->req, command);
	return queue->own;
}

static void set_timer(struct serscale_queue *queue, u64 due)
{
	if (due == queue->due)
		return;

	queue->due = due;
	if (due)
		hrtimer_start(&queue->timer, ns_to_ktime(due), HRTIMER_MODE_ABS);
	else
		hrtimer_try_to_cancel(&queue->timer);
}

/**
 * serscale_advance_at() - do whatever is due, and set the timer for what is due next
 * @scale: the scale
 * @now: the time
 *
 * Call this, or serscale_advance(), after anything that may have changed that.
 */
void serscale_advance_at(struct serscale *scale, u64 now)
{
	struct serscale_queue *queue = &scale->queue;
	struct serscale_job *job;
	u64 due = 0;

	lockdep_assert_held(&scale->lock);
	if (scale->gone)
		return;

	if (scale->detector)
		due = serscale_run_detector(scale, now);
	if (queue->active)
		serscale_flight_check(scale, now);
	serscale_flush(scale);

	while (scale->proto && !queue->active && (job = next_job(scale, now, &due)))
		serscale_flight_start(scale, job, now);

	if (queue->active)
		due = min_not_zero(queue->active->deadline, queue->active->retry);
	set_timer(queue, due);
}

void serscale_advance(struct serscale *scale)
{
	serscale_advance_at(scale, ktime_get_ns());
}

/* For any context, and without the lock. */
void serscale_advance_soon(struct serscale *scale)
{
	queue_work(system_freezable_wq, &scale->queue.work);
}

static void queue_work_fn(struct work_struct *work)
{
	struct serscale *scale = container_of(work, struct serscale, queue.work);

	mutex_lock(&scale->lock);
	serscale_advance(scale);
	mutex_unlock(&scale->lock);
}

static enum hrtimer_restart queue_timer_fn(struct hrtimer *timer)
{
	serscale_advance_soon(container_of(timer, struct serscale, queue.timer));
	return HRTIMER_NORESTART;
}

/* Without the lock. */
void serscale_queue_init(struct serscale *scale)
{
	struct serscale_queue *queue = &scale->queue;

	INIT_LIST_HEAD(&queue->waiting[0]);
	INIT_LIST_HEAD(&queue->waiting[1]);
	INIT_WORK(&queue->work, queue_work_fn);
	hrtimer_setup(&queue->timer, queue_timer_fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
}

/* Clears the way for a cancel, which must not wait for a slow command. */
void serscale_queue_interrupt(struct serscale *scale)
{
	struct serscale_job *job = scale->queue.active;

	if (job && job->op != SERSCALE_OP_CANCEL &&
	    (job->req.flags & SERSCALE_CMD_SLOW))
		serscale_flight_end(scale, -ECANCELED);
}

/**
 * serscale_queue_add() - queue a job that has been checked
 * @scale: the scale
 * @job: the job, to which the queue takes a reference
 *
 * Return: 0, or -EBUSY if the queue is full.
 */
int serscale_queue_add(struct serscale *scale, struct serscale_job *job)
{
	bool query = job->req.flags & SERSCALE_CMD_QUERY;
	bool cancel = job->op == SERSCALE_OP_CANCEL;
	struct serscale_queue *queue = &scale->queue;

	/* A full queue is when a cancel is most wanted. */
	if (queue->length[query] >= SERSCALE_MAX_QUEUED + cancel)
		return -EBUSY;

	kref_get(&job->ref);
	queue->length[query]++;
	if (cancel) {
		list_add(&job->node, &queue->waiting[query]);
		serscale_queue_interrupt(scale);
	} else {
		list_add_tail(&job->node, &queue->waiting[query]);
	}

	serscale_advance(scale);
	return 0;
}

/* For a job that is not done, and whose caller waits no longer. */
void serscale_queue_withdraw(struct serscale *scale, struct serscale_job *job)
{
	if (!job->started) {
		take_off_queue(&scale->queue, job);
		serscale_job_put(job);
	} else {
		serscale_flight_abandon(scale);
	}
	serscale_advance(scale);
}

/* Fails every job. */
void serscale_queue_abort(struct serscale *scale, int status)
{
	struct serscale_queue *queue = &scale->queue;
	struct serscale_job *job, *next;
	unsigned int i;

	if (queue->active)
		serscale_flight_end(scale, status);

	for (i = 0; i < ARRAY_SIZE(queue->waiting); i++) {
		list_for_each_entry_safe(job, next, &queue->waiting[i], node) {
			take_off_queue(queue, job);
			serscale_job_finish(scale, job, status);
		}
	}

	queue->tx_len = 0;
	serscale_forget_overdue(scale);
}
