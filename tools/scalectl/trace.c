// SPDX-License-Identifier: GPL-2.0
/* scalectl trace: the driver's tracepoints, in the form that scalesim --replay reads. */
#include <fcntl.h>
#include <poll.h>
#include <regex.h>
#include <sys/stat.h>
#include <unistd.h>

#include "args.h"
#include "scale.h"
#include "verbs.h"

#define TRACEFS	"/sys/kernel/tracing"
#define EVENT	"([0-9]+)\\.([0-9]{6}): serscale_(rx|tx): %s ([0-9a-fA-F]+)$"

/* A private instance leaves other people's tracing alone. */
static char *instance;
static FILE *events;

static void remove_instance(void)
{
	if (events)
		fclose(events);
	rmdir(instance);
}

static void configure(const char *file, const char *value)
{
	int error = file_write(format("%s/%s", instance, file), value);

	if (error)
		fail_system(-error, "write %s/%s", instance, file);
}

static void start_tracing(void)
{
	int fd;

	instance = format(TRACEFS "/instances/scalectl-%d", getpid());
	if (mkdir(instance, 0700)) {
		if (errno != ENOENT)
			fail_system(errno, "start tracing");
		fail(ENOENT, "tracefs is not mounted; run 'mount -t tracefs nodev " TRACEFS "'");
	}
	atexit(remove_instance);

	/* The default clock differs between CPUs, which could put a reply before its command. */
	configure("trace_clock", "mono");
	configure("events/serscale/serscale_rx/enable", "1");
	configure("events/serscale/serscale_tx/enable", "1");
	fd = open(format("%s/trace_pipe", instance), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	if (fd < 0)
		fail_system(errno, "open %s/trace_pipe", instance);
	events = must(fdopen(fd, "r"));
}

static void print_chunk(char *line, const regex_t *pattern)
{
	static long long first_us = -1, last_us;
	regmatch_t part[5];
	long long us;
	char *text;
	int length;

	if (strstr(line, "[LOST "))
		puts("# the kernel dropped traffic here");
	if (regexec(pattern, line, ARRAY_SIZE(part), part, 0))
		return;
	us = atoll(line + part[1].rm_so) * 1000000 + atoll(line + part[2].rm_so);
	last_us = us > last_us ? us : last_us;
	first_us = first_us < 0 ? us : first_us;
	us = last_us - first_us;

	length = unhex(line + part[4].rm_so);
	if (length < 0)
		return;
	text = escape(line + part[4].rm_so, length, "");
	printf("%lld.%06lld %.2s \"%s\"\n", us / 1000000, us % 1000000, line + part[3].rm_so, text);
	free(text);
}

static void print_pending(const regex_t *pattern)
{
	static char *line;
	static size_t size;

	while (getline(&line, &size, events) > 0)
		print_chunk(trim(line), pattern);
	clearerr(events);
	flush_output();
}

/* Returns false once the scale is gone. */
static bool pause_briefly(struct scale *scale)
{
	struct pollfd ready = { .fd = scale->fd, .events = option("read") ? POLLIN : 0 };
	struct serscale_reading discarded[16];

	/* Not a poll() of trace_pipe, which some kernels wake only when it is half full. */
	if (poll(&ready, 1, 100) > 0 && ready.revents == POLLIN)
		return read(scale->fd, discarded, sizeof(discarded)) > 0;
	return !ready.revents;
}

void verb_trace(int argc __maybe_unused, char **argv __maybe_unused)
{
	uint32_t duration_ms = option_ms("duration");
	struct scale *scale;
	regex_t pattern;
	int64_t end_ms;
	bool going;

	if (json_output)
		fail_usage("a trace is not JSON; leave out --json");
	scale = scale_open(O_RDONLY);
	if (regcomp(&pattern, format(EVENT, scale->node), REG_EXTENDED))
		must(NULL);
	start_tracing();
	printf("serscale-trace 1\n# %s on %s, protocol %s, parity %s\n", scale->node, scale->tty,
	       scale_text(scale, "protocol"), scale_text(scale, "parity"));
	flush_output();

	end_ms = duration_ms ? now_ms() + duration_ms : INT64_MAX;
	do {
		going = !interrupted && now_ms() < end_ms && pause_briefly(scale);
		print_pending(&pattern);
	} while (going);
}
