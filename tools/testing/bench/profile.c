// SPDX-License-Identifier: GPL-2.0
/*
 * A profile by kernel function, from a timer that samples the instruction
 * pointer. What runs with interrupts off is put down to where they come on again.
 */
#include <linux/perf_event.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "profile.h"
#include "report.h"
#include "util.h"

/* The kernel allows no period under 10 us. */
#define SAMPLE_PERIOD	10007
#define RING_SIZE	(16 * 4096)
#define MAP_SIZE	(4096 + RING_SIZE)
#define MAX_SYMBOLS	100000
/* Functions with a smaller share are summed up in one row. */
#define LEAST_SHARE	0.003

struct symbol {
	uint64_t address;
	char *name;
	bool ours;
	unsigned int samples;
};

static struct symbol symbols[MAX_SYMBOLS] = { { .name = "(user space)" } };
static size_t symbol_count = 1;
static struct perf_event_mmap_page *ring;
static int event = -1;

static int by_address(const void *a, const void *b)
{
	const struct symbol *x = a, *y = b;

	return (x->address > y->address) - (x->address < y->address);
}

static int by_samples(const void *a, const void *b)
{
	const struct symbol *x = *(struct symbol **)a, *y = *(struct symbol **)b;

	return (int)y->samples - (int)x->samples;
}

/* Lines are "ADDRESS TYPE NAME", and for a module then a tab and "[MODULE]". */
static void load_symbols(void)
{
	FILE *file = fopen("/proc/kallsyms", "r");
	char line[640], *rest;

	if (!file)
		err(1, "cannot open /proc/kallsyms");
	while (symbol_count < MAX_SYMBOLS && fgets(line, sizeof(line), file)) {
		uint64_t address = strtoull(line, &rest, 16);

		if (strchr("tTwW", rest[1]))
			symbols[symbol_count++] = (struct symbol){
				.address = address,
				.name = strndup(rest + 3, strcspn(rest + 3, "\t\n")),
				.ours = strstr(rest, "[serscale]"),
			};
	}
	fclose(file);
	qsort(symbols, symbol_count, sizeof(*symbols), by_address);
}

static struct symbol *symbol_at(uint64_t address)
{
	size_t low = 0, high = symbol_count;

	while (high - low > 1) {
		size_t middle = (low + high) / 2;

		if (symbols[middle].address <= address)
			low = middle;
		else
			high = middle;
	}
	return &symbols[low];
}

void profile_begin(void)
{
	struct perf_event_attr attr = {
		.size = sizeof(attr),
		.type = PERF_TYPE_SOFTWARE,
		.config = PERF_COUNT_SW_CPU_CLOCK,
		.sample_period = SAMPLE_PERIOD,
		.sample_type = PERF_SAMPLE_IP | PERF_SAMPLE_TIME,
		.use_clockid = true,
		.clockid = CLOCK_MONOTONIC,
		.disabled = true,
	};

	if (symbol_count == 1)
		load_symbols();
	write_file("/proc/sys/kernel/perf_cpu_time_max_percent", "0");
	event = must(syscall(SYS_perf_event_open, &attr, -1, 0, -1, PERF_FLAG_FD_CLOEXEC));
	ring = mmap(NULL, MAP_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, event, 0);
	if (ring == MAP_FAILED)
		err(1, "cannot map the samples");
}

/* This and profile_pause() do nothing outside a profile. */
void profile_resume(void)
{
	if (event < 0)
		return;

	must(ioctl(event, PERF_EVENT_IOC_ENABLE, 0));
	/* The guest is so regular that samples would else fall on the same few places. */
	spin(random() % (SAMPLE_PERIOD / 2));
}

static void *ring_at(uint64_t position)
{
	return (char *)ring + ring->data_offset + position % RING_SIZE;
}

/* Keeps the samples that were taken from @start to @end. */
void profile_pause(int64_t start, int64_t end)
{
	if (event < 0)
		return;

	must(ioctl(event, PERF_EVENT_IOC_DISABLE, 0));
	while (ring->data_tail < ring->data_head) {
		const struct perf_event_header *header = ring_at(ring->data_tail);
		const uint64_t *address = ring_at(ring->data_tail + 8);
		const int64_t *time = ring_at(ring->data_tail + 16);

		if (header->type == PERF_RECORD_SAMPLE && *time >= start && *time <= end)
			symbol_at(*address)->samples++;
		ring->data_tail += header->size;
	}
}

/* Prints each function's part of @cost, which was measured without the sampling. */
void profile_end(double cost)
{
	static struct symbol *hit[MAX_SYMBOLS];
	unsigned int count = 0, total = 0, ours = 0, rest = 0;

	munmap(ring, MAP_SIZE);
	close(event);
	event = -1;

	for (size_t i = 0; i < symbol_count; i++) {
		if (symbols[i].samples)
			hit[count++] = &symbols[i];
		total += symbols[i].samples;
		ours += symbols[i].ours ? symbols[i].samples : 0;
	}
	if (!total)
		errx(1, "the profile has no samples");
	qsort(hit, count, sizeof(*hit), by_samples);

	report_figure("all", (long)cost);
	report_figure("in the driver's own functions, marked *", (long)(cost * ours / total));
	for (unsigned int i = 0; i < count; i++) {
		if (hit[i]->samples >= LEAST_SHARE * total)
			report_figure(strf("%c %s", hit[i]->ours ? '*' : ' ', hit[i]->name),
				      (long)(cost * hit[i]->samples / total));
		else
			rest += hit[i]->samples;
		hit[i]->samples = 0;
	}
	report_figure("  (others)", (long)(cost * rest / total));
}
