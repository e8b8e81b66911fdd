// SPDX-License-Identifier: GPL-2.0
/* The scale is asked fast only while somebody waits for it, and not at all while nobody does. */
#include "scenario.h"

static unsigned int readings_in_a_second(void)
{
	unsigned int before = host.readings;

	pass_ms(1000);
	return host.readings - before;
}

/* A request and its answer are 23 bytes, which take 24 ms. */
SCENARIO(line_pace_only_while_a_load_settles, "")
{
	struct caller *caller;

	online("sics");
	engine.config.streaming = false;
	listen_to_scale(true);
	control("motion on");
	pass_ms(50);
	require(readings_in_a_second() == 10);

	caller = start_read(SERSCALE_WANT_STABLE, 0);
	require(readings_in_a_second() >= 1000 / 24 * 10 / 11);
	control("motion off");
	takes(0, 2 * 24, expect(outcome(caller), OLD));
	pass_ms(50);
	require(readings_in_a_second() == 10);
}

/* Wherever in the stream a caller comes, polls are not left queuing behind each other's answers. */
SCENARIO(line_pace_after_a_stream, "")
{
	online("sics");
	listen_to_scale(true);
	for (int i = 0; i < 100 * 6; i++) {
		struct caller *caller;

		control("motion on");
		pass_ms(300 + i % 100);
		caller = start_read(SERSCALE_WANT_STABLE, 0);
		pass_ms(50 + i / 100 * 4);
		control("motion off");
		/* The next request may be an exchange away, and its answer takes 19 ms. */
		takes(0, 24 + 19 + 1, expect(outcome(caller), OLD));
	}
}

SCENARIO(written_frequency_stays_the_limit, "")
{
	online("sics");
	set_period_ms(100);
	control("motion on");
	start_read(SERSCALE_WANT_STABLE, 0);
	pass_ms(50);
	require(readings_in_a_second() == 10);
}

static unsigned int ignored;

/* It does not hear a request that comes within 30 ms of its last answer. */
static void slow_byte(uint8_t byte)
{
	if (byte == 'W' && now < line_idle_at() + 30 * MS)
		ignored++;
	else if (byte == 'W')
		send_text(scale->motion ? "\2?a\r" : "\00201.235\r");
}

SCENARIO(scale_that_cannot_be_hurried, "")
{
	make_fake();
	fake_listen(slow_byte);
	connect_to("toledo");
	pass_ms(1000);

	for (int i = 0; i < 5; i++) {
		struct caller *caller;

		control("motion on");
		caller = start_read(SERSCALE_WANT_STABLE, 0);
		pass_ms(3000);
		control("motion off");
		takes(0, 120, expect(outcome(caller), OLD));
		require(ignored == 1);
		pass_ms(1000);
	}
}

SCENARIO(idle, "cscp kcp sics radwag toledo nci cas-passive easy tscale-ask")
{
	unsigned int wakeups;
	u64 bytes;

	online(which);
	engine.till.window_ms = streq(which, "easy") ? 300 : 0;
	listen_to_scale(true);
	expect(sell(), OLD);
	pass_ms(1000);
	listen_to_scale(false);
	put("0");

	bytes = counter(TX_BYTES) + counter(RX_BYTES);
	wakeups = host.wakeups;
	pass_ms(DAY_MS);
	require(counter(TX_BYTES) + counter(RX_BYTES) == bytes && host.wakeups == wakeups);
}
