// SPDX-License-Identifier: GPL-2.0
/* Just enough of a scale to keep every user busy. Starting scalesim would double a cycle. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "race.h"

#define STREAM_MS	20
#define NET		"S S " WEIGHT " kg"
#define FULL		"SX S " WEIGHT " kg " WEIGHT " kg 0.000 kg"

enum { KEEPS, STARTS, STOPS };

static const struct {
	const char *command;
	const char *reply;
	int stream;
} replies[] = {
	{ "S",		NET,	STOPS },
	{ "SI",		NET,	STOPS },
	{ "SIR",	NET,	STARTS },
	{ "SIR 100",	NET,	STARTS },
	{ "SX",		FULL,	STOPS },
	{ "SXI",	FULL,	KEEPS },
	{ "SXIR",	FULL,	STARTS },
	{ "C",		"C A",	STOPS },
	{ "T",		"T S 0.000 kg", KEEPS },
	{ "I2",		"I2 A \"Racer 15.000 kg\"", KEEPS },
	{ "1D1=?",	"1D1=0.001", KEEPS },
	{ "SIN,1",	"RIN,1=1", KEEPS },
	{ "SOT,1=1",	"ROT,1=1", KEEPS },
	{ "SOT,1=99",	"ROT,1=1", KEEPS },
};

atomic_bool scale_mute;
static pthread_t thread;
static int master, stop;

static void send_line(const char *text)
{
	char line[64];
	int len = snprintf(line, sizeof(line), "%s\r\n", text);

	/* A port that is full or hung up loses the line, as a wire would. */
	if (!scale_mute && write(master, line, len) < 0 && errno != EAGAIN && errno != EIO)
		err(1, "writing to the pty");
}

static void answer(const char *command, const char **stream)
{
	for (size_t i = 0; i < ARRAY_SIZE(replies); i++) {
		if (strcmp(command, replies[i].command))
			continue;
		if (replies[i].stream != KEEPS)
			*stream = replies[i].stream == STARTS ? replies[i].reply : NULL;
		send_line(replies[i].reply);
		return;
	}
	send_line("ES");
}

static void *serve(void *unused)
{
	struct pollfd fds[] = { { master, POLLIN, 0 }, { stop, POLLIN, 0 } };
	const char *stream = NULL;
	char bytes[256], line[64];
	size_t len = 0;
	ssize_t got;

	while (!fds[1].revents) {
		if (!poll(fds, ARRAY_SIZE(fds), stream ? STREAM_MS : -1)) {
			send_line(stream);
			continue;
		}

		got = read(master, bytes, sizeof(bytes));
		/* While the other end is closed, the master is always ready. */
		if (got < 0 && errno == EIO)
			poll(&fds[1], 1, STREAM_MS);

		for (ssize_t i = 0; i < got; i++) {
			if (bytes[i] == '\n') {
				line[len] = '\0';
				len = 0;
				answer(line, &stream);
			} else if (bytes[i] >= ' ' && len < sizeof(line) - 1) {
				line[len++] = bytes[i];
			}
		}
	}
	return unused;
}

/* Returns the path of the port. */
const char *scale_start(void)
{
	master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
	stop = eventfd(0, EFD_CLOEXEC);
	if (master < 0 || stop < 0 || unlockpt(master) ||
	    pthread_create(&thread, NULL, serve, NULL))
		err(1, "making a pty");
	return ptsname(master);
}

/* Hangs the port up. */
void scale_stop(void)
{
	eventfd_write(stop, 1);
	pthread_join(thread, NULL);
	close(master);
	close(stop);
}
