// SPDX-License-Identifier: GPL-2.0
/* Speeds, which a pty only remembers: here they garble what passes between two that differ. */
#include <asm/termbits.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "util.h"
#include "wire.h"

void set_speed(int tty, int baud)
{
	struct termios2 t;

	must(ioctl(tty, TCGETS2, &t));
	t.c_cflag = (t.c_cflag & ~(CBAUD | CIBAUD)) | BOTHER;
	t.c_ospeed = baud;
	must(ioctl(tty, TCSETS2, &t));
}

int get_speed(int tty)
{
	struct termios2 t;

	must(ioctl(tty, TCGETS2, &t));
	return t.c_ospeed;
}

/* The level of a line that carries @bytes and is then idle, @time bits after they began. */
static bool level(const uint8_t *bytes, size_t len, double time)
{
	size_t i = time / BITS_PER_BYTE, bit = (size_t)time % BITS_PER_BYTE;

	return i >= len || (0x200 | bytes[i] << 1) >> bit & 1;
}

/* Passes on what a UART would receive whose bit is @ratio times as long as the sender's. */
static void pass(int from, int to, double ratio)
{
	uint8_t sent[256], seen[sizeof(sent) * BITS_PER_BYTE / 2];
	ssize_t len = read(from, sent, sizeof(sent));
	size_t count = 0;

	/* Nobody has the other end open. */
	if (len <= 0) {
		sleep_for(MS);
		return;
	}

	for (int edge = 0; edge < len * BITS_PER_BYTE; edge++) {
		uint8_t byte = 0;

		if (level(sent, len, edge) || (edge && !level(sent, len, edge - 1)) ||
		    level(sent, len, edge + ratio / 2))
			continue;
		for (int bit = 0; bit < 8; bit++)
			byte |= level(sent, len, edge + (bit + 1.5) * ratio) << bit;
		seen[count++] = byte;
		edge += (BITS_PER_BYTE - 0.5) * ratio;
	}
	must(write(to, seen, count));
}

/* Joins the master of the host's pty to a scale at @baud, until the process is stopped. */
pid_t wire_start(int host, int scale, int baud)
{
	struct pollfd ends[] = { { host, POLLIN, 0 }, { scale, POLLIN, 0 } };
	pid_t pid = fork_child();

	while (!pid) {
		must(poll(ends, ARRAY_SIZE(ends), -1));
		if (ends[0].revents)
			pass(host, scale, (double)get_speed(host) / baud);
		if (ends[1].revents)
			pass(scale, host, (double)baud / get_speed(host));
	}
	return pid;
}
