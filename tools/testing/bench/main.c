// SPDX-License-Identifier: GPL-2.0
/* scalebench: the measures, by name. run.sh boots the guest that they need. */
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>

#include "measures.h"
#include "report.h"
#include "util.h"

static const struct measure {
	const char *name;
	const char *group;
	void (*run)(void);
	const char *help;
} measures[] = {
	/* First, or memory that other measures give back late would be credited to it. */
	{ "memory", "all", measure_memory, "kernel memory for each scale" },
	{ "frame", "all", measure_frame, "the cost of a frame, to one blocked reader" },
	{ "readers", "all", measure_readers, "the same, to 8 readers" },
	{ "pieces", "all", measure_pieces, "the cost of a frame that comes as from a UART" },
	{ "protocols", "all", measure_protocols, "the cost of a frame of each protocol" },
	{ "noise", "all", measure_noise, "the cost of detection, for each byte" },
	{ "settle", "all", measure_settle, "from a load at rest to a stable read or a sale" },
	{ "first", "all", measure_first, "from attaching to the first weight" },
	{ "search", "all", measure_search, "scalectl attach, with the speed unknown" },
	{ "rate", "all", measure_rate, "readings a second from a polled scale" },
	{ "latency", "all", measure_latency, "from a change of load to the application" },
	{ "sysfs", "all", measure_sysfs, "a sysfs read of a fresh weight" },
	{ "idle", "all", measure_idle, "bytes and wake-ups while nobody listens" },
	{ "scales", "all", measure_scales, "8, then 80 scales at once" },
	{ "bridge", "all", measure_bridge, "each bridge's delay and memory; 100 streams" },
	{ "bridge-growth", "long", measure_bridge_growth, "its memory over a million readings" },
	{ "profile-frame", "profile", profile_frame, "a frame's cost, by function" },
	{ "profile-pieces", "profile", profile_pieces, "the same, for one that comes in pieces" },
	{ "profile-answer", "profile", profile_answer, "the same, for the answer to a poll" },
	{ "profile-noise", "profile", profile_noise, "detection's cost, by function" },
	{ "profile-sysfs", "profile", profile_sysfs, "a sysfs read's cost, by function" },
	{ "profile-memory", "profile", profile_memory, "a scale's memory, by slab cache" },
};

static void help(void)
{
	puts("Usage: run.sh [MEASURE...]\n");
	for (size_t i = 0; i < ARRAY_SIZE(measures); i++)
		printf("  %-15s %s\n", measures[i].name, measures[i].help);
	puts("  all             all but bridge-growth and the profiles; the default\n"
	     "  profile         the profiles");
}

static void run(const char *name, bool only_check)
{
	bool known = false;

	for (const struct measure *m = measures; m < measures + ARRAY_SIZE(measures); m++) {
		if (strcmp(name, m->name) && strcmp(name, m->group))
			continue;
		known = true;
		if (!only_check)
			m->run();
	}
	if (!known)
		errx(2, "no measure '%s': see --help", name);
}

int main(int argc, char **argv)
{
	bool only_check = argc > 1 && !strcmp(argv[1], "--check");

	if (argc < 2 || !strcmp(argv[1], "--help")) {
		help();
		return 0;
	}

	setlinebuf(stdout);
	prctl(PR_SET_TIMERSLACK, 1UL);
	for (int i = 1 + only_check; i < argc; i++)
		run(argv[i], only_check);
	report_total();
	return 0;
}
