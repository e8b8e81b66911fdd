// SPDX-License-Identifier: GPL-2.0
/* /dev/scaleN: opening it, and reading records from it. Its ioctls are in ioctl.c. */
#include <linux/cdev.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "feed.h"
#include "ioctl.h"

/* For those who only read, and again for those who write. */
#define MOST_FILES	64
#define READINGS_KEPT	128
#define EVENTS_KEPT	32

/* The rest of a record is each reader's own. */
#define READING_SHARED	offsetof(struct serscale_reading, lost)
#define EVENT_SHARED	offsetof(struct serscale_event, lost)

/**
 * struct serscale_cdev - the state of this front end
 * @cdev: whose open files keep the scale alive
 * @scale: the scale
 * @iio_id: the number of its IIO device, which may go first
 * @files: how many are open, read-only and writable; guarded by the scale's lock
 * @readings: for read()
 * @events: for %SERSCALE_IOC_EVENT
 */
struct serscale_cdev {
	struct cdev cdev;
	struct serscale *scale;
	unsigned int iio_id;
	unsigned int files[2];
	struct serscale_feed readings;
	struct serscale_feed events;
};

/**
 * struct serscale_file - an open /dev/scaleN
 * @cdev: the device
 * @caller: what its ioctls need to know
 * @readings: its place in the scale's readings
 * @events: its place in the scale's events
 */
struct serscale_file {
	struct serscale_cdev *cdev;
	struct serscale_caller caller;
	struct serscale_cursor readings;
	struct serscale_cursor events;
};

static int serscale_open(struct inode *inode, struct file *filp)
{
	struct serscale_cdev *cdev = container_of_const(inode->i_cdev, struct serscale_cdev, cdev);
	struct serscale_file *file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	bool writable = filp->f_mode & FMODE_WRITE;
	struct serscale *scale = cdev->scale;
	int ret = 0;

	if (!file)
		return -ENOMEM;

	file->cdev = cdev;
	file->caller = (struct serscale_caller){ scale, cdev->iio_id, writable };

	mutex_lock(&scale->lock);
	if (scale->gone)
		ret = -ENODEV;
	else if (cdev->files[writable] >= MOST_FILES)
		ret = -EBUSY;
	else
		cdev->files[writable]++;
	mutex_unlock(&scale->lock);

	if (ret) {
		kfree(file);
		return ret;
	}

	filp->private_data = file;
	return stream_open(inode, filp);
}

static int serscale_close(struct inode *inode, struct file *filp)
{
	struct serscale_file *file = filp->private_data;
	struct serscale *scale = file->cdev->scale;

	serscale_lock(scale);
	file->cdev->files[file->caller.writable]--;
	serscale_engine_disown(&scale->engine, &file->caller);
	serscale_feed_leave(&file->cdev->events, &file->events);
	serscale_feed_leave(&file->cdev->readings, &file->readings);
	if (file->readings.joined)
		serscale_engine_listen(&scale->engine, false);
	serscale_unlock(scale);

	kfree(file);
	return 0;
}

/* A file costs no memory and causes no traffic until it first looks for a record. */
static int serscale_join(struct serscale_cdev *cdev, struct serscale_feed *feed,
			 struct serscale_cursor *cursor)
{
	struct serscale *scale = cdev->scale;
	int ret = 0;

	if (READ_ONCE(scale->gone))
		return -ENODEV;
	if (READ_ONCE(cursor->joined))
		return 0;

	serscale_lock(scale);
	if (!cursor->joined) {
		ret = serscale_feed_join(feed, cursor);
		if (!ret && feed == &cdev->readings)
			serscale_engine_listen(&scale->engine, true);
	}
	serscale_unlock(scale);
	return ret;
}

static ssize_t serscale_read_records(struct file *filp, char __user *buf, size_t count,
				     loff_t *pos)
{
	struct serscale_file *file = filp->private_data;
	struct serscale *scale = file->cdev->scale;
	struct serscale_feed *feed = &file->cdev->readings;
	struct serscale_reading r;
	size_t done = 0;
	int ret;

	if (count < sizeof(r))
		return -EINVAL;

	memset(r.reserved, 0, sizeof(r.reserved));
	ret = serscale_join(file->cdev, feed, &file->readings);
	while (!ret && count - done >= sizeof(r)) {
		if (READ_ONCE(scale->gone)) {
			ret = -ENODEV;
		} else if (serscale_feed_read(feed, &file->readings, &r, &r.lost)) {
			if (copy_to_user(buf + done, &r, sizeof(r))) {
				serscale_feed_unread(feed, &file->readings, r.lost);
				ret = -EFAULT;
			} else {
				done += sizeof(r);
			}
		} else if (done || (filp->f_flags & O_NONBLOCK)) {
			ret = -EAGAIN;
		} else {
			ret = wait_event_interruptible(feed->wait, READ_ONCE(scale->gone) ||
						       serscale_feed_ready(feed, &file->readings));
		}
	}
	return done ?: ret;
}

