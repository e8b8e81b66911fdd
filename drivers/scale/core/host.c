// SPDX-License-Identifier: GPL-2.0
/* Running the engine: its lock, clock and timer, and passing on what it gives. */
#include <linux/slab.h>

#include "scale.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

const struct serscale_frontend * const *serscale_frontends;

#define for_each_frontend(scale, i) \
	for ((i) = 0; (i) < READ_ONCE((scale)->added); (i)++)

static struct serscale *scale_of(struct serscale_engine *e)
{
	return container_of_const(e, struct serscale, engine);
}

static size_t host_write(struct serscale_engine *e, const u8 *data, size_t len, bool secret)
{
	static const u8 hidden[] = "(secret)";
	struct serscale *scale = scale_of(e);

	len = scale->transport->write(scale->handle, data, len);
	if (len)
		trace_serscale_tx(scale->id, secret ? hidden : data,
				  secret ? sizeof(hidden) - 1 : len);
	return len;
}

static size_t host_unsent(struct serscale_engine *e)
{
	return scale_of(e)->transport->unsent(scale_of(e)->handle);
}

static void host_discard(struct serscale_engine *e)
{
	scale_of(e)->transport->discard(scale_of(e)->handle);
}

static void host_reading(struct serscale_engine *e, const struct serscale_reading *r)
{
	struct serscale *scale = scale_of(e);
	unsigned int i;

	for_each_frontend(scale, i)
		if (serscale_frontends[i]->reading)
			serscale_frontends[i]->reading(scale->states[i], r);
}

static void host_event(struct serscale_engine *e, const struct serscale_event *event)
{
	struct serscale *scale = scale_of(e);
	unsigned int i;

	for_each_frontend(scale, i)
		if (serscale_frontends[i]->event)
			serscale_frontends[i]->event(scale->states[i], event);
}

static void host_changed(struct serscale_engine *e)
{
	queue_work(system_freezable_wq, &scale_of(e)->notify);
}

static void host_ended(struct serscale_engine *e, struct serscale_call *call)
{
	wake_up_all(&scale_of(e)->wait);
}

static const struct serscale_engine_ops serscale_host = {
	.write = host_write,
	.unsent = host_unsent,
	.discard = host_discard,
	.reading = host_reading,
	.event = host_event,
	.changed = host_changed,
	.ended = host_ended,
};

/**
 * serscale_lock() - lock a scale in order to change something, and tell its engine the time
 * @scale: the scale
 */
void serscale_lock(struct serscale *scale)
{
	mutex_lock(&scale->lock);
	scale->engine.now = ktime_get_ns();
}

static void set_timer(struct serscale *scale, u64 due)
{
	if (due == scale->due)
		return;

	scale->due = due;
	if (due)
		hrtimer_start(&scale->timer, ns_to_ktime(due), HRTIMER_MODE_ABS);
	else
		hrtimer_try_to_cancel(&scale->timer);
}

/**
 * serscale_unlock() - have the engine act on whatever has changed, and unlock the scale
 * @scale: the scale
 */
void serscale_unlock(struct serscale *scale)
{
	struct serscale_engine *e = &scale->engine;

	set_timer(scale, scale->gone ? 0 : serscale_engine_run(e));
	if (scale->detector && !e->detector) {
		if (e->proto)
			dev_info_ratelimited(&scale->dev, "%s speaks %s\n", scale->port_name,
					     e->proto->name);
		kvfree(scale->detector);
		scale->detector = NULL;
	}
	mutex_unlock(&scale->lock);
}

/**
 * serscale_set_protocol() - start afresh with a protocol, or with a search for one
 * @scale: the scale, locked
 * @proto: the protocol, or NULL
 *
 * Return: 0, or -ENOMEM with nothing changed.
 */
int serscale_set_protocol(struct serscale *scale, const struct serscale_protocol *proto)
{
	struct serscale_detector *detector = NULL;

	lockdep_assert_held(&scale->lock);

	if (!proto) {
		detector = kvzalloc(serscale_detector_size(), GFP_KERNEL);
		if (!detector)
			return -ENOMEM;
	}

	serscale_engine_start(&scale->engine, proto, detector);
	kvfree(scale->detector);
	scale->detector = detector;
	return 0;
}

