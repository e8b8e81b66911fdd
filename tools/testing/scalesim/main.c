// SPDX-License-Identifier: GPL-2.0
/* scalesim: a simulated weighing scale. The command line and the event loop. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include "control.h"
#include "device.h"
#include "port.h"
#include "trace.h"

enum {
	OPT_PROTOCOL, OPT_PORT, OPT_LINK, OPT_UNIT, OPT_CAPACITY, OPT_DIVISION, OPT_LOAD,
	OPT_SETTLE, OPT_BAUD, OPT_PARITY, OPT_RESPONSE, OPT_RATE, OPT_VARIANT, OPT_SEED,
	OPT_SCRIPT, OPT_REPLAY, OPT_LOG, OPT_HELP, OPT_VERSION, OPTIONS
};

static struct {
	const char *name, *argument, *help;
	const char *key;	/* that the option sets */
	char *value;
} options[OPTIONS] = {
	[OPT_PROTOCOL]	= { "protocol", "NAME", "the protocol to speak" },
	[OPT_PORT]	= { "port", "DEVICE", "a serial port, in place of a new pty" },
	[OPT_LINK]	= { "link", "PATH", "make a symbolic link to the port" },
	[OPT_UNIT]	= { "unit", "UNIT", "unit of the weights (kg)" },
	[OPT_CAPACITY]	= { "capacity", "N", "largest weight (15)" },
	[OPT_DIVISION]	= { "division", "N", "step of the weight, with its decimals (0.001)" },
	[OPT_LOAD]	= { "load", "N", "load at the start (0)" },
	[OPT_SETTLE]	= { "settle-ms", "N", "time that a load takes to settle (500)",
			    "settle_ms" },
	[OPT_BAUD]	= { "baud", "N", "pace the bytes at this speed (unpaced)", "baud" },
	[OPT_PARITY]	= { "parity", "KIND", "none, even (7E1) or odd (7O1)", "parity" },
	[OPT_RESPONSE]	= { "response-ms", "N", "time before each reply (0)", "response_ms" },
	[OPT_RATE]	= { "rate", "HZ", "frames a second in a stream (10)", "rate" },
	[OPT_VARIANT]	= { "variant", "LIST", "departures from the manual", "variant" },
	[OPT_SEED]	= { "seed", "N", "seed of the random faults (1)", "seed" },
	[OPT_SCRIPT]	= { "script", "FILE", "commands to run before those on standard input" },
	[OPT_REPLAY]	= { "replay", "FILE", "play a trace, in place of a protocol" },
	[OPT_LOG]	= { "log", "FILE", "write the traffic as a trace" },
	[OPT_HELP]	= { "help", NULL, "show this text" },
	[OPT_VERSION]	= { "version", NULL, "show the version" },
};

static sig_atomic_t stopping;	/* set only inside ppoll(), so it needs no qualifier */

static void help(void)
{
	puts("Usage: scalesim --protocol NAME [OPTION]...\n"
	     "Simulates a weighing scale, and prints the path of its port. Then reads commands\n"
	     "such as 'load 1.25', 'get net' and 'quit'. See scalesim(1).\n");
	for (int i = 0; i < OPTIONS; i++)
		printf("  --%-16s %s\n", strf("%s %s", options[i].name, options[i].argument ?: ""),
		       options[i].help);
	puts("\nProtocols:");
	protocols_print();
	exit(0);
}

static void parse_options(int argc, char **argv)
{
	struct option table[OPTIONS + 1] = {};
	int i;

	for (i = 0; i < OPTIONS; i++)
		table[i] = (struct option){ options[i].name, !!options[i].argument, NULL, i };
	while ((i = getopt_long(argc, argv, "h", table, NULL)) >= 0) {
		if (i == OPT_HELP || i == 'h')
			help();
		if (i == OPT_VERSION) {
			puts("scalesim " SERSCALE_VERSION);
			exit(0);
		}
		if (i >= OPTIONS)
			exit(2);
		options[i].value = optarg;
	}
	if (optind < argc)
		errx(2, "unexpected argument '%s': see --help", argv[optind]);
	if (!options[OPT_PROTOCOL].value && !options[OPT_REPLAY].value)
		errx(2, "give --protocol NAME or --replay FILE: see --help");
}

