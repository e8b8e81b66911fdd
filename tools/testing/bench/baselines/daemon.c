// SPDX-License-Identifier: GPL-2.0
/*
 * The daemon baseline: baseline-daemon PORT SOCKET
 *
 * Parses the frames of an st-gs or CSCP scale, and sends a binary record of each
 * to every client of a Unix socket. A frame costs one epoll_wait(), one read()
 * and a send() for each client. It prints a line when it is ready.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "record.h"

#define MAX_CLIENTS	64
#define MAX_DIGITS	9

static int clients[MAX_CLIENTS];
static unsigned int client_count;

static bool take(const char **text, const char *word)
{
	size_t len = strlen(word);

	if (strncmp(*text, word, len))
		return false;
	*text += len;
	return true;
}

static void skip_spaces(const char **text)
{
	while (**text == ' ')
		++*text;
}

static bool take_mass(const char **text, int64_t *ug)
{
	int64_t value = 0, divisor = 1;
	bool negative, point = false;
	unsigned int digits = 0;

	skip_spaces(text);
	negative = take(text, "-");
	if (negative || take(text, "+"))
		skip_spaces(text);

	for (; digits <= MAX_DIGITS; ++*text) {
		if (**text >= '0' && **text <= '9') {
			value = value * 10 + (**text - '0');
			divisor *= point ? 10 : 1;
			digits++;
		} else if (**text == '.' && !point) {
			point = true;
		} else {
			break;
		}
	}
	if (!digits || digits > MAX_DIGITS)
		return false;

	skip_spaces(text);
	if (take(text, "kg"))
		value *= 1000000000;
	else if (take(text, "g"))
		value *= 1000000;
	else if (take(text, "lb"))
		value *= 453592370;
	else
		return false;

	*ug = (negative ? -value : value) / divisor;
	return true;
}

static bool parse(const char *text, struct daemon_record *r)
{
	r->stable = take(&text, "ST,GS,");
	if (r->stable || take(&text, "US,GS,")) {
		if (!take_mass(&text, &r->net_ug))
			return false;
		r->gross_ug = r->net_ug;
		return *text == '\r';
	}

	r->stable = take(&text, "SX S");
	return (r->stable || take(&text, "SX D")) && take_mass(&text, &r->gross_ug) &&
	       take_mass(&text, &r->net_ug) && take_mass(&text, &r->tare_ug) && *text == '\r';
}

/* A slow client misses the record, and one that has gone is dropped. */
static void publish(const char *line)
{
	struct daemon_record r = { };
	struct timespec t;

	if (!parse(line, &r))
		return;
	clock_gettime(CLOCK_MONOTONIC, &t);
	r.timestamp_ns = t.tv_sec * 1000000000LL + t.tv_nsec;

	for (unsigned int i = client_count; i--; ) {
		if (send(clients[i], &r, sizeof(r), MSG_NOSIGNAL) < 0 && errno != EAGAIN) {
			close(clients[i]);
			clients[i] = clients[--client_count];
		}
	}
}

static void read_port(int port)
{
	static char buf[512];
	static size_t len;
	ssize_t got = read(port, buf + len, sizeof(buf) - len);
	char *line = buf, *end;

	if (got <= 0)
		errx(1, "the port is gone");
	len += got;

	while ((end = memchr(line, '\n', buf + len - line))) {
		publish(line);
		line = end + 1;
	}
	len = (buf + len - line) % sizeof(buf);
	memmove(buf, line, len);
}

static void accept_client(int listener)
{
	int client = accept4(listener, NULL, NULL, SOCK_NONBLOCK);

	if (client >= 0 && client_count < MAX_CLIENTS)
		clients[client_count++] = client;
	else if (client >= 0)
		close(client);
}

static int open_port(const char *path)
{
	int port = open(path, O_RDWR | O_NOCTTY);
	struct termios t;

	if (port < 0 || tcgetattr(port, &t))
		err(1, "cannot open %s", path);
	cfmakeraw(&t);
	if (tcsetattr(port, TCSAFLUSH, &t))
		err(1, "cannot set up %s", path);
	return port;
}

static int listen_at(const char *path)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	int listener = socket(AF_UNIX, SOCK_SEQPACKET, 0);

	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path);
	if (listener < 0 || bind(listener, (struct sockaddr *)&address, sizeof(address)) ||
	    listen(listener, MAX_CLIENTS))
		err(1, "cannot listen at %s", path);
	return listener;
}

static int watch(int epoll, int fd)
{
	struct epoll_event event = { .events = EPOLLIN, .data.fd = fd };

	if (epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event))
		err(1, "epoll_ctl");
	return fd;
}

int main(int argc, char **argv)
{
	int epoll = epoll_create1(0), port, listener;
	struct epoll_event event;

	if (argc != 3)
		errx(2, "usage: baseline-daemon PORT SOCKET");
	port = watch(epoll, open_port(argv[1]));
	listener = watch(epoll, listen_at(argv[2]));
	puts("ready");
	fflush(stdout);

	while (epoll_wait(epoll, &event, 1, -1) == 1) {
		if (event.data.fd == port)
			read_port(port);
		else
			accept_client(listener);
	}
	err(1, "epoll_wait");
}