/**
 * serscale_follow() - give a scale the files and lines of its present protocol
 * @scale: the scale, not locked
 *
 * This waits for those who use the old ones, whose jobs have all been failed.
 *
 * Return: 0, or a negative errno; the next call then tries again.
 */
int serscale_follow(struct serscale *scale)
{
	const struct serscale_protocol *proto;
	unsigned int i;
	int ret = 0;

	mutex_lock(&scale->follow_lock);
	proto = READ_ONCE(scale->engine.proto);
	for_each_frontend(scale, i)
		if (serscale_frontends[i]->follow)
			ret = serscale_frontends[i]->follow(scale, scale->states[i], proto) ?: ret;
	mutex_unlock(&scale->follow_lock);
	return ret;
}

static void notify_fn(struct work_struct *work)
{
	struct serscale *scale = container_of_const(work, struct serscale, notify);
	int ret = serscale_follow(scale);
	unsigned int i;

	if (ret)
		dev_warn_ratelimited(&scale->dev, "cannot add the parameters: %d\n", ret);

	for_each_frontend(scale, i)
		if (serscale_frontends[i]->announce && !READ_ONCE(scale->gone))
			serscale_frontends[i]->announce(scale, scale->states[i]);
}

/**
 * serscale_receive() - take bytes from the port, and hand what they hold to its readers
 * @scale: the scale; this may sleep
 * @data: the bytes
 * @errors: for each, non-zero if the port found fault with it; or NULL
 * @len: their number
 */
void serscale_receive(struct serscale *scale, const u8 *data, const u8 *errors, size_t len)
{
	struct serscale_engine *e = &scale->engine;
	size_t i;

	serscale_lock(scale);
	if (trace_serscale_rx_enabled() && e->now >= e->flight.secret_until)
		for (i = 0; i < len; i += SERSCALE_TRACE_CHUNK)
			trace_serscale_rx(scale->id, data + i,
					  min_t(size_t, len - i, SERSCALE_TRACE_CHUNK));

	if (!scale->gone)
		serscale_engine_receive(e, data, errors, len);
	serscale_unlock(scale);
}

/**
 * serscale_wake() - have the engine run soon
 * @scale: the scale; for any context, until serscale_detach() is called
 */
void serscale_wake(struct serscale *scale)
{
	queue_work(system_freezable_wq, &scale->work);
}

static void work_fn(struct work_struct *work)
{
	struct serscale *scale = container_of_const(work, struct serscale, work);

	serscale_lock(scale);
	serscale_unlock(scale);
}

static enum hrtimer_restart timer_fn(struct hrtimer *timer)
{
	serscale_wake(container_of_const(timer, struct serscale, timer));
	return HRTIMER_NORESTART;
}

/**
 * serscale_stop() - fail every call with ENODEV, and let go of the port
 * @scale: the scale, which may have been stopped before
 *
 * Return: true if the port was given a last command, to stop a stream or an axis.
 */
bool serscale_stop(struct serscale *scale)
{
	const u64 *sent = &scale->engine.counters[SERSCALE_TX_BYTES];
	bool last_word;
	u64 before;

	serscale_lock(scale);
	before = *sent;
	if (!scale->gone)
		serscale_engine_stop(&scale->engine);
	last_word = *sent != before;
	WRITE_ONCE(scale->gone, true);
	serscale_unlock(scale);
	return last_word;
}

/* Returns 0 or -ENOMEM. Either way the scale's release frees the engine's buffer. */
int serscale_host_init(struct serscale *scale)
{
	u8 *buf = kmalloc(SERSCALE_MAX_FRAME, GFP_KERNEL);

	mutex_init(&scale->lock);
	mutex_init(&scale->follow_lock);
	init_waitqueue_head(&scale->wait);
	INIT_WORK(&scale->notify, notify_fn);
	INIT_WORK(&scale->work, work_fn);
	hrtimer_setup(&scale->timer, timer_fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	serscale_engine_init(&scale->engine, &serscale_host, buf);
	return buf ? 0 : -ENOMEM;
}
