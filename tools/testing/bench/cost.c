// SPDX-License-Identifier: GPL-2.0
/* The cost of a frame: each way to one reader, to many readers, and among many scales. */
#include "feeder.h"
#include "measures.h"
#include "profile.h"
#include "report.h"

#define FRAMES		1000
#define POLLED_FRAMES	50
#define PROFILED_FRAMES	8000
#define FEW_SCALES	8
#define MANY_SCALES	80
#define FRAMES_A_SCALE	100

/* A short frame with one weight, and a long one with three. */
static const char * const protocols[] = { "st-gs", "cscp" };

static double frame_cost(const char *protocol, enum way way, unsigned int count,
			 unsigned int frames)
{
	struct readers readers;
	struct feeder feeder;
	double cost;

	feeder_open(&feeder, protocol);
	readers_start(&readers, way, count, feeder.port, protocol, "");
	cost = feeder_measure(&feeder, &readers, 1, frames);
	if (feeder.lost)
		errx(1, "%s lost %s frames", way_names[way], protocol);
	readers_stop(&readers);
	feeder_close(&feeder);
	return cost;
}

void measure_frame(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		double cost[WAYS];

		report_heading(strf("A frame to a blocked reader, %s: instructions", protocols[i]));
		for (enum way way = 0; way < WAYS; way++) {
			cost[way] = frame_cost(protocols[i], way, 1,
					       way == BY_PYSERIAL ? POLLED_FRAMES : FRAMES);
			report_figure(way_names[way], cost[way]);
			if (way == BY_DAEMON || way == BY_PYSERIAL)
				report_figure("  times the floor", cost[way] / cost[BY_TTY]);
			if (way < BY_BUFFER)
				continue;
			report_target("  times the floor", cost[way] / cost[BY_TTY], AT_MOST, 1.25);
			report_target("  times cheaper than the daemon",
				      cost[BY_DAEMON] / cost[way], AT_LEAST, 1.5);
			report_target("  times cheaper than pyserial",
				      cost[BY_PYSERIAL] / cost[way], AT_LEAST, 30);
		}
	}
}

/* A tty and an IIO buffer each serve only one reader. */
void measure_readers(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		double daemon = frame_cost(protocols[i], BY_DAEMON, MAX_READERS, FRAMES / 2);
		double driver = frame_cost(protocols[i], BY_CDEV, MAX_READERS, FRAMES / 2);

		report_heading(strf("A frame to %d blocked readers, %s: instructions", MAX_READERS,
				    protocols[i]));
		report_figure(way_names[BY_DAEMON], daemon);
		report_figure(way_names[BY_CDEV], driver);
		report_target("  times cheaper than the daemon", daemon / driver, MORE_THAN, 1);
	}
}

static double cost_among(const char *protocol, unsigned int scales)
{
	static struct readers readers[MANY_SCALES];
	static struct feeder feeders[MANY_SCALES];
	int64_t lost = 0;
	double cost;

	for (unsigned int i = 0; i < scales; i++) {
		feeder_open(&feeders[i], protocol);
		readers_start(&readers[i], BY_CDEV, 1, feeders[i].port, protocol, "");
	}
	/* The driver's first requests went unanswered while the others were starting. */
	for (unsigned int i = 0; i < scales; i++)
		scale_set(&readers[i].scale, "protocol", protocol);

	cost = feeder_measure(feeders, readers, scales, FRAMES_A_SCALE);
	for (unsigned int i = scales; i--; ) {
		lost += feeders[i].lost;
		readers_stop(&readers[i]);
		feeder_close(&feeders[i]);
	}

	report_figure(strf("%u scales: instructions a reading", scales), cost);
	report_target(strf("  readings lost of %u", scales * FRAMES_A_SCALE), lost, AT_MOST, 0);
	return cost;
}

void measure_scales(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		double few, many;

		report_heading(strf("Scales at 20 readings a second, each with a reader, %s",
				    protocols[i]));
		few = cost_among(protocols[i], FEW_SCALES);
		many = cost_among(protocols[i], MANY_SCALES);
		report_target(strf("  times the cost among %d", FEW_SCALES), many / few,
			      AT_MOST, 1.2);
	}
}

static void profile_way(const char *protocol, enum way way)
{
	double cost = frame_cost(protocol, way, 1, FRAMES);

	report_heading(strf("Profile of a frame, %s, %s: instructions", protocol, way_names[way]));
	profile_begin();
	frame_cost(protocol, way, 1, PROFILED_FRAMES);
	profile_end(cost);
}

void profile_frame(void)
{
	profile_way("cscp", BY_TTY);
	for (size_t i = 0; i < ARRAY_SIZE(protocols); i++) {
		profile_way(protocols[i], BY_BUFFER);
		profile_way(protocols[i], BY_CDEV);
	}
}
