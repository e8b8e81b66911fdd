// SPDX-License-Identifier: GPL-2.0
/* Finds scales and reads them through libiio, and opens /dev/scaleN for the ioctls. */
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <iio.h>

#include "args.h"
#include "scale.h"

/* libiio waits 5 s for iiod. */
#define IIOD_PATIENCE_MS	4900

/* libiio writes its own complaints, some with a server's text in them, to standard error. */
static void hush(bool quiet)
{
	static int saved = -1, null;

	if (saved < 0) {
		saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
		null = open("/dev/null", O_WRONLY | O_CLOEXEC);
	}
	dup2(quiet ? null : saved, STDERR_FILENO);
}

static struct iio_context *open_context(void)
{
	struct iio_context *context = NULL;
	const char *uri = option("uri");
	int error = 0;

	/* A local scan fails if any IIO device goes away during it. */
	for (int tries = uri ? 1 : 5; !context && tries; tries--) {
		if (!uri && access(IIO_DIR, F_OK))
			return NULL;
		hush(true);
		context = iio_create_context_from_uri(uri ?: "local:");
		error = errno > 0 ? errno : EIO;
		hush(false);
	}
	if (!context && uri)
		fail(error, "cannot reach %s: %s; check that the URI is like ip:HOST and that "
		     "iiod runs there", uri, strerror(error));
	if (!context)
		fail_system(error, "list the IIO devices");
	return context;
}

/* Returns the last part of the first path that fits @pattern and, if given, leads to @target. */
static char *find_file(char *pattern, const char *target)
{
	char *name = NULL, real[PATH_MAX];
	glob_t found;

	if (!glob(pattern, 0, NULL, &found)) {
		for (char **path = found.gl_pathv; *path && !name; path++)
			if (!target || (realpath(*path, real) && streq(real, target)))
				name = format("%s", basename(*path));
		globfree(&found);
	}
	free(pattern);
	return name;
}

/* Scans afresh at each call. Returns how many there are. */
int scales_find(struct scale **scales)
{
	struct iio_context *context = open_context();
	unsigned int devices = context ? iio_context_get_devices_count(context) : 0;
	int count = 0;

	*scales = must(calloc(devices + 1, sizeof(**scales)));
	for (unsigned int i = 0; i < devices; i++) {
		struct scale scale = { .iio = iio_context_get_device(context, i), .fd = -1 };

		if (!streq(iio_device_get_name(scale.iio) ?: "", "serscale"))
			continue;
		scale.id = harmless(format("%s", iio_device_get_id(scale.iio)));
		scale.tty = scale_text(&scale, "tty");
		if (!option("uri")) {
			scale.node = find_file(format(IIO_DIR "/%s/scale/*", scale.id), NULL);
			/* It is half attached, or half gone. */
			if (!scale.node)
				continue;
			scale.name = find_file(format(BY_NAME_DIR "/*"),
					       format("/dev/%s", scale.node));
		}
		if (*scale.tty)
			(*scales)[count++] = scale;
	}
	return count;
}

static bool is_on_tty(const struct scale *scale, const char *tty)
{
	return streq(scale->tty, tty);
}

static bool is_named(const struct scale *scale, const char *name)
{
	return scale->name && streq(scale->name, name);
}

static bool is_called(const struct scale *scale, const char *wanted)
{
	const char *const names[] = { scale->node, scale->id, scale->tty, scale->name };
	char real[PATH_MAX];

	if (scale->node && strchr(wanted, '/') && realpath(wanted, real))
		wanted = skip_prefix(real, "/sys/") ? basename(real) : real;
	wanted = skip_prefix(wanted, "/dev/") ?: wanted;
	for_each(name, names)
		if (*name && streq(*name, wanted))
			return true;
	return false;
}

static struct scale *search(bool (*fits)(const struct scale *, const char *), const char *wanted)
{
	struct scale *scales;
	int count = scales_find(&scales);

	for (int i = 0; i < count; i++)
		if (fits(&scales[i], wanted))
			return &scales[i];
	return NULL;
}

struct scale *scale_on_tty(const char *tty)
{
	return search(is_on_tty, tty);
}

struct scale *scale_named(const char *name)
{
	return search(is_named, name);
}

/* By anything that -d takes. */
struct scale *scale_find(const char *wanted)
{
	return search(is_called, wanted);
}

struct scale *scale_called(const char *wanted)
{
	struct scale *scale = scale_find(wanted);

	if (!scale)
		fail(ENODEV, "no attached scale is called '%s'; see 'scalectl list'", wanted);
	return scale;
}

/* The scale that -d names, or the only one. */
struct scale *scale_chosen(void)
{
	struct scale *scales;
	int count;

