// SPDX-License-Identifier: GPL-2.0
/* How the line's time is shared out: to readings, and to callers. */
#include "scenario.h"

SCENARIO(sampling_frequency_sets_the_pace, "cscp kcp sics radwag nci")
{
	static const unsigned int periods_ms[] = { 100, 50, 160 };

	make_scale(which);
	/* So that the longest frame fits the shortest period */
	control("set baud 19200");
	online(which);
	listen_to_scale(true);
	for (size_t i = 0; i < ARRAY_SIZE(periods_ms); i++) {
		unsigned int ms = periods_ms[i];

		set_period_ms(ms);
		pass_ms(500);
		next_record(ms);
		for (int n = 0; n < 10; n++)
			takes(ms - 1, ms + 1, expect(next_record(2 * ms), OLD));
	}
}

/* It waits for the query in flight and one request for a weight, which take 60 ms at most. */
SCENARIO(tare_is_not_starved_by_readers, "")
{
	online("kcp");
	engine.config.streaming = false;
	set_period_ms(1);
	listen_to_scale(true);
	for (int i = 0; i < 20; i++) {
		while (host.waiting < SERSCALE_MAX_QUEUED)
			start_job(new_job(OP(MODEL), 0));
		start_read(0, 0);
		pass_ms(3 * i);
		takes(0, 60 + 25, expect(run(OP(TARE), 0), OLD));
	}
	require(times_received("T") == 20);
}
