// SPDX-License-Identifier: GPL-2.0
/* The life of a scale: attaching, choosing its protocol, its state, and detaching. */
#include <linux/capability.h>
#include <linux/fs.h>
#include <linux/idr.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "serscale.h"

#define DEFAULT_MAX_AGE_MS	100
#define DEFAULT_TIMEOUT_MS	1000
#define DEFAULT_PERIOD_MS	100

const char * const serscale_state_names[] = {
	[SERSCALE_STATE_DETECTING]	= "detecting",
	[SERSCALE_STATE_ONLINE]		= "online",
	[SERSCALE_STATE_SILENT]		= "silent",
	[SERSCALE_STATE_NEEDS_FORMAT]	= "needs-format",
};

static DEFINE_IDA(serscale_ids);
static dev_t serscale_devt;

static void serscale_notify(struct work_struct *work)
{
	struct serscale *scale = container_of(work, struct serscale, notify);
	char state[32], protocol[48], *env[] = { state, protocol, NULL };
	struct kobject *kobj;
	int ret;

	/* First, so that whoever hears of the change finds the protocol's files. */
	ret = serscale_params_sync(scale);
	if (ret)
		dev_warn_ratelimited(&scale->dev, "cannot add the parameters: %d\n", ret);

	mutex_lock(&scale->lock);
	kobj = scale->gone ? NULL : &serscale_iio_device(scale)->kobj;
	snprintf(state, sizeof(state), "SERSCALE_STATE=%s", serscale_state_names[scale->state]);
	snprintf(protocol, sizeof(protocol), "SERSCALE_PROTOCOL=%s",
		 scale->proto ? scale->proto->name : "auto");
	mutex_unlock(&scale->lock);

	if (kobj) {
		sysfs_notify(kobj, NULL, "state");
		kobject_uevent_env(kobj, KOBJ_CHANGE, env);
	}
}

void serscale_set_state(struct serscale *scale, enum serscale_state state)
{
	lockdep_assert_held(&scale->lock);

	if (scale->state != state && !scale->gone) {
		scale->state = state;
		queue_work(system_freezable_wq, &scale->notify);
	}
}

/* For when something that was expected has not come. */
void serscale_check_silence(struct serscale *scale, u64 now)
{
	if (scale->proto && now - scale->last_frame >= serscale_ms(scale->config.timeout_ms)) {
		scale->have_latest = false;
		serscale_set_state(scale, SERSCALE_STATE_SILENT);
	}
}

/* Returns 0 if the caller may change what bears on the weight, else -EPERM. */
int serscale_may_adjust(struct serscale *scale)
{
	lockdep_assert_held(&scale->lock);

	return !scale->config.sealed && capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
}

/* Drops all that was known of the scale, and fails all that was asked of it. */
static void serscale_forget(struct serscale *scale, int status)
{
	serscale_queue_abort(scale, status);
	serscale_demand_leave(scale);
	serscale_axis_stopped(scale, NULL);
	kfree(scale->detector);
	scale->detector = NULL;
	scale->proto = NULL;
	scale->have_latest = false;
	scale->needs_format = false;
	scale->tared = false;
	scale->refusal = 0;
}

static void serscale_adopt(struct serscale *scale, const struct serscale_protocol *proto)
{
	scale->proto = proto;
	scale->last_frame = ktime_get_ns();
	serscale_link_init(&scale->link, proto, &scale->config.format, scale->link.buf,
			   SERSCALE_MAX_FRAME);
	serscale_set_mode(scale, serscale_modes(proto));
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
		detector = kzalloc(serscale_detector_size(), GFP_KERNEL);
		if (!detector)
			return -ENOMEM;
	}

	/* What was asked in one protocol can be answered in another of its family. */
	if (!proto || !scale->proto || proto->scan != scale->proto->scan)
		scale->late = (struct serscale_late){ };

	serscale_forget(scale, -ECANCELED);
	scale->detector = detector;
	if (proto)
		serscale_adopt(scale, proto);
	else
		scale->detect_due = ktime_get_ns() +
			serscale_ms(serscale_detect_start(detector, &scale->config.format));

	serscale_set_state(scale, SERSCALE_STATE_DETECTING);
	serscale_advance(scale);
	return 0;
}

