// SPDX-License-Identifier: GPL-2.0
/* One user for each way into the driver. Any call may fail, but none may give a wrong weight. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/iio/events.h>
#include <linux/serscale.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "race.h"

#define RECORDS		4
#define INPUT1_LINE	0
#define OUTPUT1_LINE	6

#define FD		__attribute__((cleanup(close_fd))) int

static void close_fd(int *fd)
{
	if (*fd >= 0)
		close(*fd);
}

/* A device that is gone keeps its number while it is open, so its successor gets the next. */
static int open_numbered(const char *prefix, const char *suffix, int flags)
{
	char path[128];
	int fd = -1;

	for (int number = 0; number < 2 && fd < 0; number++) {
		snprintf(path, sizeof(path), "%s%d%s", prefix, number, suffix);
		fd = open(path, flags | O_CLOEXEC);
		if (fd < 0 && errno != ENOENT)
			break;
	}
	return fd;
}

static int open_file(const char *name, int flags)
{
	char suffix[64];

	snprintf(suffix, sizeof(suffix), "/%s", name);
	return open_numbered("/sys/bus/iio/devices/iio:device", suffix, flags);
}

int write_file(const char *name, const char *text)
{
	FD fd = open_file(name, O_WRONLY);

	return fd < 0 || write(fd, text, strlen(text)) < 0 ? errno : 0;
}

/* If the file can be read, it must start with @expected. */
static int read_file(const char *name, const char *expected)
{
	FD fd = open_file(name, O_RDONLY);
	char text[128] = "";

	if (fd < 0 || read(fd, text, sizeof(text) - 1) < 0)
		return errno;
	if (strncmp(text, expected, strlen(expected)))
		errx(1, "%s is \"%s\", not \"%s\"", name, text, expected);
	return 0;
}

static int served(struct user *user, int error)
{
	user->served += !error;
	return error;
}

static int weighed(struct user *user, long long micrograms)
{
	if (micrograms != WEIGHT_UG)
		errx(1, "%s got %lld ug", user->name, micrograms);
	return served(user, 0);
}

static unsigned int choose(struct user *user, unsigned int count)
{
	return rand_r(&user->seed) % count;
}

static int read_records(struct user *user)
{
	FD fd = open_numbered("/dev/scale", "", O_RDONLY);
	struct serscale_reading record;

	for (int i = 0; i < RECORDS; i++) {
		if (fd < 0 || read(fd, &record, sizeof(record)) < 0)
			return errno;
		weighed(user, record.net_ug);
	}
	return 0;
}

static int poll_records(struct user *user)
{
	FD fd = open_numbered("/dev/scale", "", O_RDONLY | O_NONBLOCK);
	struct pollfd wanted = { fd, POLLIN | POLLPRI, 0 };
	struct serscale_reading record;

	if (fd < 0 || poll(&wanted, 1, -1) < 0 || read(fd, &record, sizeof(record)) < 0)
		return errno;
	return weighed(user, record.net_ug);
}

static int read_by_ioctl(struct user *user)
{
	struct serscale_read arg = { .mode = choose(user, SERSCALE_READ_BY_SCALE + 1) };
	FD fd = open_numbered("/dev/scale", "", O_RDONLY);

	if (fd < 0 || ioctl(fd, SERSCALE_IOC_READ, &arg))
		return errno;
	return weighed(user, arg.reading.net_ug);
}

static int tare(struct user *user)
{
	FD fd = open_numbered("/dev/scale", "", O_RDWR);
	struct serscale_setting setting = { 0 };
	struct serscale_tare arg = { 0 };

	if (fd < 0 || ioctl(fd, SERSCALE_IOC_TARE, &arg))
		return errno;
	served(user, 0);
	return ioctl(fd, SERSCALE_IOC_SETTING_INFO, &setting) ? errno : 0;
}

