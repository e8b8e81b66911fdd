// SPDX-License-Identifier: GPL-2.0
/* The whole of detection, against every model, on every kind of line. */
#include <sys/wait.h>
#include <unistd.h>

#include "checks/checks.h"
#include "scenario.h"

#define PROMISED_MS	5000
/* The second round of probes, with its pause, and how finely it is swept */
#define ROUND_START_MS	2800
#define ROUND_MS	2240
#define STEP_MS		40

#define ALL_MODELS									\
	"cscp kcp sics radwag toledo nci tec ecr0 easy cas-active cas-passive st-gs "	\
	"tscale-con1 tscale-con2 tscale-ask toledo-continuous cas-ci dini sma condec "	\
	"xk3190 xk3190-a12 xk3190-reversed xk3190-forward and sbi ohaus kern-classic "	\
	"kern-ew dialog digi magellan print-line"

/* The manual's risk: for how long in each round a scale that is switched on may be changed. */
static const struct {
	const char *name;
	int ms;
} risks[] = {
	{ "sbi", 160 }, { "dini", 160 }, { "easy", 520 }, { "dialog", 360 },
	{ "toledo-continuous", 80 },
};

/**
 * struct search - one run
 * @parity: the scale's
 * @lenient: its receiver ignores parity
 * @response_ms: how long it takes to answer
 * @variant: scalesim's, or NULL
 * @probes: the driver's setting
 * @on_ms: when the scale is switched on, or 0 if it is on before
 */
struct search {
	int parity;
	int lenient;
	int response_ms;
	const char *variant;
	enum serscale_probes probes;
	int on_ms;
};

enum outcome_bits { FAILED = 1, CHANGED = 2, FOUND = 4 };

/* The scale holds a tare where it can, so that taring, zeroing and clearing all show. */
static int search(const char *name, const struct search *s)
{
	char *before;
	s64 end;

	make_scale(name);
	control("load 0.275 now");
	if (s->variant)
		control("set variant %s", s->variant);
	line.parity = s->parity;
	line.lenient = s->lenient;
	line.response_ms = s->response_ms;
	device_power(!s->on_ms);

	connect_to("auto");
	set_format(scale->unit->name, scale->range[0].division.places);
	engine.config.probes = s->probes;
	pass_ms(s->on_ms);
	device_power(true);
	if (!streq(name, "dialog") && !(kind->traits & COUNTS))
		control("set tare 0.02");

	before = strdup(keys_state(0));
	/* What the scale carries out is judged by its state. */
	by_hand = true;
	for (end = now + PROMISED_MS * MS; now < end && !host.readings;)
		step(end);

	require(!host.readings || streq(engine.proto->name, name));
	require(!protocol->talks || s->on_ms || !counter(TX_BYTES));
	return (streq(before, keys_state(0)) ? 0 : CHANGED) | (host.readings ? FOUND : 0);
}

/* The rig cannot be used twice, so each search has a process of its own. */
static int apart(const char *name, const struct search *s)
{
	int status;

	fflush(stdout);
	if (!fork()) {
		status = search(name, s);
		fflush(stdout);
		_exit(status);
	}
	if (wait(&status) < 0 || !WIFEXITED(status) || (WEXITSTATUS(status) & FAILED))
		fail("with parity %d, lenient %d, on at %d ms", s->parity, s->lenient, s->on_ms);
	return WEXITSTATUS(status);
}

/* Goes through the parities that the protocol can have, each on both kinds of receiver. */
static bool next_line(const char *name, struct search *s)
{
	if (serscale_find_protocol(name)->flags & SERSCALE_PROTO_BINARY)
		return false;

	s->lenient = !s->lenient;
	s->parity += !s->lenient;
	return s->parity <= PARITY_ODD;
}

SCENARIO(scale_is_found_and_left_as_it_was, ALL_MODELS)
{
	struct search s = { };

	do {
		for (s.response_ms = 0; s.response_ms <= 230; s.response_ms += 115)
			require(apart(which, &s) == FOUND);
	} while (next_line(which, &s));
}