static __poll_t serscale_poll(struct file *filp, poll_table *table)
{
	__poll_t wanted = poll_requested_events(table), ready = 0;
	struct serscale_file *file = filp->private_data;
	struct serscale_cdev *cdev = file->cdev;

	poll_wait(filp, &cdev->readings.wait, table);
	poll_wait(filp, &cdev->events.wait, table);
	if (READ_ONCE(cdev->scale->gone))
		return EPOLLHUP | EPOLLERR;

	if (((wanted & (EPOLLIN | EPOLLRDNORM)) &&
	     serscale_join(cdev, &cdev->readings, &file->readings)) ||
	    ((wanted & EPOLLPRI) && serscale_join(cdev, &cdev->events, &file->events)))
		return EPOLLERR;

	if (serscale_feed_ready(&cdev->readings, &file->readings))
		ready |= EPOLLIN | EPOLLRDNORM;
	if (serscale_feed_ready(&cdev->events, &file->events))
		ready |= EPOLLPRI;
	return ready;
}

static long serscale_next_event(struct serscale_file *file, struct serscale_event __user *user)
{
	struct serscale_feed *feed = &file->cdev->events;
	struct serscale_event event = { };
	int ret = serscale_join(file->cdev, feed, &file->events);

	if (ret)
		return ret;
	if (!serscale_feed_read(feed, &file->events, &event, &event.lost))
		return clear_user(user, sizeof(*user)) ? -EFAULT : -EAGAIN;

	if (copy_to_user(user, &event, sizeof(event))) {
		serscale_feed_unread(feed, &file->events, event.lost);
		return -EFAULT;
	}
	return 0;
}

static long serscale_cdev_ioctl(struct file *filp, unsigned int cmd, unsigned long arg)
{
	struct serscale_file *file = filp->private_data;

	if (cmd == SERSCALE_IOC_EVENT)
		return serscale_next_event(file, (void __user *)arg);
	return serscale_ioctl(&file->caller, cmd, (void __user *)arg);
}

static const struct file_operations serscale_fops = {
	.owner		= THIS_MODULE,
	.open		= serscale_open,
	.release	= serscale_close,
	.read		= serscale_read_records,
	.poll		= serscale_poll,
	.unlocked_ioctl	= serscale_cdev_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
};

static int serscale_cdev_add(struct serscale *scale, void *state)
{
	struct serscale_cdev *cdev = state;

	cdev->scale = scale;
	cdev->iio_id = iio_device_id(dev_to_iio_dev(serscale_iio_device(scale)));
	serscale_feed_init(&cdev->readings, READING_SHARED, READINGS_KEPT);
	serscale_feed_init(&cdev->events, EVENT_SHARED, EVENTS_KEPT);
	cdev_init(&cdev->cdev, &serscale_fops);
	cdev->cdev.owner = THIS_MODULE;
	return cdev_device_add(&cdev->cdev, &scale->dev);
}

static void serscale_cdev_remove(struct serscale *scale, void *state)
{
	struct serscale_cdev *cdev = state;

	wake_up_all(&cdev->readings.wait);
	wake_up_all(&cdev->events.wait);
	cdev_device_del(&cdev->cdev, &scale->dev);
}

static void serscale_cdev_reading(void *state, const struct serscale_reading *r)
{
	serscale_feed_write(&((struct serscale_cdev *)state)->readings, r);
}

static void serscale_cdev_event(void *state, const struct serscale_event *event)
{
	serscale_feed_write(&((struct serscale_cdev *)state)->events, event);
}

const struct serscale_frontend serscale_cdev_frontend = {
	.size = sizeof(struct serscale_cdev),
	.add = serscale_cdev_add,
	.remove = serscale_cdev_remove,
	.reading = serscale_cdev_reading,
	.event = serscale_cdev_event,
};
