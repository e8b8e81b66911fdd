// SPDX-License-Identifier: GPL-2.0
/* Replies that come after their time-out. */
#include "scenario.h"

SCENARIO(late, "cscp kcp radwag toledo nci cas-passive")
{
	online(which);
	control("fault late 2500");
	times_out();
	control("load " NEW);
	recovers(NEW, 1500 + RECOVERY_MS);
}

/* The protocol, timeout_ms, and the delay */
SCENARIO(always_late, "kcp,1000,1500 toledo,1000,1200 kcp,400,600 kcp,200,700")
{
	int timeout_ms, delay_ms;
	char name[16];

	require(sscanf(which, "%15[^,],%d,%d", name, &timeout_ms, &delay_ms) == 3);
	online(name);
	engine.config.timeout_ms = timeout_ms;
	control("fault delay %d", delay_ms);
	for (s64 end = now + 4 * SECOND; now < end;)
		expect(weigh(), "ETIMEDOUT");
	require(is_state(SILENT) && counter(LATE_FRAMES));

	control("load " NEW);
	control("fault delay 0");
	recovers(NEW, delay_ms + RECOVERY_MS);
}

/* It cannot pass the prompt check, and yet answers every request in time. */
SCENARIO(slow_scale_recovers_from_a_time_out, "400 600 900")
{
	online("kcp");
	control("set response_ms %s", which);
	control("fault freeze on");
	times_out();
	control("fault freeze off");
	control("load " NEW);
	recovers(NEW, 8000);
}

SCENARIO(late_across_a_rewritten_protocol, "after-the-time-out before-it")
{
	faked("sics");
	fake_forget();
	if (streq(which, "before-it"))
		expect(outcome(start_read(0, 900)), "ETIMEDOUT");
	else
		times_out();
	set_protocol("sics");
	engine.config.max_age_ms = 1000;
	say(OLD_FRAME);
	fake_reply("SI\r\n", NEW_FRAME);
	recovers(NEW, RECOVERY_MS);
}

SCENARIO(late_tare_answers_no_other, "while-in-flight after-its-time-out")
{
	unsigned int limit_ms = streq(which, "while-in-flight") ? 500 : 0;
	struct caller *second;

	faked("sics");
	takes(limit_ms, limit_ms ?: 7100, expect(run(OP(TARE), limit_ms), "ETIMEDOUT"));
	second = start_job(new_job(OP(TARE), 0));
	pass_ms(2500);
	require(fake_received("T\r\n") == 1);
	say("T S      1.235 kg\r\n");
	until(fake_received("T\r\n") == 2, 100);
	say("T S      2.500 kg\r\n");
	expect(outcome(second), NEW);
	require(fake_received("T\r\n") == 2);
}

SCENARIO(lost_reply_costs_no_later_one, "")
{
	online("radwag");
	for (int i = 0; i < 3; i++) {
		listen_to_scale(true);
		expect(next_record(RECOVERY_MS), OLD);
		pass_ms(300);
		control("fault freeze %s", i ? "off" : "on");
		listen_to_scale(false);
		pass_ms(TIMEOUT_MS + 100);
		control("fault freeze off");
	}
	require(counter(TIMEOUTS) == 1);
}

SCENARIO(listener_at_a_low_frequency_resumes, "")
{
	online("toledo");
	set_period_ms(10000);
	control("fault freeze on");
	listen_to_scale(true);
	until(counter(TIMEOUTS), 2000);
	control("fault freeze off");
	expect(next_record(10000), OLD);
}

/* Its reply and its limit come at the same moment, and a reading must follow it. */
SCENARIO(limit_ends_with_the_reply, "")
{
	struct caller *zero;

	faked("sics");
	expect(sell(), OLD);
	zero = start_job(new_job(OP(ZERO), 500));
	pass_ms(499);
	require(fake_received("Z\r\n"));
	now += MS;
	serscale_engine_receive(enter(), (const u8 *)"Z A\r\n", NULL, 5);
	leave();
	expect(outcome(zero), "ok");
}

/* The try in another parity never leaves, but the first one has. */
SCENARIO(late_while_the_port_is_full, "")
{
	make_fake();
	connect_to("sics");
	pass_ms(100);
	port.full = true;
	pass_ms(TIMEOUT_MS);
	say(OLD_FRAME);
	require(!host.readings);
}

/* The first waits in an adapter for longer than a reply is looked for. */
SCENARIO(stranded_command_answers_no_other, "")
{
	struct caller *second;

	port.no_recall = true;
	faked("sics");
	/* No query goes ahead, as if the stall had begun after it. */
	engine.config.no_recall = false;
	port_stall(true);
	expect(run(OP(TARE), 0), "ETIMEDOUT");
	second = start_job(new_job(OP(TARE), 0));
	pass_ms(4000);
	port_stall(false);
	until(fake_received("T\r\n") == 2, 100);
	say("T S      1.235 kg\r\n");
	say("T S      2.500 kg\r\n");
	expect(outcome(second), NEW);
}

/* The weighing after it has been sent without the tare, so its weight has none. */
SCENARIO(late_preset_alters_no_weighing, "")
{
	online("dialog");
	control("fault late 1500");
	expect(preset(300), "ETIMEDOUT");
	control("load " NEW " now");
	expect(weigh(), NEW);
	require(!serscale_known(&host.reading.tare));
}

/* The frame takes longer than a prompt answer may. It begins in time, or comes in one piece. */
SCENARIO(long_frames_on_a_slow_line_resume, "8 64")
{
	make_scale("cscp");
	control("set burst %s", which);
	control("set baud 1200");
	control("set response_ms 200");
	online("cscp");
	control("fault freeze on");
	expect(weigh(), "ETIMEDOUT");
	control("fault freeze off");
	recovers(OLD, RECOVERY_MS);
}

/* Only the next frame's first byte ends one, and here that comes a minute later. */
SCENARIO(frame_that_ends_a_search_late_is_not_published, "")
{
	make_fake();
	connect_to("auto");
	engine.config.probes = SERSCALE_PROBES_NONE;
	say("=0001.234=0001.235");
	pass_ms(MINUTE / MS);
	say("=");
	require(engine.proto && !host.readings);
	say("0002.500=");
	expect(weight_of(&host.reading), NEW);
}
