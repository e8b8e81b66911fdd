// SPDX-License-Identifier: GPL-2.0
/* What detection costs while bytes pour in that no protocol understands. */
#include <stdlib.h>
#include <string.h>

#include "feeder.h"
#include "measures.h"
#include "profile.h"
#include "report.h"
#include "wire.h"

#define BAUD		115200
#define BYTE_TIME	(BITS_PER_BYTE * SECOND / BAUD)
#define BYTES		8192
/* A whole hour at full speed would take as long to emulate as all the other measures. */
#define HOUR_BURST	64
#define HOUR_GAP	(SECOND / 2)
/* Costs repeat to within this. */
#define NO_DEARER	1.02

static void make_random(char *bytes)
{
	for (int i = 0; i < BYTES; i++)
		bytes[i] = random();
}

/* Lines of the characters of weights, which many protocols must look at. */
static void make_text(char *bytes)
{
	static const char alphabet[] = "0123456789    +-.,=STUGNkg";

	for (int i = 0; i < BYTES; i++)
		bytes[i] = i % 32 == 30 ? '\r' :
			   i % 32 == 31 ? '\n' : alphabet[random() % strlen(alphabet)];
}

static struct noise {
	const char *name;
	void (*make)(char *bytes);
	char bytes[BYTES];
	double cost;
} noises[] = {
	{ .name = "random bytes", .make = make_random },
	{ .name = "lines of text", .make = make_text },
};

/* Sends @count bytes, @piece of them in each @gap. Returns the cost of one. */
static double pour(struct feeder *feeder, const struct noise *noise, size_t count, size_t piece,
		   int64_t gap)
{
	int64_t due = now(), cost = 0;

	feeder_yield(true);
	for (size_t i = 0; i < count; i += piece) {
		sleep_until(due += gap);
		cost += feeder_write(feeder, noise->bytes + i % BYTES, piece, NULL, 0);
	}
	feeder_yield(false);
	return (double)cost / count;
}

static double byte_cost(struct feeder *feeder, const struct noise *noise)
{
	return pour(feeder, noise, BYTES, FIFO_BYTES, FIFO_BYTES * BYTE_TIME);
}

static void start(struct feeder *feeder, struct scale *scale)
{
	srandom(1);
	for (size_t i = 0; i < ARRAY_SIZE(noises); i++)
		noises[i].make(noises[i].bytes);

	feeder_open(feeder, "auto");
	scale_attach(scale, open_raw(feeder->port), feeder->protocol);
	set_speed(scale->tty, BAUD);
}

static void finish(struct feeder *feeder, struct scale *scale)
{
	char protocol[64];

	scale_get(scale, "protocol", protocol, sizeof(protocol));
	if (strcmp(protocol, "auto"))
		errx(1, "noise was taken for %s", protocol);
	scale_detach(scale);
	feeder_close(feeder);
}

void measure_noise(void)
{
	struct noise *noise, *end = noises + ARRAY_SIZE(noises);
	struct feeder feeder;
	struct scale scale;

	report_heading(strf("Detection in noise at %d baud, %d bytes at a time", BAUD, FIFO_BYTES));
	start(&feeder, &scale);
	for (noise = noises; noise < end; noise++) {
		noise->cost = byte_cost(&feeder, noise);
		report_figure(strf("%s: instructions a byte", noise->name), noise->cost);
		report_target("  percent of the CPU", 100 * noise->cost / BYTE_TIME, AT_MOST, 5);
	}

	for (noise = noises; noise < end; noise++)
		pour(&feeder, noise, 3600 * SECOND / HOUR_GAP * HOUR_BURST / ARRAY_SIZE(noises),
		     HOUR_BURST, HOUR_GAP);
	for (noise = noises; noise < end; noise++)
		report_target(strf("%s, after an hour: times that", noise->name),
			      byte_cost(&feeder, noise) / noise->cost, AT_MOST, NO_DEARER);
	finish(&feeder, &scale);
}

void profile_noise(void)
{
	struct feeder feeder;
	struct scale scale;

	start(&feeder, &scale);
	for (size_t i = 0; i < ARRAY_SIZE(noises); i++) {
		double cost = byte_cost(&feeder, &noises[i]);

		report_heading(strf("Profile of detection, %s: instructions a byte",
				    noises[i].name));
		profile_begin();
		for (int round = 0; round < 3; round++)
			byte_cost(&feeder, &noises[i]);
		profile_end(cost);
	}
	finish(&feeder, &scale);
}
