// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the scale that feeds a bridge, and makes single calls to it. */
#include <fcntl.h>
#include <pthread.h>
#include <sys/queue.h>

#include "bridge.h"
#include "lib/reading.h"
#include "source.h"

/* Calls that overlap share a file, since the driver allows few, and other programs need some. */
struct shared_file {
	LIST_ENTRY(shared_file) link;
	struct scale scale;
	int flags;
	int users;
};

static LIST_HEAD(, shared_file) shared_files;
/* For that list, and for what a source remembers. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/*
 * The only scale may come back on another port. But once there have been two, or it has a name,
 * what is left after an unplugging may be somebody else's.
 */
static int pick_only(struct source *source, const struct scale *scales, int count)
{
	int i = *source->known ? scale_pick(scales, count, source->known) : -ENOTUNIQ;

	if (i < 0 && !source->faithful)
		i = scale_pick(scales, count, NULL);
	source->faithful |= count > 1;
	if (i >= 0) {
		strcpy(source->known, *scales[i].name ? scales[i].name : scales[i].tty);
		source->faithful |= !!*scales[i].name;
	}
	return i;
}

/* Fails with ENODEV, or with ENOTUNIQ if -d is needed. @scale is left closed. */
int source_find(struct source *source, struct scale *scale)
{
	struct scale *scales;
	int count = scales_find(&scales);
	int i = source->own_tty ? scale_pick(scales, count, source->own_tty) : -ENODEV;

	if (i >= 0)
		scales[i] = scales[--count];
	pthread_mutex_lock(&lock);
	i = source->wanted ? scale_pick(scales, count, source->wanted) :
			     pick_only(source, scales, count);
	pthread_mutex_unlock(&lock);
	if (i >= 0)
		*scale = scales[i];
	free(scales);
	return i < 0 ? i : 0;
}

/* For a bridge that serves one scale, as it starts. The scale may be plugged in later. */
void source_choose(struct source *source)
{
	struct scale scale;
	int error;

	source->wanted = option("device");
	error = source_find(source, &scale);
	if (error == -ENOTUNIQ)
		option_needed("device", "when there are several scales; see 'scalectl list'");
	if (error && source->wanted)
		note("no attached scale is called '%s'; waiting for it", source->wanted);
	else if (error)
		note("no scale is attached; waiting for one");
}

/* Few clients can show why there is no weight, so a cause that lasts goes to the journal. */
static int open_found(struct scale *scale, int flags)
{
	int error = scale_try_open(scale, flags);

	if (error == -EACCES || error == -EPERM)
		note("cannot open /dev/%s: permission denied; join the group 'scale'", scale->node);
	return error == -ENOENT || error == -ENXIO ? -ENODEV : error;
}

int source_open(struct source *source, struct scale *scale, int flags)
{
	return source_find(source, scale) ?: open_found(scale, flags);
}

/* Needs the lock. */
static int share_file(struct scale *scale, int flags, struct shared_file **shared)
{
	struct shared_file *file;
	int error;

	LIST_FOREACH(file, &shared_files, link)
		if (file->flags == flags && streq(file->scale.node, scale->node))
			break;
	if (!file) {
		error = open_found(scale, flags);
		if (error)
			return error;
		file = must(malloc(sizeof(*file)));
		*file = (struct shared_file){ .scale = *scale, .flags = flags };
		LIST_INSERT_HEAD(&shared_files, file, link);
	}
	file->users++;
	*shared = file;
	return 0;
}

static int call(struct source *source, int flags, unsigned long number, void *argument)
{
	struct shared_file *file;
	struct scale scale;
	int error = source_find(source, &scale);
	bool last;

	if (error)
		return error;
	pthread_mutex_lock(&lock);
	error = share_file(&scale, flags, &file);
	pthread_mutex_unlock(&lock);
	if (error)
		return error;

	error = scale_ioctl(&file->scale, number, argument);

	pthread_mutex_lock(&lock);
	last = !--file->users;
	if (last)
		LIST_REMOVE(file, link);
	pthread_mutex_unlock(&lock);
	if (last) {
		scale_close(&file->scale);
		free(file);
	}
	return error;
}

/* For the tare and zero ioctls. */
int source_command(struct source *source, unsigned long number, struct serscale_tare *request)
{
	return call(source, O_RDWR, number, request);
}

int source_ask(struct source *source, struct serscale_info *info)
{
	return call(source, O_RDONLY, SERSCALE_IOC_INFO, info);
}

/* After a failure the reading has no values. */
int source_read(struct source *source, struct serscale_read *request)
{
	int error = call(source, request->mode == SERSCALE_READ_SALE ? O_RDWR : O_RDONLY,
			 SERSCALE_IOC_READ, request);
	uint32_t flags = request->reading.flags;

	if (error) {
		request->reading = no_reading;
		request->reading.flags = flags;
	}
	return error;
}
