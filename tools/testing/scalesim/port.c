// SPDX-License-Identifier: GPL-2.0
/* The pty or serial port. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "port.h"

int port_fd = -1;
static bool is_pty;
static const char *link_path, *link_target;

static const struct {
	int baud;
	speed_t code;
} speeds[] = {
	{ 300, B300 }, { 600, B600 }, { 1200, B1200 }, { 2400, B2400 }, { 4800, B4800 },
	{ 9600, B9600 }, { 19200, B19200 }, { 38400, B38400 }, { 57600, B57600 },
	{ 115200, B115200 }, { 230400, B230400 },
};

/* Always 8N1: seven bits with a parity made in software are the same on the wire. */
static void make_raw(int fd, const char *path, speed_t speed)
{
	struct termios t;

	if (tcgetattr(fd, &t))
		err(1, "%s is not a serial port", path);
	cfmakeraw(&t);
	t.c_iflag &= ~IXOFF;
	t.c_cflag = (t.c_cflag & ~(CSTOPB | CRTSCTS)) | CLOCAL | CREAD;
	if (speed != B0)
		cfsetspeed(&t, speed);
	if (tcsetattr(fd, TCSANOW, &t))
		err(1, "cannot set up %s", path);
}

const char *port_open_pty(void)
{
	static char path[64];
	int slave;

	port_fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (port_fd < 0 || grantpt(port_fd) || unlockpt(port_fd) ||
	    ptsname_r(port_fd, path, sizeof(path)))
		err(1, "cannot create a pty");
	/* Never closed, so that hosts come and go without a hang-up. */
	slave = open(path, O_RDWR | O_NOCTTY);
	if (slave < 0)
		err(1, "cannot open %s", path);
	make_raw(slave, path, B0);
	is_pty = true;
	return path;
}

void port_open_serial(const char *path, int baud)
{
	speed_t speed = B0;

	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		if (speeds[i].baud == baud)
			speed = speeds[i].code;
	if (baud && speed == B0)
		errx(2, "--baud %d: a serial port needs a standard speed from 300 to 230400", baud);
	port_fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (port_fd < 0)
		err(1, "cannot open %s", path);
	make_raw(port_fd, path, speed);
}

/* Another simulator may have taken the name over since. */
static void remove_link(void)
{
	char target[SCRATCH_SIZE] = "";

	if (readlink(link_path, target, sizeof(target) - 1) > 0 && streq(target, link_target))
		unlink(link_path);
}

void port_link(const char *target, const char *link)
{
	struct stat st;

	if (!lstat(link, &st) && S_ISLNK(st.st_mode))
		unlink(link);
	if (symlink(target, link))
		err(1, "cannot create the link %s", link);
	link_path = link;
	link_target = target;
	atexit(remove_link);
}

const char *port_break(void)
{
	if (is_pty)
		return "a pty cannot carry a break: use --port with a serial port";
	return tcsendbreak(port_fd, 0) ? strerror(errno) : NULL;
}

ssize_t port_read(void *bytes, size_t size)
{
	return read(port_fd, bytes, size);
}

ssize_t port_write(const void *bytes, size_t len)
{
	return write(port_fd, bytes, len);
}
