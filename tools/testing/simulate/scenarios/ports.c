// SPDX-License-Identifier: GPL-2.0
/* Ports that take nothing, take a little, or send nothing of what they took. */
#include "scenario.h"

static void no_tare_follows(void)
{
	recovers(OLD, RECOVERY_MS);
	pass_ms(20000);
	require(!times_received("T"));
}

SCENARIO(port_is_full, "")
{
	const char *got;

	make_scale("kcp");
	control("load " OLD " now");
	port.full = true;
	connect_to("kcp");
	times_out();
	takes(2000, 2000, got = run(OP(TARE), 2000));
	require(streq(got, "ETIMEDOUT") || streq(got, "EBUSY"));
	takes(0, 3 * TIMEOUT_MS + SETTLE_MS, expect(run(OP(TARE), 0), "ETIMEDOUT"));
	require(!counter(TX_BYTES));
	port.full = false;
	no_tare_follows();
}

/* The tare is the first thing that the port is given. */
SCENARIO(port_stalls_while_idle, "uart adapter short-writes")
{
	port.no_recall = streq(which, "adapter");
	port.room = streq(which, "short-writes") ? 1 : port.room;
	online("kcp");
	port_stall(true);
	expect(run(OP(TARE), 0), "ETIMEDOUT");
	pass_ms(8000);
	port_stall(false);
	no_tare_follows();
}

SCENARIO(port_stalls_under_a_reader, "uart adapter")
{
	port.no_recall = streq(which, "adapter");
	online("kcp");
	port_stall(true);
	times_out();
	takes(2000, 2000, expect(run(OP(TARE), 2000), "ETIMEDOUT"));
	port_stall(false);
	no_tare_follows();
}

SCENARIO(cancelled_tare_stays_in_no_port, "")
{
	struct caller *tare;

	online("kcp");
	port_stall(true);
	tare = start_job(new_job(OP(TARE), 0));
	pass_ms(500);
	start_job(new_job(OP(CANCEL), 0));
	expect(outcome(tare), "ECANCELED");
	port_stall(false);
	no_tare_follows();
}

SCENARIO(refused_tare_stays_in_no_port, "")
{
	struct caller *tare;

	online("kcp");
	port_stall(true);
	tare = start_job(new_job(OP(TARE), 0));
	pass_ms(500);
	say("ES\r\n");
	expect(outcome(tare), "EOPNOTSUPP");
	port_stall(false);
	no_tare_follows();
}

SCENARIO(short_writes, "1 5 32")
{
	static const char text[] = "Thirty-four characters are in here";
	struct serscale_job *job = new_job(OP(DISPLAY_TEXT), 0);

	port.room = atoi(which);
	faked("sics");
	fake_reply("\"\r\n", "D A\r\n");
	strscpy(job->req.text[0], text, SERSCALE_TEXT_SIZE);
	expect(outcome(start_job(job)), "ok");
	expect(weigh(), OLD);
	require(fake_received(strf("\nD \"%s\"\r\nSI\r\n", text)) == 1);
}

/* 200 bytes take 833 ms, which is longer than the wait for a reply that does not come. */
SCENARIO(long_raw_command_on_a_slow_line, "")
{
	static const struct serscale_command unanswered = { .flags = SERSCALE_CMD_MUTE };
	struct serscale_job *job = new_job(SERSCALE_OP_NONE, 0);
	static char command[201];

	make_fake();
	line.baud = 2400;
	fake_reply("SI\r\n", OLD_FRAME);
	connect_to("sics");
	expect(weigh(), OLD);

	memset(command, 'x', sizeof(command) - 1);
	job->raw = (u8 *)command;
	job->raw_len = strlen(command);
	serscale_request_use(&job->req, &unanswered);
	takes(833, 1500, expect(outcome(start_job(job)), "ok"));
	require(fake_received(command) == 1);
}