/* Those that refuse or answer what they do not know, and those that have other frames */
#define ANSWERING	"and:acknowledge and:bench kern-ew:acknowledge toledo:answers-all"
#define LINES		"sbi:labels ohaus:wide tscale-ask:st-gs"
#define CHECKSUMS	"toledo-continuous:no-checksum toledo-continuous:fairbanks"

SCENARIO(variant_is_found_and_left_as_it_was, ANSWERING " " LINES " " CHECKSUMS)
{
	char *variant = strdup(which), *name = strsep(&variant, ":");
	struct search s = { .variant = variant };

	do {
		require(apart(name, &s) == FOUND);
	} while (next_line(name, &s));
}

SCENARIO(scale_is_switched_on_at_every_point_of_a_round, ALL_MODELS)
{
	struct search s = { };
	int outcome, risk_ms = 0, harm_ms;

	for (size_t i = 0; i < ARRAY_SIZE(risks); i++)
		if (streq(risks[i].name, which))
			risk_ms = risks[i].ms;

	do {
		harm_ms = 0;
		for (int ms = 0; ms < ROUND_MS; ms += STEP_MS) {
			/* With no risk to measure, the lines with parity share the points. */
			if (!risk_ms && s.parity &&
			    ms / STEP_MS % 4 != 2 * s.parity + s.lenient - 2)
				continue;
			s.on_ms = ROUND_START_MS + ms;
			outcome = apart(which, &s);
			require(outcome & FOUND);
			harm_ms += outcome & CHANGED ? STEP_MS : 0;
		}
		if (harm_ms > risk_ms)
			fail("changed during %d ms of a round, with parity %d, lenient %d", harm_ms,
			     s.parity, s.lenient);
	} while (next_line(which, &s));
}

/* A safe round is 1.1 s long. */
SCENARIO(safe_probes_change_no_scale, ALL_MODELS)
{
	struct search s = { .probes = SERSCALE_PROBES_SAFE };

	do {
		for (s.on_ms = 0; s.on_ms < 1800; s.on_ms += 5 * STEP_MS)
			require(!(apart(which, &s) & CHANGED));
	} while (next_line(which, &s));
}

/* As scalectl does between two speeds. Only the pause after a silent round is cut short. */
SCENARIO(round_starts_when_probes_are_allowed_again, "silent heard")
{
	bool silent = streq(which, "silent");
	u64 sent;

	make_fake();
	connect_to("auto");
	until(counter(PROBE_ROUNDS), PROMISED_MS);
	sent = counter(TX_BYTES);
	if (!silent)
		say("?");

	pass_ms(10);
	enter()->config.probes = SERSCALE_PROBES_NONE;
	leave();
	pass_ms(10);
	enter()->config.probes = SERSCALE_PROBES_ALL;
	leave();
	pass_ms(10);
	require((counter(TX_BYTES) > sent) == silent);
}

/* It refuses the safe probes, and so is suspected; but O8 would set its output mode. */
SCENARIO(refusal_draws_no_risky_trial, "all safe none")
{
	bool all = streq(which, "all");

	make_scale("kern-ew");
	control("set variant acknowledge");
	connect_to("auto");
	if (!all)
		engine.config.probes = streq(which, "safe") ? SERSCALE_PROBES_SAFE :
							      SERSCALE_PROBES_NONE;
	pass_ms(MINUTE / MS);
	require(!!counter(RX_BYTES) == !streq(which, "none"));
	require(!!times_received("O8") == all);
}

SCENARIO(what_is_no_scale_is_not_understood, "gps barcode noise")
{
	make_scale(which);
	connect_to("auto");
	expect(weigh(), "EPROTO");
	pass_ms(MINUTE / MS);
	expect(run(OP(TARE), 0), "EPROTO");
	require(!host.readings && !counter(TX_BYTES));
}

SCENARIO(drivers_own_stream_is_no_talk, "and ohaus kern-ew sma")
{
	online(which);
	control("set rate 50");
	control("set response_ms 100");
	listen_to_scale(true);
	pass_ms(1000);
	set_protocol("auto");
	until(engine.proto, PROMISED_MS);
	expect(engine.proto->name, which);
	expect(engine.mode->name, "net");
}