/**
 * serscale_run_detector() - take the search a step further if that is due
 * @scale: the scale, locked
 * @now: the time
 *
 * Return: when the next step is due, or 0 if the protocol has been found.
 */
u64 serscale_run_detector(struct serscale *scale, u64 now)
{
	struct serscale_detector *d = scale->detector;
	const struct serscale_link *found;
	unsigned int wait_ms;

	if (now < scale->detect_due)
		return scale->detect_due;

	scale->queue.tx_len = 0;
	wait_ms = serscale_detect_step(d);
	if (!d->found) {
		serscale_send(scale, d->tx, d->tx_len);
		scale->detect_due = now + serscale_ms(wait_ms) +
				    serscale_line_time(scale, d->tx_len);
		return scale->detect_due;
	}

	found = &d->found->link;
	serscale_adopt(scale, found->proto);
	serscale_link_take_over(&scale->link, found);
	dev_info_ratelimited(&scale->dev, "%s speaks %s\n", scale->tty_name, scale->proto->name);
	kfree(d);
	scale->detector = NULL;
	return 0;
}

/*
 * The monotonic clock stands still meanwhile, so the last reading would pass
 * for fresh, and so would the frames that wait in the port.
 */
static int serscale_suspend_or_resume(struct device *dev)
{
	struct serscale *scale = container_of(dev, struct serscale, dev);

	mutex_lock(&scale->lock);
	scale->have_latest = false;
	scale->till.indicated.amount = SERSCALE_NONE;
	scale->last_byte = 0;
	scale->late = (struct serscale_late){ };
	serscale_late_timeout(&scale->late, ktime_get_ns(), serscale_ms(scale->config.timeout_ms));
	mutex_unlock(&scale->lock);
	return 0;
}

static DEFINE_SIMPLE_DEV_PM_OPS(serscale_pm_ops, serscale_suspend_or_resume,
				serscale_suspend_or_resume);

static struct class serscale_class = {
	.name = "scale",
	.pm = pm_sleep_ptr(&serscale_pm_ops),
};

static void serscale_release(struct device *dev)
{
	struct serscale *scale = container_of(dev, struct serscale, dev);

	if (dev->devt)
		ida_free(&serscale_ids, scale->id);
	mutex_destroy(&scale->lock);
	mutex_destroy(&scale->files_lock);
	kfree(scale->queue.own);
	kfree(scale->link.buf);
	kfree_sensitive(scale);
}

static struct serscale *serscale_alloc(struct tty_struct *tty, const char *name)
{
	struct serscale *scale = kzalloc(sizeof(*scale), GFP_KERNEL);
	int ret;

	if (!scale)
		return ERR_PTR(-ENOMEM);

	scale->tty = tty;
	strscpy(scale->tty_name, name, sizeof(scale->tty_name));
	scale->config = (struct serscale_config){
		.format = { .decimals = -1, .capacity.amount = SERSCALE_NONE },
		.max_age_ms = DEFAULT_MAX_AGE_MS,
		.timeout_ms = DEFAULT_TIMEOUT_MS,
		.period = serscale_ms(DEFAULT_PERIOD_MS),
		.streaming = true,
		.change_threshold.amount = SERSCALE_NONE,
	};
	mutex_init(&scale->lock);
	mutex_init(&scale->files_lock);
	init_waitqueue_head(&scale->wait);
	INIT_WORK(&scale->notify, serscale_notify);
	serscale_queue_init(scale);
	serscale_demand_init(scale);
	serscale_till_init(&scale->till);
	serscale_cdev_init(scale);

	device_initialize(&scale->dev);
	scale->dev.class = &serscale_class;
	scale->dev.release = serscale_release;