static void apply(const char *what, const char *key, char *value)
{
	const char *cause = key_set(key, value);

	if (cause)
		errx(2, "--%s: %s", what, cause);
}

static char *value_or(int option, const char *preferred, const char *fallback)
{
	return strf("%s", options[option].value ?: preferred ?: fallback);
}

static void build_scale(void)
{
	uint64_t implied;

	if (options[OPT_REPLAY].value) {
		protocol = &replay_protocol;
		replay_load(options[OPT_REPLAY].value);
	} else {
		protocol = protocol_select(options[OPT_PROTOCOL].value);
		if (!protocol)
			errx(2, "unknown protocol '%s': see --help", options[OPT_PROTOCOL].value);
	}
	implied = variants;
	device.platforms = protocol->platforms ?: 1;
	scale_init();
	apply("unit", "unit", value_or(OPT_UNIT, protocol->unit, "kg"));
	apply("capacity and --division", "ranges",
	      strf("%s:%s", value_or(OPT_CAPACITY, protocol->capacity, "15"),
		   value_or(OPT_DIVISION, protocol->division, "0.001")));
	scale_factory_calibration(scale);
	if (protocol->init)
		protocol->init();
	for (int i = 1; i < PLATFORMS; i++)
		platforms[i] = platforms[0];
	for (int i = 0; i < OPTIONS; i++)
		if (options[i].key && options[i].value)
			apply(options[i].name, options[i].key, options[i].value);
	variants |= implied;
	apply("load", "load", strf("%s now", value_or(OPT_LOAD, NULL, "0")));
}

int64_t clock_ns(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * SECOND + t.tv_nsec;
}

static void on_signal(int number __maybe_unused)
{
	stopping = true;
}

/* Signals arrive only inside ppoll(), with the mask left in @waiting. */
static void catch_signals(sigset_t *waiting)
{
	static const int fatal[] = { SIGINT, SIGTERM, SIGHUP };
	sigset_t blocked;

	sigemptyset(waiting);
	sigemptyset(&blocked);
	for (size_t i = 0; i < ARRAY_SIZE(fatal); i++) {
		sigaddset(&blocked, fatal[i]);
		signal(fatal[i], on_signal);
	}
	sigprocmask(SIG_BLOCK, &blocked, NULL);
	signal(SIGPIPE, SIG_IGN);
	/* In the background, reading the terminal then fails, which counts as its end. */
	signal(SIGTTIN, SIG_IGN);
}

static void wait_and_work(const sigset_t *mask)
{
	struct pollfd fds[] = {
		{ line_wants_input() ? port_fd : -1, POLLIN },
		{ control_fd(), POLLIN },
	};
	bool timed = timers_next() != NEVER;
	int64_t left = timed ? timers_next() - clock_ns() : 0;
	struct timespec timeout = {};

	if (left > 0)
		timeout = (struct timespec){ .tv_sec = left / SECOND, .tv_nsec = left % SECOND };
	if (ppoll(fds, ARRAY_SIZE(fds), timed ? &timeout : NULL, mask) < 0 && errno != EINTR)
		err(1, "ppoll");
	timers_run();
	if (fds[0].revents)
		line_read();
	if (fds[1].revents)
		control_read();
}

int main(int argc, char **argv)
{
	const char *path;
	sigset_t mask;
	int fd;

	/* The port must not take the place of a closed standard stream. */
	do {
		fd = open("/dev/null", O_RDWR);
	} while (fd >= 0 && fd <= STDERR_FILENO);
	close(fd);

	parse_options(argc, argv);
	now = clock_ns();
	build_scale();
	control_open(options[OPT_SCRIPT].value);
	if (options[OPT_LOG].value)
		trace_open(options[OPT_LOG].value);
	catch_signals(&mask);
	/* The default slack of 50 us is half a byte at 115200 baud. */
	prctl(PR_SET_TIMERSLACK, 1UL);

	path = options[OPT_PORT].value;
	if (path)
		port_open_serial(path, line.baud);
	else
		path = port_open_pty();
	if (options[OPT_LINK].value)
		port_link(path, options[OPT_LINK].value);
	puts(path);
	fflush(stdout);

	/* No power-up line: the scale was on before the host came. */
	now = clock_ns();
	device_power(true);
	while (!stopping)
		wait_and_work(&mask);
	return 0;
}