	if (option("device"))
		return scale_called(option("device"));
	count = scales_find(&scales);
	if (!count && option("uri"))
		fail(ENODEV, "%s has no scale; attach one there, then restart iiod", option("uri"));
	if (!count)
		fail(ENODEV, "no scale is attached; run 'scalectl attach PORT', or 'doctor'");
	if (count > 1)
		fail(EINVAL, "there are %d scales; choose one from 'scalectl list' with -d", count);
	return scales;
}

int scale_try_open(struct scale *scale, int flags)
{
	if (!scale->node)
		return -EREMOTE;
	scale->fd = open(format("/dev/%s", scale->node), flags | O_CLOEXEC);
	return scale->fd < 0 ? -errno : 0;
}

/* Opens the chosen scale for ioctls. */
struct scale *scale_open(int flags)
{
	struct scale *scale = scale_chosen();
	int error = scale_try_open(scale, flags);

	if (error == -EREMOTE)
		fail(EOPNOTSUPP, "iiod cannot carry this; run it on the scale's own machine");
	if (error == -EBUSY)
		fail(EBUSY, "too many files are open on /dev/%s; end a program that uses it",
		     scale->node);
	if (error)
		fail_scale(-error, "open /dev/%s", scale->node);
	catch_interrupts();
	return scale;
}

int scale_ioctl(struct scale *scale, unsigned long request, void *argument)
{
	return ioctl(scale->fd, request, argument) < 0 ? -errno : 0;
}

void scale_do(struct scale *scale, unsigned long request, void *argument, const char *doing)
{
	int error = scale_ioctl(scale, request, argument);

	if (error)
		fail_scale(-error, "%s", doing);
}

static int libiio_get(struct scale *scale, const char *file, char value[VALUE_SIZE])
{
	struct iio_channel *channel = NULL;
	int64_t start = now_ms();
	const char *attribute;
	ssize_t length;

	if (iio_device_identify_filename(scale->iio, file, &channel, &attribute))
		return -ENOENT;
	memset(value, 0, VALUE_SIZE);
	hush(true);
	length = channel ? iio_channel_attr_read(channel, attribute, value, VALUE_SIZE - 1) :
			   iio_device_attr_read(scale->iio, attribute, value, VALUE_SIZE - 1);
	hush(false);

	/* Callers must give up: a late answer would be taken for the next one, an old weight. */
	if (option("uri") && length < 0 &&
	    (now_ms() - start >= IIOD_PATIENCE_MS || length == -EPIPE))
		return -ECONNRESET;
	if (length == -ENOENT)
		return -ENODEV;
	return length < 0 ? (length < -4095 ? -EBADMSG : length) : 0;
}

static void path_of(const struct scale *scale, const char *file, char path[PATH_MAX])
{
	snprintf(path, PATH_MAX, IIO_DIR "/%s/%s", scale->id, file);
}

/* Reads a file of the IIO device. libiio does not know those in directories. */
int scale_get(struct scale *scale, const char *file, char value[VALUE_SIZE])
{
	char path[PATH_MAX];
	int error;

	path_of(scale, file, path);
	if (scale->node && strchr(file, '/'))
		error = file_read(path, value, VALUE_SIZE);
	else
		error = libiio_get(scale, file, value);
	if (error)
		*value = '\0';
	value[strcspn(value, "\n")] = '\0';
	harmless(value);
	return error;
}

/* The same, for where a failure may read as empty. */
char *scale_text(struct scale *scale, const char *file)
{
	char value[VALUE_SIZE];

	if (scale_get(scale, file, value) == -ECONNRESET)
		fail_scale(ECONNRESET, "get %s", file);
	return format("%s", value);
}

int scale_set(struct scale *scale, const char *file, const char *value)
{
	char path[PATH_MAX];

	path_of(scale, file, path);
	return file_write(path, format("%s\n", value));
}

void scale_must_set(struct scale *scale, const char *file, const char *value)
{
	int error = scale_set(scale, file, value);

	if (error)
		fail_scale(-error, "set %s to '%s'", file, value);
}

bool scale_has(struct scale *scale, const char *file)
{
	struct iio_channel *channel;
	char path[PATH_MAX];
	const char *name;

	path_of(scale, file, path);
	if (scale->node && strchr(file, '/'))
		return !access(path, F_OK);
	return !iio_device_identify_filename(scale->iio, file, &channel, &name);
}

/* Returns whether a protocol is known by the time that detection should have taken. */
bool scale_await_detection(struct scale *scale)
{
	int64_t deadline = now_ms() + DETECTION_MS;
	char protocol[VALUE_SIZE];

	while (!scale_get(scale, "protocol", protocol) && !interrupted) {
		if (!streq(protocol, "auto"))
			return true;
		if (now_ms() > deadline)
			break;
		sleep_ms(50);
	}
	return false;
}
