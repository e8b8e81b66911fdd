// SPDX-License-Identifier: GPL-2.0
/* How near the driver comes to what the line allows, with scalesim as a polled scale. */
#include "exchange.h"
#include "measures.h"
#include "reader.h"
#include "report.h"

#define FIRST_GRAMS	1000
#define WARM_UP		5
#define READINGS	200
#define CHANGES		100
#define PATIENCE	(5 * SECOND)

struct rig {
	struct sim sim;
	struct readers readers;
	int64_t ug;
};

/* Returns when the application got its next reading. It looks twice in each @period. */
static int64_t next_reading(struct rig *rig, int64_t period)
{
	int64_t count = rig->readers.boxes->count + 1, deadline = now() + PATIENCE;

	while (!readers_reached(&rig->readers, count)) {
		if (now() > deadline)
			errx(1, "%s: no reading came", way_names[rig->readers.way]);
		sleep_for(period / 2);
	}
	return rig->readers.boxes->time;
}

static void check_weight(const struct rig *rig)
{
	if (readers_weight(&rig->readers, 0) != rig->ug)
		errx(1, "%s: wrong weight", way_names[rig->readers.way]);
}

static void set_load(struct rig *rig, int grams)
{
	sim_command(&rig->sim, strf("load %d g now", grams));
	rig->ug = grams * UG_PER_GRAM;
}

/* With no @frequency, the driver keeps its default. */
static void rig_start(struct rig *rig, const struct exchange *exchange, int baud, enum way way,
		      const char *frequency)
{
	const struct scale *scale = &rig->readers.scale;

	sim_start(&rig->sim, exchange->protocol);
	sim_pace(&rig->sim, baud);
	set_load(rig, FIRST_GRAMS);

	readers_start(&rig->readers, way, 1, rig->sim.port, exchange->protocol, exchange->request);
	if (way == BY_CDEV) {
		scale_set(scale, "default_unit", "kg");
		scale_set(scale, "default_decimals", "3");
		scale_set(scale, "streaming", "0");
		if (frequency)
			scale_set(scale, "sampling_frequency", frequency);
	}
	for (int i = 0; i < WARM_UP; i++)
		next_reading(rig, 10 * MS);
}

static void rig_stop(struct rig *rig)
{
	readers_stop(&rig->readers);
	sim_stop(&rig->sim);
}

/* The mean time between the next @count readings, which come at least @least apart. */
static double mean_period(struct rig *rig, int count, int64_t least)
{
	const struct mailbox *box = rig->readers.boxes;
	int64_t start = next_reading(rig, least), first = box->count;

	while (box->count - first < count) {
		next_reading(rig, least);
		check_weight(rig);
	}
	return (double)(box->time - start) / (box->count - first);
}

static void report_rate(const struct exchange *exchange, int baud)
{
	double limit = exchange_time(exchange, baud), period;
	struct rig rig;

	rig_start(&rig, exchange, baud, BY_CDEV, "1000");
	period = mean_period(&rig, READINGS, limit);
	rig_stop(&rig);

	report_figure(strf("%s, %d baud", exchange->protocol, baud), SECOND / period);
	report_target(strf("  percent of the %.1f that the line allows", SECOND / limit),
		      100 * limit / period, AT_LEAST, 95);
}

void measure_rate(void)
{
	report_heading(strf("Readings a second from a polled scale that answers in %d ms",
			    RESPONSE_MS));
	report_rate(&toledo, 9600);
	report_rate(&toledo, 115200);
	report_rate(&sics, 9600);
	report_rate(&sics, 115200);
}

/* The changes are spread evenly over the time between two readings. */
static void time_changes(struct rig *rig, int64_t least, int64_t latencies[CHANGES])
{
	double period = mean_period(rig, WARM_UP, least);
	int64_t arrival = rig->readers.boxes->time;

	for (int i = 0; i < CHANGES; i++) {
		int64_t old = rig->ug, change;

		sleep_until(arrival + period + period * (i + 0.5) / CHANGES);
		change = now();
		set_load(rig, FIRST_GRAMS + 37 * (i + 1));
		do {
			arrival = next_reading(rig, period);
		} while (readers_weight(&rig->readers, 0) == old && arrival - change < PATIENCE);
		check_weight(rig);
		latencies[i] = arrival - change;
	}
}

static void report_latency(const struct exchange *exchange, const char *what, enum way way,
			   const char *frequency)
{
	double least = exchange_time(exchange, 9600);
	int64_t latencies[CHANGES];
	struct rig rig;

	rig_start(&rig, exchange, 9600, way, frequency);
	time_changes(&rig, least, latencies);
	rig_stop(&rig);

	report_delays(strf("%s, %s", exchange->protocol, what), latencies, CHANGES,
		      frequency ? least : 0, reply_time(exchange, 9600));
}

void measure_latency(void)
{
	report_heading("From a change of load to the application, polled at 9600 baud: ms");
	report_latency(&toledo, "sampling_frequency 1000", BY_CDEV, "1000");
	report_latency(&toledo, "the default rate", BY_CDEV, NULL);
	report_latency(&sics, "sampling_frequency 1000", BY_CDEV, "1000");
	report_latency(&sics, "the default rate", BY_CDEV, NULL);
	report_latency(&sics, way_names[BY_PYSERIAL], BY_PYSERIAL, NULL);
}