	ret = ida_alloc_max(&serscale_ids, SERSCALE_MAX_SCALES - 1, GFP_KERNEL);
	if (ret < 0)
		goto err_put;
	scale->id = ret;
	scale->dev.devt = MKDEV(MAJOR(serscale_devt), scale->id);

	scale->link.buf = kmalloc(SERSCALE_MAX_FRAME, GFP_KERNEL);
	scale->queue.own = serscale_job_new(SERSCALE_OP_NONE);
	ret = -ENOMEM;
	if (!scale->link.buf || !scale->queue.own)
		goto err_put;

	ret = dev_set_name(&scale->dev, "scale%u", scale->id);
	if (ret)
		goto err_put;
	return scale;

err_put:
	put_device(&scale->dev);
	return ERR_PTR(ret);
}

/* After this nothing touches the tty, and every caller fails with ENODEV. */
static void serscale_shut_down(struct serscale *scale)
{
	mutex_lock(&scale->lock);
	serscale_forget(scale, -ENODEV);
	WRITE_ONCE(scale->gone, true);
	mutex_unlock(&scale->lock);

	wake_up_all(&scale->wait);
	wake_up_all(&scale->readings.wait);
	wake_up_all(&scale->events.wait);

	hrtimer_cancel(&scale->queue.timer);
	cancel_work_sync(&scale->queue.work);
	cancel_delayed_work_sync(&scale->demand.watchdog);
	cancel_work_sync(&scale->notify);
	serscale_params_sync(scale);
}

/**
 * serscale_attach() - make the devices for a scale, and start looking for it
 * @tty: its port
 * @parent: the port's device, or NULL
 * @name: the port's name under /dev
 * @proto: its protocol, or NULL to detect that
 *
 * Return: the scale, or an ERR_PTR().
 */
struct serscale *serscale_attach(struct tty_struct *tty, struct device *parent, const char *name,
				 const struct serscale_protocol *proto)
{
	struct serscale *scale = serscale_alloc(tty, name);
	int ret;

	if (IS_ERR(scale))
		return scale;

	ret = serscale_iio_register(scale, parent);
	if (ret)
		goto err_unregister;

	/* A udev rule may have been quicker, and have written a protocol. */
	mutex_lock(&scale->lock);
	if (!scale->proto && !scale->detector)
		ret = serscale_set_protocol(scale, proto);
	mutex_unlock(&scale->lock);

	ret = ret ?: serscale_params_sync(scale);
	if (ret)
		goto err_unregister;

	scale->dev.parent = serscale_iio_device(scale);
	ret = cdev_device_add(&scale->cdev, &scale->dev);
	if (ret)
		goto err_unregister;
	return scale;

err_unregister:
	serscale_shut_down(scale);
	serscale_iio_unregister(scale);
	put_device(&scale->dev);
	return ERR_PTR(ret);
}

/**
 * serscale_detach() - remove a scale's devices
 * @scale: the scale, which lives on for as long as /dev/scaleN is open
 */
void serscale_detach(struct serscale *scale)
{
	serscale_shut_down(scale);
	cdev_device_del(&scale->cdev, &scale->dev);
	serscale_iio_unregister(scale);
	put_device(&scale->dev);
}

int __init serscale_core_init(void)
{
	int ret = serscale_params_init();

	if (ret)
		return ret;

	ret = alloc_chrdev_region(&serscale_devt, 0, SERSCALE_MAX_SCALES, serscale_class.name);
	if (ret)
		goto err_params;

	ret = class_register(&serscale_class);
	if (ret)
		goto err_region;
	return 0;

err_region:
	unregister_chrdev_region(serscale_devt, SERSCALE_MAX_SCALES);
err_params:
	serscale_params_exit();
	return ret;
}

void serscale_core_exit(void)
{
	class_unregister(&serscale_class);
	unregister_chrdev_region(serscale_devt, SERSCALE_MAX_SCALES);
	serscale_params_exit();
	ida_destroy(&serscale_ids);
}
