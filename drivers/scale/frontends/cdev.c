// SPDX-License-Identifier: GPL-2.0
/* /dev/scaleN: opening it, and reading records from it. Its ioctls are in ioctl.c. */
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/serscale.h"

#define READINGS_KEPT	128
#define EVENTS_KEPT	32

/* The rest of a record is each reader's own. */
#define READING_SHARED	offsetof(struct serscale_reading, lost)
#define EVENT_SHARED	offsetof(struct serscale_event, lost)

static int serscale_open(struct inode *inode, struct file *filp)
{
	struct serscale *scale = container_of(inode->i_cdev, struct serscale, cdev);
	struct serscale_file *file = kzalloc(sizeof(*file), GFP_KERNEL_ACCOUNT);
	int ret = 0;

	if (!file)
		return -ENOMEM;

	file->scale = scale;
	file->writable = filp->f_mode & FMODE_WRITE;

	mutex_lock(&scale->lock);
	if (scale->gone)
		ret = -ENODEV;
	else if (scale->files[file->writable] >= SERSCALE_MAX_FILES)
		ret = -EBUSY;
	else
		scale->files[file->writable]++;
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
	struct serscale *scale = file->scale;

	mutex_lock(&scale->lock);
	scale->files[file->writable]--;
	serscale_axis_release(scale, file);
	serscale_feed_leave(&scale->events, &file->events);
	serscale_feed_leave(&scale->readings, &file->readings);
	if (file->readings.joined)
		serscale_listen(scale, false);
	mutex_unlock(&scale->lock);

	kfree(file);
	return 0;
}

/* A file costs no memory and causes no traffic until it first looks for a record. */
static int serscale_join(struct serscale *scale, struct serscale_feed *feed,
			 struct serscale_cursor *cursor)
{
	int ret = 0;

	if (READ_ONCE(scale->gone))
		return -ENODEV;
	if (READ_ONCE(cursor->joined))
		return 0;

	mutex_lock(&scale->lock);
	if (!cursor->joined) {
		ret = serscale_feed_join(feed, cursor);
		if (!ret && feed == &scale->readings)
			serscale_listen(scale, true);
	}
	mutex_unlock(&scale->lock);
	return ret;
}

static ssize_t serscale_read_records(struct file *filp, char __user *buf, size_t count,
				     loff_t *pos)
{
	struct serscale_file *file = filp->private_data;
	struct serscale *scale = file->scale;
	struct serscale_feed *feed = &scale->readings;
	struct serscale_reading r;
	size_t done = 0;
	int ret;

	if (count < sizeof(r))
		return -EINVAL;

	memset(r.reserved, 0, sizeof(r.reserved));
	ret = serscale_join(scale, feed, &file->readings);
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
	struct serscale *scale = file->scale;

	poll_wait(filp, &scale->readings.wait, table);
	poll_wait(filp, &scale->events.wait, table);
	if (READ_ONCE(scale->gone))
		return EPOLLHUP | EPOLLERR;

	if (((wanted & (EPOLLIN | EPOLLRDNORM)) &&
	     serscale_join(scale, &scale->readings, &file->readings)) ||
	    ((wanted & EPOLLPRI) && serscale_join(scale, &scale->events, &file->events)))
		return EPOLLERR;

	if (serscale_feed_ready(&scale->readings, &file->readings))
		ready |= EPOLLIN | EPOLLRDNORM;
	if (serscale_feed_ready(&scale->events, &file->events))
		ready |= EPOLLPRI;
	return ready;
}

static long serscale_next_event(struct serscale_file *file, struct serscale_event __user *user)
{
	struct serscale_feed *feed = &file->scale->events;
	struct serscale_event event = { };
	int ret = serscale_join(file->scale, feed, &file->events);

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
	if (cmd == SERSCALE_IOC_EVENT)
		return serscale_next_event(filp->private_data, (void __user *)arg);
	return serscale_ioctl(filp->private_data, cmd, (void __user *)arg);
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

void serscale_cdev_init(struct serscale *scale)
{
	serscale_feed_init(&scale->readings, READING_SHARED, READINGS_KEPT);
	serscale_feed_init(&scale->events, EVENT_SHARED, EVENTS_KEPT);
	cdev_init(&scale->cdev, &serscale_fops);
	scale->cdev.owner = THIS_MODULE;
}
