// SPDX-License-Identifier: GPL-2.0
/* Every protocol, and one simulated scale that each of them can carry: 30 lb by 0.01. */
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "feeder.h"
#include "models.h"

#define PATIENCE_MS	30000

/* As the driver lists them, with a NULL at the end. A custom one has no frames of its own. */
const char * const *all_protocols(void)
{
	static const char *protocols[MAX_PROTOCOLS + 1];
	static char names[4096];
	struct feeder feeder;
	struct scale scale;
	size_t count = 0;

	feeder_open(&feeder, "st-gs");
	scale_attach(&scale, open_raw(feeder.port), feeder.protocol);
	scale_get(&scale, "protocol_available", names, sizeof(names));
	scale_detach(&scale);
	feeder_close(&feeder);

	for (char *name = strtok(names, " "); name; name = strtok(NULL, " ")) {
		if (count == MAX_PROTOCOLS)
			errx(1, "there are more than %d protocols", MAX_PROTOCOLS);
		if (strcmp(name, "auto") && strcmp(name, "custom"))
			protocols[count++] = name;
	}
	return protocols;
}

/* A @baud of 0 is unpaced. Returns whether the scale talks unasked. */
bool model_start(struct sim *sim, const char *protocol, int baud)
{
	long frames;

	sim_start(sim, protocol);
	sim_command(sim, "set unit lb");
	sim_command(sim, "set ranges 30:0.01");
	sim_command(sim, "set calibration factory");
	sim_pace(sim, baud);
	model_load(sim, MODEL_LOAD);

	sleep_for(SECOND / TALK_HZ);
	frames = sim_command(sim, "get tx_frames");
	sleep_for(3 * SECOND / TALK_HZ);
	return sim_command(sim, "get tx_frames") > frames;
}

void model_load(struct sim *sim, int load)
{
	sim_command(sim, strf("load %d.%02d now", load / 100, load % 100));
}

/* Tells the driver what the frames of some protocols leave out. */
void model_describe(const struct scale *scale)
{
	scale_set(scale, "default_unit", "lb");
	scale_set(scale, "default_decimals", "2");
	scale_set(scale, "capacity", "30 lb");
}

bool model_weighs(const struct serscale_reading *reading, int load)
{
	return reading->net.value == load && reading->net.decimals == 2 &&
	       !strcmp(reading->unit, "lb");
}

/* Returns when a blocked reader has got its first weight, which must be MODEL_LOAD. */
int64_t model_await(const struct scale *scale)
{
	struct pollfd file = { scale_open(scale, O_RDONLY), POLLIN, 0 };
	struct serscale_reading reading;
	int64_t arrival;

	if (poll(&file, 1, PATIENCE_MS) != 1)
		errx(1, "no weight came");
	must(read(file.fd, &reading, sizeof(reading)));
	arrival = now();
	if (!model_weighs(&reading, MODEL_LOAD))
		errx(1, "wrong first weight: %lld %s", reading.net.value, reading.unit);
	close(file.fd);
	return arrival;
}
