// SPDX-License-Identifier: GPL-2.0
/* The applications. All but the pyserial baseline are the same loop on another file. */
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "reader.h"

#define SOCKET_PATH	"/tmp/baseline-daemon.socket"

const char * const way_names[WAYS] = {
	[BY_TTY]	= "floor",
	[BY_DAEMON]	= "daemon",
	[BY_PYSERIAL]	= "pyserial",
	[BY_BUFFER]	= "IIO buffer",
	[BY_CDEV]	= "/dev/scaleN",
};

static pid_t start_baseline(const char *const argv[], int input)
{
	int ready[2];
	char line[16];
	pid_t pid;

	must(pipe2(ready, O_CLOEXEC));
	pid = spawn(argv, input, ready[1]);
	close(ready[1]);
	if (read(ready[0], line, sizeof(line)) <= 0)
		errx(1, "%s did not start", argv[0]);
	close(ready[0]);
	return pid;
}

static int connect_to_daemon(void)
{
	struct sockaddr_un address = { AF_UNIX, SOCKET_PATH };
	int fd = must(socket(AF_UNIX, SOCK_SEQPACKET, 0));

	must(connect(fd, (struct sockaddr *)&address, sizeof(address)));
	return fd;
}

/* Takes @fd over. */
static pid_t start_reader(int fd, struct mailbox *box, size_t size)
{
	pid_t pid = fork_child();

	if (pid) {
		close(fd);
		return pid;
	}

	for (;;) {
		box->len = must(read(fd, box->bytes, size));
		box->time = now();
		__atomic_store_n(&box->count, box->count + 1, __ATOMIC_RELEASE);
	}
}

/* @request is what the pyserial baseline asks for a weight with, or empty. */
void readers_start(struct readers *readers, enum way way, unsigned int count, const char *port,
		   const char *protocol, const char *request)
{
	const char *daemon[] = { "baseline-daemon", port, SOCKET_PATH, NULL };
	const char *poller[] = { "poller.py", port, request, NULL };
	int memory = must(memfd_create("mailboxes", MFD_CLOEXEC));
	size_t size = count * sizeof(struct mailbox);

	*readers = (struct readers){ .way = way, .count = count };
	must(ftruncate(memory, size));
	readers->boxes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, memory, 0);
	if (readers->boxes == MAP_FAILED)
		err(1, "mmap");

	if (way == BY_BUFFER || way == BY_CDEV)
		scale_attach(&readers->scale, open_raw(port), protocol);
	if (way == BY_DAEMON)
		readers->daemon = start_baseline(daemon, -1);

	for (unsigned int i = 0; i < count; i++) {
		struct mailbox *box = &readers->boxes[i];
		pid_t *pid = &readers->pids[i];

		if (way == BY_TTY)
			*pid = start_reader(open_raw(port), box, sizeof(box->bytes));
		else if (way == BY_DAEMON)
			*pid = start_reader(connect_to_daemon(), box, sizeof(box->record));
		else if (way == BY_BUFFER)
			*pid = start_reader(scale_open_buffer(&readers->scale), box,
					    3 * sizeof(int64_t));
		else if (way == BY_CDEV)
			*pid = start_reader(scale_open(&readers->scale, O_RDONLY), box,
					    sizeof(box->reading));
		else
			*pid = start_baseline(poller, memory);
	}
	close(memory);

	/* Until they are all blocked. */
	sleep_for(10 * MS);
}

void readers_stop(struct readers *readers)
{
	for (unsigned int i = 0; i < readers->count; i++)
		stop(readers->pids[i]);
	if (readers->way == BY_BUFFER || readers->way == BY_CDEV)
		scale_detach(&readers->scale);
	if (readers->way == BY_DAEMON) {
		stop(readers->daemon);
		unlink(SOCKET_PATH);
	}
	munmap(readers->boxes, readers->count * sizeof(struct mailbox));
}

/* Whether every one has had @count readings. */
bool readers_reached(const struct readers *readers, int64_t count)
{
	for (unsigned int i = 0; i < readers->count; i++)
		if (__atomic_load_n(&readers->boxes[i].count, __ATOMIC_ACQUIRE) < count)
			return false;
	return true;
}

/* The last net weight of reader @i, in micrograms. The floor has only bytes. */
int64_t readers_weight(const struct readers *readers, unsigned int i)
{
	const struct mailbox *box = &readers->boxes[i];

	if (readers->way == BY_CDEV)
		return box->reading.net_ug;
	return readers->way == BY_DAEMON ? box->record.net_ug : box->ug;
}
