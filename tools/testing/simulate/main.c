// SPDX-License-Identifier: GPL-2.0
/* Chooses the runs, gives each a process, and counts. See Documentation/simulation.rst. */
#include <err.h>
#include <fnmatch.h>
#include <getopt.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "checks/checks.h"
#include "scalesim/trace.h"
#include "simulate.h"

#define SHORT_SEEDS	300
/* A run that takes this much of a processor is stuck. */
#define LIMIT_S		60

static struct scenario {
	char *name;
	void (*run)(const char *which);
	const char *which;
} *scenarios;
static size_t scenario_count;

static unsigned int passed, failed;
static bool stop_at_failure;

void add_scenario(const char *name, void (*run)(const char *which), const char *cases)
{
	do {
		int len = strcspn(cases, " ");
		struct scenario s = { NULL, run };

		scenarios = reallocarray(scenarios, scenario_count + 1, sizeof(s));
		if (!scenarios ||
		    asprintf(&s.name, "%s%s%.*s", name, len ? "-" : "", len, cases) < 0)
			err(2, "cannot list the scenarios");
		s.which = s.name + strlen(s.name) - len;
		scenarios[scenario_count++] = s;
		cases += len + !!cases[len];
	} while (*cases);
}

static __noreturn void child(const struct scenario *scenario, u64 seed)
{
	setrlimit(RLIMIT_CPU, &(struct rlimit){ LIMIT_S, LIMIT_S });
	now = EPOCH;
	if (tracing)
		puts(TRACE_MAGIC " " TRACE_VERSION);
	if (scenario)
		scenario->run(scenario->which);
	else
		run_seed(seed);
	tally->simulated_ms += (now - EPOCH) / MS;
	fflush(stdout);
	_exit(0);
}

static void run(const struct scenario *scenario, u64 seed)
{
	int status;
	pid_t pid;

	if (failed && stop_at_failure)
		return;

	fflush(stdout);
	pid = fork();
	if (!pid)
		child(scenario, seed);
	if (pid < 0 || waitpid(pid, &status, 0) < 0)
		err(2, "cannot start a run");

	passed += !status;
	failed += !!status;
	if (status)
		printf("# %s; to see it again: %s --trace %s\n",
		       WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "failed",
		       program_invocation_name, scenario ? scenario->name : strf("%llu", seed));
}

/* @what is a seed, a range of them, or a pattern for the names of scenarios. */
static void run_all(const char *what)
{
	size_t matches = 0;
	u64 first, last;
	int end = 0;

	if (isdigit(*what) && sscanf(what, "%llu%n-%llu%n", &first, &end, &last, &end) &&
	    !what[end]) {
		if (!strchr(what, '-'))
			last = first;
		for (; first <= last; first++, matches++)
			run(NULL, first);
	}
	for (size_t i = 0; i < scenario_count; i++) {
		if (!fnmatch(what, scenarios[i].name, 0)) {
			run(&scenarios[i], 0);
			matches++;
		}
	}
	if (!matches)
		errx(2, "'%s' is no seed, range of seeds or scenario", what);
}

static void report(void)
{
	struct rusage usage;

	getrusage(RUSAGE_CHILDREN, &usage);
	printf("%.1f simulated days in %ld s of a processor\n",
	       (double)tally->simulated_ms / DAY_MS, usage.ru_utime.tv_sec + usage.ru_stime.tv_sec);
	printf("%llu weights, of which %llu damaged and %llu late beyond detection\n",
	       tally->weighings, tally->damaged, tally->late);
	printf("%llu calls, %llu commands carried out\n", tally->calls, tally->commands);
	printf("%llu sales, %llu that had to pass, %llu refused as sold\n", tally->sales,
	       tally->fair_sales, tally->resales_refused);
	printf("%u passed, %u failed\n", passed, failed);
}

int main(int argc, char **argv)
{
	static const struct option options[] = {
		{ "trace", no_argument, NULL, 't' },
		{ "first", no_argument, NULL, 'f' },
		{ "days", required_argument, NULL, 'd' },
		{ }
	};
	int option, days = 0;

	while ((option = getopt_long(argc, argv, "", options, NULL)) >= 0) {
		tracing |= option == 't';
		stop_at_failure |= option == 'f';
		if (option == '?' || (option == 'd' && !parse_int(optarg, 1, 36500, &days)))
			errx(2, "usage: [--trace] [--first] [--days N] [SEED[-SEED]|NAME]...");
	}

	tally = mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		     -1, 0);
	if (tally == MAP_FAILED)
		err(2, "mmap");

	for (int i = optind; i < argc; i++)
		run_all(argv[i]);
	if (days) {
		run_all(strf("1-%d", days * 24 * 60 / SEED_MINUTES));
	} else if (optind == argc) {
		run_all("*");
		run_all(strf("1-%d", SHORT_SEEDS));
	}

	if (!tracing)
		report();
	return !!failed;
}
