// SPDX-License-Identifier: GPL-2.0
/*
 * Fetching readings for whoever wants them: by the scale's own stream where it
 * has one, else by polling, and not at all while nobody does.
 *
 * Every function here needs the scale locked, unless it says otherwise.
 */
#include "serscale.h"

/* After a refusal, so that a busy scale is not asked flat out. */
#define RETRY_MS		100
/* However low the sampling frequency, a load that settles is noticed this soon. */
#define SETTLING_POLL_MS	100

static const struct serscale_command *find(const struct serscale *scale, enum serscale_op op)
{
	return serscale_find_command(scale->proto, scale->mode, op);
}

static bool is_sparse(const struct serscale_demand *demand)
{
	return demand->stop && demand->stream && (demand->stream->flags & SERSCALE_CMD_SPARSE);
}

/* Whether frames are expected without being asked for. */
static bool is_talking(const struct serscale_demand *demand)
{
	return demand->stop || (!demand->poll && !demand->stream);
}

/* For each frame: puts the watchdog off, so that it wakes nobody while frames come. */
void serscale_demand_watch(struct serscale *scale, u64 now)
{
	unsigned int slack_ms = scale->config.timeout_ms / 4;
	struct serscale_demand *demand = &scale->demand;

	/* Moving a timer costs more than decoding a frame, so it is done seldom. */
	if (now - demand->watched < serscale_ms(slack_ms) || !is_talking(demand))
		return;

	demand->watched = now;
	mod_delayed_work(system_freezable_wq, &demand->watchdog,
			 msecs_to_jiffies(scale->config.timeout_ms + slack_ms) + 1);
}

static void watch_afresh(struct serscale *scale)
{
	scale->demand.watched = 0;
	serscale_demand_watch(scale, ktime_get_ns());
}

static void frames_stopped(struct serscale *scale)
{
	const struct serscale_job *job = scale->queue.active;
	struct serscale_demand *demand = &scale->demand;

	/* A scale may well pause its stream to tare, to calibrate or to list something. */
	if (job && (!(job->req.flags & SERSCALE_CMD_QUERY) ||
		    (job->req.flags & SERSCALE_CMD_SETTLES) || serscale_op_lists(job->op))) {
		watch_afresh(scale);
		return;
	}

	if (is_sparse(demand)) {
		demand->ping = true;
	} else {
		demand->stop = NULL;
		serscale_check_silence(scale, ktime_get_ns());
	}
	if (demand->stop || scale->state != SERSCALE_STATE_SILENT)
		watch_afresh(scale);
	serscale_advance(scale);
}

static void watchdog_fn(struct work_struct *work)
{
	struct serscale *scale = container_of(work, struct serscale, demand.watchdog.work);

	mutex_lock(&scale->lock);
	if (scale->proto && is_talking(&scale->demand) &&
	    !delayed_work_pending(&scale->demand.watchdog))
		frames_stopped(scale);
	mutex_unlock(&scale->lock);
}

/* Without the lock. */
void serscale_demand_init(struct serscale *scale)
{
	INIT_DELAYED_WORK(&scale->demand.watchdog, watchdog_fn);
}

/* For after a change to anything that a stream or the watchdog was started with. */
void serscale_restart_stream(struct serscale *scale)
{
	struct serscale_demand *demand = &scale->demand;

	demand->restart = true;
	demand->refused = false;
	demand->next_poll = 0;
	if (scale->proto)
		watch_afresh(scale);
}

void serscale_set_mode(struct serscale *scale, const struct serscale_mode *mode)
{
	struct serscale_demand *demand = &scale->demand;

	scale->mode = mode;
	scale->have_latest = false;
	demand->poll = find(scale, OP(POLL));
	demand->stream = find(scale, OP(STREAM));
	demand->greeting = true;
	demand->hold = 0;
	serscale_restart_stream(scale);
}

/* For a scale that is being left: stops its stream and its axes, with no wait for an answer. */
void serscale_demand_leave(struct serscale *scale)
{
	struct serscale_demand *demand = &scale->demand;
	const struct serscale_command *command = demand->stop;
	struct serscale_job *job = scale->queue.own;

	if (demand->cancel || serscale_axis_moving(scale))
		command = find(scale, OP(CANCEL));
	demand->stop = NULL;
	demand->cancel = false;
	if (!command)
		return;

	serscale_job_init(job, command->op);
	serscale_request_use(&job->req, command);
	serscale_link_begin(&scale->link, &job->req);
	serscale_send(scale, scale->link.tx, serscale_link_encode(&scale->link, &job->req));
	scale->queue.tx_len = 0;
}