static int read_sysfs(struct user *user)
{
	static const char * const files[][2] = {
		{ "weight", WEIGHT " kg stable" }, { "in_count0_input", WEIGHT },
		{ "model", "Racer" }, { "state", "" }, { "statistics/frames", "" },
	};
	const char * const *file = files[choose(user, ARRAY_SIZE(files))];

	return served(user, read_file(file[0], file[1]));
}

static int use_parameters(struct user *user)
{
	return served(user, choose(user, 2) ? read_file("io/input1", "1") :
					      write_file("io/output1", "1"));
}

static int use_gpio(struct user *user)
{
	FD chip = open_numbered("/dev/gpiochip", "", O_RDWR);
	struct gpio_v2_line_values values = { .mask = 1 };
	bool output = choose(user, 2);
	struct gpio_v2_line_request request = {
		.offsets = { output ? OUTPUT1_LINE : INPUT1_LINE },
		.num_lines = 1,
		.config.flags = output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT,
		.config.num_attrs = output,
	};

	if (output)
		request.config.attrs[0] = (struct gpio_v2_line_config_attribute){
			{ .id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = 1 }, .mask = 1
		};
	if (chip < 0 || ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		return errno;

	FD line = request.fd;

	if (ioctl(line, GPIO_V2_LINE_GET_VALUES_IOCTL, &values))
		return errno;
	if (values.bits != 1)
		errx(1, "a GPIO line that is high reads as low");
	return served(user, 0);
}

static int read_buffer(struct user *user)
{
	FD fd = open_numbered("/dev/iio:device", "", O_RDONLY);
	int error = fd < 0 ? errno : 0;
	long long sample;
	ssize_t got;

	error = error ?: write_file("buffer/enable", "0");
	error = error ?: write_file("scan_elements/in_count0_en", "1");
	error = error ?: write_file("buffer/enable", "1");
	for (int i = 0; i < RECORDS && !error; i++) {
		got = read(fd, &sample, sizeof(sample));
		error = got < 0 ? errno : !got ? ENODEV : weighed(user, sample);
	}
	return error ?: write_file("buffer/enable", "0");
}

/* The status never changes, so a read ends only when the scale goes. */
static int wait_for_event(struct user *user)
{
	struct iio_event_data event;
	FD events = -1;

	{
		FD fd = open_numbered("/dev/iio:device", "", O_RDONLY);

		if (fd < 0 || ioctl(fd, IIO_GET_EVENT_FD_IOCTL, &events))
			return errno;
	}
	return served(user, write_file("events/in_count3_change_en", "1")) ?:
	       read(events, &event, sizeof(event)) < 0 ? errno : 0;
}

/* Only one file at a time can have the IIO device open. */
static int use_iio(struct user *user)
{
	return choose(user, 4) || !user->served ? read_buffer(user) : wait_for_event(user);
}

static int configure(struct user *user)
{
	static const char * const writes[][2] = {
		{ "streaming", "0" }, { "streaming", "1" }, { "reading_mode", "net" },
		{ "max_age_ms", "0" }, { "default_unit", "kg" }, { "container_tare", "0" },
		{ "events/in_count0_thresh_rising_en", "1" },
		{ "events/in_count0_thresh_rising_en", "0" },
	};
	const char * const *write = writes[choose(user, ARRAY_SIZE(writes))];

	return served(user, write_file(write[0], write[1]));
}

static int change_protocol(struct user *user)
{
	static const char * const names[] = { "cscp", "kcp", "sics", "auto" };

	/* Some scales must keep theirs, or the other users would hardly be served. */
	if (choose(user, 2))
		return 0;
	return served(user, write_file("protocol", names[choose(user, ARRAY_SIZE(names))]));
}

#define USER(function, pause)	{ .name = #function, .pass = (function), .pause_ms = (pause) }

struct user users[] = {
	USER(read_records, 40),
	USER(poll_records, 40),
	USER(read_by_ioctl, 40),
	USER(tare, 40),
	USER(read_sysfs, 40),
	USER(use_parameters, 40),
	USER(use_gpio, 40),
	USER(use_iio, 40),
	USER(configure, 80),
	USER(change_protocol, 400),
	{ 0 }
};
