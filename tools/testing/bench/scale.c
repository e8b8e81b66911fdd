// SPDX-License-Identifier: GPL-2.0
/* Attaching the driver, and reaching its files. */
#include <fcntl.h>
#include <linux/serscale.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "scale.h"
#include "util.h"

#define SERSCALE_LDISC	29

int open_raw(const char *port)
{
	int tty = open_file(port, O_RDWR);
	struct termios t;

	must(tcgetattr(tty, &t));
	cfmakeraw(&t);
	must(tcsetattr(tty, TCSAFLUSH, &t));
	return tty;
}

/* For the next scale to be attached. There is one at a time, so it gets the first free number. */
void scale_expect(struct scale *scale, const char *protocol)
{
	scale->number = 0;
	while (!access(strf("/dev/scale%u", scale->number), F_OK))
		scale->number++;
	write_file("/sys/module/serscale/parameters/protocol", protocol);
}

/* Finds its files, once it is attached. */
void scale_identify(struct scale *scale)
{
	struct serscale_info info = { };
	int fd = scale_open(scale, O_RDONLY);

	must(ioctl(fd, SERSCALE_IOC_INFO, &info));
	scale->iio = info.iio_id;
	close(fd);
}

/* Takes @tty over. */
void scale_attach(struct scale *scale, int tty, const char *protocol)
{
	int ldisc = SERSCALE_LDISC;

	scale->tty = tty;
	scale_expect(scale, protocol);
	must(ioctl(tty, TIOCSETD, &ldisc));
	scale_identify(scale);
}

void scale_detach(struct scale *scale)
{
	int ldisc = N_TTY;

	must(ioctl(scale->tty, TIOCSETD, &ldisc));
	close(scale->tty);
}

const char *scale_file(const struct scale *scale, const char *name)
{
	return strf("/sys/bus/iio/devices/iio:device%u/%s", scale->iio, name);
}

void scale_set(const struct scale *scale, const char *name, const char *value)
{
	write_file(scale_file(scale, name), value);
}

/* Gives the file's first line. */
void scale_get(const struct scale *scale, const char *name, char *value, size_t size)
{
	int fd = open_file(scale_file(scale, name), O_RDONLY);

	value[must(read(fd, value, size - 1))] = '\0';
	value[strcspn(value, "\n")] = '\0';
	close(fd);
}

int scale_open(const struct scale *scale, int flags)
{
	return open_file(strf("/dev/scale%u", scale->number), flags);
}

/* Each sample is the net weight, the status and the time. */
int scale_open_buffer(const struct scale *scale)
{
	scale_set(scale, "scan_elements/in_count0_en", "1");
	scale_set(scale, "scan_elements/in_count3_en", "1");
	scale_set(scale, "scan_elements/in_timestamp_en", "1");
	scale_set(scale, "buffer/enable", "1");
	return open_file(strf("/dev/iio:device%u", scale->iio), O_RDONLY);
}