/* Counts one more, or one fewer, of those who want every reading. */
void serscale_listen(struct serscale *scale, bool on)
{
	lockdep_assert_held(&scale->lock);

	scale->demand.listeners += on ? 1 : -1;
	serscale_advance(scale);
}

static bool wants_stream(struct serscale *scale, bool listening, bool wanted)
{
	const struct serscale_config *config = &scale->config;
	const struct serscale_demand *demand = &scale->demand;

	if (!demand->stream)
		return false;
	if (!demand->poll)
		return listening || wanted;
	/* Only polling can then keep to the frequency that the user has chosen. */
	if (config->microhertz && (demand->stream->flags & SERSCALE_CMD_OWN_RATE))
		return false;

	/*
	 * Some scales never say stable while they stream. And a slow stream
	 * could not be told from one that has stopped.
	 */
	return listening && config->streaming && !demand->refused && !demand->settlers &&
	       config->period <= serscale_ms(config->timeout_ms) / 2;
}

/**
 * serscale_demand_next() - say what the driver itself would send now
 * @scale: the scale, with nothing in flight
 * @now: the time
 * @due: when to ask again, if that is later; else 0
 *
 * Return: the command, or NULL.
 */
const struct serscale_command *serscale_demand_next(struct serscale *scale, u64 now, u64 *due)
{
	const struct serscale_demand *demand = &scale->demand;
	bool listening = demand->listeners || demand->settlers || serscale_till_waits(&scale->till);
	bool wanted = demand->wanted || demand->greeting;
	bool stream = wants_stream(scale, listening, wanted);
	const struct serscale_command *command = demand->poll;
	u64 earliest = max_t(u64, demand->hold, scale->late.hold);

	*due = 0;
	if (demand->cancel)
		return find(scale, OP(CANCEL));

	if (demand->stop) {
		if (!stream || demand->restart)
			return demand->stop;
		if (!is_sparse(demand))
			return NULL;
		if (!wanted)
			return demand->ping ? find(scale, OP(IDENTIFY)) : NULL;
	} else if (stream && !(wanted && (demand->stream->flags & SERSCALE_CMD_SPARSE))) {
		command = demand->stream;
	} else if (!wanted) {
		if (!listening)
			return NULL;
		earliest = max(earliest, demand->next_poll);
	}

	if (command && now < earliest) {
		*due = earliest;
		return NULL;
	}
	return command;
}

/* Gives the driver's own request its arguments, as it leaves. */
void serscale_demand_begin(struct serscale *scale, struct serscale_request *req, u64 now)
{
	const struct serscale_config *config = &scale->config;
	struct serscale_demand *demand = &scale->demand;
	u64 period = config->period;

	/* This ends a wait that has run out, before the request's deadline is worked out. */
	serscale_late_pending(&scale->late, now);

	switch (req->command->op) {
	case SERSCALE_OP_CANCEL:
		demand->cancel = false;
		break;
	case SERSCALE_OP_IDENTIFY:
		/* A scale that has been away has lost its stream. */
		demand->restart |= scale->state == SERSCALE_STATE_SILENT;
		demand->ping = false;
		break;
	case SERSCALE_OP_STREAM:
		demand->restart = false;
		demand->stopper = find(scale, OP(STREAM_STOP));
		req->interval_ms = SERSCALE_DECIMAL(DIV_ROUND_CLOSEST_ULL(period, NSEC_PER_MSEC),
						    0);
		req->chosen_ms = config->microhertz ? req->interval_ms : SERSCALE_NONE;
		req->threshold = config->change_threshold.amount;
		memcpy(req->unit, config->change_threshold.unit, sizeof(req->unit));
		break;
	case SERSCALE_OP_POLL:
		if (demand->settlers)
			period = min(period, serscale_ms(SETTLING_POLL_MS));
		/* Counted from when it was due, so that the rate does not drift. */
		demand->next_poll = (now - demand->next_poll < period ? demand->next_poll : now) +
				    period;
		break;
	default:
		break;
	}

	serscale_link_begin(&scale->link, req);
}

/* Takes the outcome of the driver's own request. */
void serscale_demand_done(struct serscale *scale, const struct serscale_request *req)
{
	struct serscale_demand *demand = &scale->demand;
	bool stream = req->command->op == SERSCALE_OP_STREAM;

	switch (req->status) {
	case 0:
		if (!stream)
			break;
		demand->stop = demand->stopper;
		watch_afresh(scale);
		break;
	case -ESTALE:
	case -ECANCELED:
	case -ENODEV:
		break;
	case -ETIMEDOUT:
		demand->greeting = false;
		break;
	default:
		demand->greeting = false;
		demand->refused |= stream && req->status != -EBUSY;
		demand->hold = ktime_get_ns() + serscale_ms(RETRY_MS);
		scale->refusal = req->status;
	}
}
