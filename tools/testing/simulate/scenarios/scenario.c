// SPDX-License-Identifier: GPL-2.0
/* The steps that many scenarios take. */
#include "scenario.h"

/* Attaches to the scale that has been made. Every read then needs a new frame. */
void connect_to(const char *name)
{
	attach(name);
	set_format("kg", 3);
	engine.config.max_age_ms = 0;
}

/* A scale that weighs OLD, and whose loads settle at once. */
void online(const char *name)
{
	if (!protocol)
		make_scale(name);
	control("set settle_ms 0");
	control("load " OLD);
	connect_to(name);
	until(host.readings, RECOVERY_MS);
	expect(weigh(), OLD);
	pass_ms(10);
}

/* A fake of the SICS family that weighs OLD. */
void faked(const char *name)
{
	make_fake();
	fake_reply("SI\r\n", OLD_FRAME);
	connect_to(name);
	if (streq(name, "cscp"))
		set_mode("net");
	until(host.readings, RECOVERY_MS);
	pass_ms(10);
}

/* The peer sends this unasked, and it arrives. */
void say(const char *text)
{
	line_send_raw(text, strlen(text));
	until(now >= line_idle_at(), MINUTE / MS);
}

static const char *mass_text(const struct serscale_decimal *amount, const char *unit)
{
	char number[SERSCALE_DECIMAL_SIZE];

	return serscale_known(amount) ? strf("%s %s", serscale_format(amount, number), unit) : "ok";
}

const char *weight_of(const struct serscale_reading *r)
{
	return serscale_known(&r->net) ? mass_text(&r->net, r->unit) : reading_text(r);
}

/* Waits for a call to end. Returns its errno's name, its weight, its tare, or "ok". */
const char *outcome(struct caller *caller)
{
	const struct serscale_job *job = &caller->job;

	if (finish(caller))
		return status_text(job->call.status);
	if ((!job->op && !job->raw) || job->op == OP(POLL_STABLE))
		return weight_of(&job->call.reading);
	return mass_text(&job->req.tare, job->req.unit);
}

const char *weigh(void)
{
	/* So that the last reading has some age */
	step(now + 1);
	return outcome(start_read(0, 0));
}

const char *sell(void)
{
	return outcome(start_read(SERSCALE_WANT_SALE, 0));
}

const char *run(enum serscale_op op, unsigned int timeout_ms)
{
	return outcome(start_job(new_job(op, timeout_ms)));
}

const char *preset(s64 grams)
{
	struct serscale_job *job = new_job(OP(PRESET_TARE), 0);

	job->req.tare = SERSCALE_DECIMAL(grams, 3);
	strscpy(job->req.unit, "kg", sizeof(job->req.unit));
	return outcome(start_job(job));
}

/* What a listener gets next. */
const char *next_record(unsigned int most_ms)
{
	unsigned int before = host.readings;

	until(host.readings != before, most_ms);
	return weight_of(&host.reading);
}

/* The customer changes the load, and leaves it for a while. */
void put(const char *load)
{
	control("load %s", load);
	pass_ms(2000);
}

void times_out(void)
{
	takes(TIMEOUT_MS, TIMEOUT_MS, expect(weigh(), "ETIMEDOUT"));
	require(is_state(SILENT));
}

/* Reads may time out for a while, but the first that succeeds has this weight. */
void recovers(const char *weight, unsigned int most_ms)
{
	s64 end = now + most_ms * MS;
	const char *got;

	do {
		got = weigh();
		require(now <= end);
	} while (streq(got, "ETIMEDOUT"));
	expect(got, weight);
	require(is_state(ONLINE));
}
