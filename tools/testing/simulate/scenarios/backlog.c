// SPDX-License-Identifier: GPL-2.0
/* A scale that owes several answers, none of which may pass for a fresh one. */
#include "scenario.h"

/* A weight comes late, and the check that follows it gets no answer. */
static void fall_behind(void)
{
	faked("sics");
	fake_forget();
	engine.config.streaming = false;
	times_out();
	listen_to_scale(true);
	say(OLD_FRAME);
	until(counter(TIMEOUTS) == 2, TIMEOUT_MS);
}

/* A serial server or a radio link holds frames up, and then delivers them all. */
SCENARIO(backlog_arrives_at_once, "SI SIR")
{
	bool stream = streq(which, "SIR");
	const char *request = stream ? "SIR\r\n" : "SI\r\n";

	faked("sics");
	engine.config.timeout_ms = 200;
	engine.config.streaming = stream;
	fake_forget();
	listen_to_scale(true);
	until(counter(TIMEOUTS) >= (stream ? 2 : 12), 10000);
	require(fake_received(request));

	line.baud = 4000000;
	for (int i = 0; i < 12; i++)
		send_text(OLD_FRAME);
	fake_reply(request, NEW_FRAME);
	expect(next_record(RECOVERY_MS), NEW);
}

/* It left before the late weights began to come, so its answer could be any of them. */
SCENARIO(request_that_is_under_way_is_no_check, "")
{
	faked("sics");
	fake_forget();
	control("set burst 64");
	engine.config.streaming = false;
	listen_to_scale(true);
	until(counter(TIMEOUTS) == 1, 2000);
	pass_ms(TIMEOUT_MS - 10);
	port.full = true;
	until(counter(TIMEOUTS) == 2, 100);
	say(OLD_FRAME);
	port.full = false;
	pass_ms(500);
	say(OLD_FRAME);
	require(counter(LATE_FRAMES) == 2);
}

SCENARIO(request_in_a_stalled_port_is_no_check, "")
{
	faked("sics");
	fake_forget();
	engine.config.streaming = false;
	listen_to_scale(true);
	until(counter(TIMEOUTS), 2000);
	say(OLD_FRAME);
	port_stall(true);
	until(port_unsent(), TIMEOUT_MS);
	say(OLD_FRAME);
	require(counter(LATE_FRAMES) == 2);
}

/* Two weights are 2 s apart, but the line has not been silent between them. */
SCENARIO(backlog_holds_other_replies, "")
{
	unsigned int asked;

	fall_behind();
	asked = fake_received("SI");
	pass_ms(1000);
	say("ES\r\n");
	pass_ms(1000);
	require(fake_received("SI") == asked);
	fake_reply("SI\r\n", NEW_FRAME);
	listen_to_scale(false);
	recovers(NEW, RECOVERY_MS);
}

SCENARIO(backlog_answers_no_command, "")
{
	struct caller *zero;

	fall_behind();
	listen_to_scale(false);
	zero = start_job(new_job(OP(ZERO), 0));
	pass_ms(500);
	say("ES\r\n");
	fake_reply("Z\r\n", "Z A\r\n");
	expect(outcome(zero), "ok");
}

/* What is left of a backlog after the silence comes at times that have no bearing on requests. */
SCENARIO(backlog_outlasts_the_silence, "")
{
	fall_behind();
	control("set burst 64");
	until(engine.flight.req, 2 * TIMEOUT_MS);
	for (int i = 0; i < 3; i++) {
		say(OLD_FRAME);
		pass_ms(TIMEOUT_MS);
	}
	require(counter(LATE_FRAMES) == 4);
}

/* Its request is answered by an acknowledgement, so no weight ever counts as an answer. */
SCENARIO(stream_resumes_after_a_backlog, "")
{
	static const char frame[] = "SI        1.235 kg \r\n";

	make_fake();
	connect_to("radwag");
	set_mode("net");
	until(counter(TIMEOUTS), 2000);
	start_read(0, 0);
	say(frame);
	until(counter(TIMEOUTS) == 2, 2000);
	say(frame);
	say(frame);
	fake_reply("C1\r\n", "C1 A\r\n");
	listen_to_scale(true);
	until(fake_received("C1"), RECOVERY_MS);
	for (int i = 0; i < 5; i++) {
		say(frame);
		pass_ms(100);
	}
	require(host.readings);
}

SCENARIO(scale_that_adds_a_line_catches_up, "")
{
	fall_behind();
	fake_reply("SI\r\n", NEW_FRAME "Thank you\r\n");
	expect(next_record(RECOVERY_MS), NEW);
}

static void update_display(void)
{
	static struct timer timer = { update_display };
	static unsigned int answered;

	if (fake_received("SI\r\n") != answered)
		send_text(NEW_FRAME);
	answered = fake_received("SI\r\n");
	timer_at(&timer, now + line.response_ms * MS);
}

/* It answers only when its display changes, which is so many milliseconds apart. */
SCENARIO(scale_of_varying_pace_catches_up, "500 650 700 800 870")
{
	fall_behind();
	line.response_ms = atoi(which);
	update_display();
	expect(next_record(15000), NEW);
}
