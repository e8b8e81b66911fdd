// SPDX-License-Identifier: GPL-2.0
/* How long it takes to find a scale: the driver its protocol, and scalectl its speed too. */
#include <fcntl.h>
#include <poll.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "feeder.h"
#include "measures.h"
#include "models.h"
#include "report.h"
#include "wire.h"

/* Those at which scalectl both listens and asks. */
static const int speeds[] = { 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200 };

struct finding {
	int64_t time;
	long frames;	/* that a talker has begun by then; 0 for a polled scale */
};

/* A talker is attached at the worst moment: just after a frame's first byte. */
static struct finding find(const char *protocol, int baud)
{
	struct finding finding = { };
	struct scale scale;
	struct sim sim;
	bool talks = model_start(&sim, protocol, baud);
	int tty = open_raw(sim.port);
	long before = sim_command(&sim, "get tx_frames");
	int64_t start;

	set_speed(tty, baud);
	if (talks) {
		while (sim_command(&sim, "get tx_frames") == before)
			sleep_for(MS);
		tcflush(tty, TCIFLUSH);
		must(poll(&(struct pollfd){ tty, POLLIN, 0 }, 1, -1));
	}

	start = now();
	scale_attach(&scale, tty, "auto");
	model_describe(&scale);
	finding.time = model_await(&scale) - start;
	if (talks)
		finding.frames = sim_command(&sim, "get tx_frames") - before;

	scale_detach(&scale);
	sim_stop(&sim);
	return finding;
}

void measure_first(void)
{
	int64_t times[MAX_PROTOCOLS];
	size_t polled = 0;

	report_heading("From attaching to the first weight, at 9600 baud");
	for (const char * const *name = all_protocols(); *name; name++) {
		struct finding finding = find(*name, 9600);

		if (finding.frames) {
			report_target(strf("%s talks: frames", *name), finding.frames, AT_MOST, 3);
		} else {
			report_figure(strf("%s is polled: s", *name), in_seconds(finding.time));
			times[polled++] = finding.time;
		}
	}
	report_target("the median of the polled: s", in_seconds(percentile(times, polled, 50)),
		      AT_MOST, 1.5);
	report_target("the slowest: s", in_seconds(percentile(times, polled, 100)), AT_MOST, 5);
}

static void run_attach(const char *port)
{
	int status, quiet = open_file("/dev/null", O_WRONLY);
	pid_t pid = spawn((const char *[]){ "scalectl", "attach", port, NULL }, -1, quiet);

	must(waitpid(pid, &status, 0));
	if (status)
		errx(1, "scalectl attach failed");
	close(quiet);
}

static void report_search(const char *protocol, int baud, double target)
{
	struct feeder host;
	struct scale scale;
	int64_t start, took;
	struct sim sim;
	pid_t wire;
	int tty;

	model_start(&sim, protocol, baud);
	feeder_open(&host, protocol);
	/* Or the pty would echo. */
	close(open_raw(host.port));
	tty = open_raw(sim.port);
	wire = wire_start(host.master, tty, baud);
	close(tty);
	scale_expect(&scale, "auto");

	start = now();
	run_attach(host.port);
	took = now() - start;

	if (get_speed(host.master) != baud)
		errx(1, "%s at %d baud was found at %d", protocol, baud, get_speed(host.master));
	scale_identify(&scale);
	model_describe(&scale);
	model_await(&scale);
	report_target(strf("%s, %d baud", protocol, baud), in_seconds(took), AT_MOST, target);

	/* The hang-up detaches the scale. */
	stop(wire);
	feeder_close(&host);
	sim_stop(&sim);
	sleep_for(SECOND);
}

static const char *slowest_polled(int baud)
{
	const char *slowest = NULL;
	int64_t longest = 0;

	for (const char * const *name = all_protocols(); *name; name++) {
		struct finding finding = find(*name, baud);

		if (!finding.frames && finding.time > longest) {
			longest = finding.time;
			slowest = *name;
		}
	}
	report_target(strf("%s, %d baud, with the speed known", slowest, baud), in_seconds(longest),
		      AT_MOST, 5);
	return slowest;
}

void measure_search(void)
{
	const char *polled = NULL;

	report_heading(strf("scalectl attach, for a scale that talks %d times a second: s",
			    TALK_HZ));
	/* At 1200 baud, only a short frame can be sent so often. */
	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++)
		report_search(speeds[i] > 1200 ? "st-gs" : "xk3190", speeds[i], 4);

	report_heading("scalectl attach, for the polled protocol that is found last: s");
	for (size_t i = 0; i < ARRAY_SIZE(speeds); i++) {
		/* On a slow line that is the one with the longest answer, else the most trials. */
		if (!i || speeds[i] == 9600)
			polled = slowest_polled(speeds[i]);
		report_search(polled, speeds[i], 20);
	}
}
