// SPDX-License-Identifier: GPL-2.0
/* What the driver does while nobody listens, with a simulated scale of each protocol. */
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "measures.h"
#include "models.h"
#include "report.h"
#include "util.h"

#define TRACING		"/sys/kernel/tracing/"
#define IDLE_SECONDS	30

static struct sim sims[MAX_PROTOCOLS];
static struct scale scales[MAX_PROTOCOLS];
static unsigned int count;

static void attach(const char *protocol)
{
	model_start(&sims[count], protocol, 0);
	scale_attach(&scales[count], open_raw(sims[count].port), protocol);
	count++;
}

static long bytes_received(void)
{
	long bytes = 0;

	for (unsigned int i = 0; i < count; i++)
		bytes += sim_command(&sims[i], "get rx_bytes");
	return bytes;
}

/* The work item is what names the driver when the timer is that of a delayed work. */
static void trace_wakeups(const char *on)
{
	write_file(TRACING "events/timer/hrtimer_expire_entry/enable", on);
	write_file(TRACING "events/timer/timer_expire_entry/enable", on);
	write_file(TRACING "events/workqueue/workqueue_execute_start/enable", on);
}

/* Counts the driver's timers and work items that run in the next @seconds. */
static long count_wakeups(int seconds)
{
	unsigned long kept, written;
	long wakeups = 0;
	char line[256];
	FILE *trace;

	write_file(TRACING "trace", "");
	trace_wakeups("1");
	sleep_for(seconds * SECOND);
	trace_wakeups("0");

	trace = fopen(TRACING "trace", "r");
	if (!trace)
		err(1, "cannot read the trace");
	while (fgets(line, sizeof(line), trace)) {
		if (sscanf(line, "# entries-in-buffer/entries-written: %lu/%lu", &kept,
			   &written) == 2 && kept != written)
			errx(1, "the trace overflowed");
		wakeups += !!strstr(line, "[serscale]");
	}
	fclose(trace);
	return wakeups;
}

static void report_second_of_listening(void)
{
	long bytes, wakeups;
	struct pollfd files[MAX_PROTOCOLS];

	for (unsigned int i = 0; i < count; i++) {
		files[i] = (struct pollfd){ scale_open(&scales[i], O_RDONLY), POLLIN, 0 };
		if (poll(&files[i], 1, 10000) != 1)
			errx(1, "no reading came from %s", sims[i].port);
	}
	bytes = bytes_received();
	wakeups = count_wakeups(1);
	bytes = bytes_received() - bytes;
	for (unsigned int i = 0; i < count; i++)
		close(files[i].fd);

	if (!bytes || !wakeups)
		errx(1, "the counts of bytes and wake-ups see nothing");
	report_figure("with readers, for 1 s: bytes sent", bytes);
	report_figure("with readers, for 1 s: timers and work items run", wakeups);
}

void measure_idle(void)
{
	long bytes, wakeups;

	count = 0;
	for (const char * const *name = all_protocols(); *name; name++)
		attach(*name);
	report_heading(strf("Idle, with a scale of each of the %u protocols", count));
	/* This proves the counting, and leaves streams that the driver must stop. */
	report_second_of_listening();
	sleep_for(2 * SECOND);

	bytes = bytes_received();
	wakeups = count_wakeups(IDLE_SECONDS);
	report_target(strf("with none, for %d s: bytes sent", IDLE_SECONDS),
		      bytes_received() - bytes, AT_MOST, 0);
	report_target(strf("with none, for %d s: timers and work items run", IDLE_SECONDS),
		      wakeups, AT_MOST, 0);

	for (unsigned int i = 0; i < count; i++) {
		scale_detach(&scales[i]);
		sim_stop(&sims[i]);
	}
}
