// SPDX-License-Identifier: GPL-2.0
/* Detection, against scales that are tables of answers, on a clock of its own. */
#include <linux/kernel.h>

#include "engine/detect.h"
#include "rig.h"

#define TICK_MS		50
#define STREAM_MS	200
#define PROMISED_MS	5000

/* Tare, zero and clear on a Toledo, and reset on a KCP balance */
#define HARMFUL		"TZC@"
/* What Easy's manual lists and does not describe */
#define UNDESCRIBED	"LBKGFWZS\x13\x14\x04"

/**
 * struct peer - something on the line
 * @name: of the protocol that must be found, unless @found is false
 * @found: whether one must be
 * @stream: what it sends unasked, or NULL
 * @unknown: its answer to a line that it does not know; NULL if each byte is a command
 * @answers: commands, and their answers
 */
struct peer {
	const char *name;
	bool found;
	const char *stream;
	const char *unknown;
	const char *answers[4][2];
};

#define I4	{ "I4", "I4 A \"42\"\r\n" }
#define SI	{ "SI", "S S      1.250 kg\r\n" }

static const struct peer peers[] = {
	{ "cscp", true, NULL, "ES\r\n", { I4, SI, { "1D1=?", "1D1=0.1\r\n" } } },
	{ "kcp", true, NULL, "ES\r\n", { I4, SI, { "U", "U A kg\r\n" } } },
	{ "kcp", true, "S D 1.250 kg\r\n", "ES\r\n", { I4, SI, { "U", "U A kg\r\n" } } },
	{ "sics", true, NULL, "ES\r\n", { I4, SI } },
	{ "radwag", true, NULL, "ES\r\n", { { "SI", "SI        1.250 kg \r\n" } } },
	{ "radwag", true, "SI ?      1.250 kg \r\n", "" },
	{ "toledo", true, NULL, NULL, { { "W", "{02}01250\r" } } },
	{ "toledo", true, NULL, NULL, { { "W", "{02}001250\r" } } },
	{ "toledo", true, NULL, NULL, { { "W", "{02}?p\r" } } },
	{ "nci", true, NULL, "\n?\r{03}", { { "W", "\n01.250KG\r\nS00\r{03}" } } },
	{ "tec", true, NULL, NULL, { { "\x05", "{06}" }, { "\x12", "{02}E01250{73 03}" } } },
	{ "ecr0", true, NULL, NULL, { { "\x05", "{06}" }, { "\x12", "{02}A01250{77 03}" } } },
	{ "easy", true, NULL, NULL,
	  { { "R", "{02}022130\r" }, { "\x11", "{02}002542\r" }, { "\x12", "{02}202542\r" } } },
	{ "cas-passive", true, NULL, NULL,
	  { { "\x05", "{06}" }, { "\x11", "{01 02}S 01.250kg{67 03 04}" } } },
	{ "cas-active", true, "{01 02}S 01.250kg{67 03 04 00}" },
	{ "tscale-con1", true, "WGT:1 1.250P 0.000\r\n" },
	{ "tscale-con2", true, "{a8 fe 00 02 10}ST,GS:+001.250kg{33 84}" },
	{ "tscale-ask", true, NULL, "", { { "W", "ST,GS,+  1.250kg\r\n" } } },
	{ "st-gs", true, "ST,GS,+  1.250kg\r\n" },

	{ "silence" },
	{ "a GPS", false, "$GPGLL,1234.56,N,01234.56,E,120000,A*2C\r\n" },
	{ "a modem", false, NULL, "\r\nERROR\r\n" },
	{ "a barcode reader", false, "4006381333931\r\n" },
	{ "a barcode reader with STX", false, "{02}123456\r" },
	{ "handshakes alone", false, "{06 07 15}" },
	{ "a device that knows no command", false, NULL, "ES\r\n" },
};

struct search {
	struct kunit *test;
	const struct peer *peer;
	enum serscale_parity parity;
	struct serscale_detector *detector;
	bool late;
	bool due;
	bool easy_probed;
	char command[SERSCALE_TEXT_SIZE];
	size_t len;
	struct rig_bytes wire;
};

static void say(struct search *s, const char *text)
{
	rig_unescape(&s->wire, serscale_string(text));
	rig_add_parity(s->wire.data, s->wire.len, s->parity);
	if (s->wire.len)
		s->due |= serscale_detect_receive(s->detector, s->wire.data, s->wire.len);
}

/* A scale with parity drops a byte that has the wrong one. */
static void hear(struct search *s, u8 byte)
{
	const struct peer *peer = s->peer;
	const char *answer = peer->unknown;
	u8 c = s->parity ? byte & 0x7f : byte, proper = c;
	unsigned int i;

	rig_add_parity(&proper, 1, s->parity);
	if (byte != proper)
		return;

	if (c != '\r' && c != '\n' && s->len < sizeof(s->command) - 1)
		s->command[s->len++] = c;
	if (!s->len || (peer->unknown && c != '\r'))
		return;

	s->command[s->len] = '\0';
	s->len = 0;
	for (i = 0; i < ARRAY_SIZE(peer->answers) && peer->answers[i][0]; i++)
		if (!strcmp(s->command, peer->answers[i][0]))
			answer = peer->answers[i][1];
	say(s, answer ?: "");
}

static void check_probe(struct search *s, u8 byte)
{
	char c = byte & 0x7f;

	KUNIT_EXPECT_NULL(s->test, strchr(HARMFUL, c));
	/* An Easy that is on from the start never hears these. One that talks unasked is none. */
	if (!strcmp(s->peer->name, "easy") ? !s->late : !s->easy_probed && !s->peer->stream)
		KUNIT_EXPECT_NULL(s->test, strchr(UNDESCRIBED, c));
	s->easy_probed |= c == 'R';
}

/* Returns the name of what is found, or "nothing". */
static const char *run_search(struct search *s, unsigned int on_ms, unsigned int limit_ms)
{
	struct serscale_detector *d = s->detector;
	unsigned int now, next;
	size_t i;

	next = serscale_detect_start(d, rig_format(NULL));
	for (now = 0; now <= on_ms + limit_ms; now += TICK_MS) {
		if (s->peer->stream && now >= on_ms && now % STREAM_MS == 0)
			say(s, s->peer->stream);
		if (!s->due && now < next)
			continue;

		s->due = false;
		next = now + serscale_detect_step(d);
		if (d->found)
			return d->found->link.proto->name;

		for (i = 0; i < d->tx_len; i++) {
			check_probe(s, d->tx[i]);
			if (now >= on_ms)
				hear(s, d->tx[i]);
		}
	}
	return "nothing";
}

static struct search *new_search(struct kunit *test, const struct peer *peer,
				 enum serscale_parity parity)
{
	struct search *s = rig_alloc(test, sizeof(*s));

	s->test = test;
	s->peer = peer;
	s->parity = parity;
	s->detector = rig_alloc(test, serscale_detector_size());
	return s;
}

static void describe_peer(const struct peer *peer, char *desc)
{
	rig_describe(desc, peer->name, peer->stream ?: peer->answers[0][1] ?: "");
}

KUNIT_ARRAY_PARAM(peer, peers, describe_peer);

static void only_a_scale_is_found(struct kunit *test)
{
	const struct peer *peer = test->param_value;
	const struct serscale_protocol *proto = serscale_find_protocol(peer->name);
	bool binary = proto && (proto->flags & SERSCALE_PROTO_BINARY);
	unsigned int limit_ms = peer->found ? PROMISED_MS : 3 * PROMISED_MS;
	enum serscale_parity parity;
	struct search *s;

	for (parity = 0; parity < (binary ? 1 : SERSCALE_PARITIES); parity++) {
		s = new_search(test, peer, parity);
		KUNIT_EXPECT_STREQ_MSG(test, run_search(s, 0, limit_ms),
				       peer->found ? peer->name : "nothing", "parity %d", parity);
		if (s->detector->found)
			KUNIT_EXPECT_EQ(test, s->detector->found->link.parity, parity);
	}
}

/* The pauses between rounds have grown to their longest by then. */
static void scale_is_found_when_switched_on_later(struct kunit *test)
{
	const struct peer *peer;
	unsigned int on_ms;
	struct search *s;

	for (peer = peers; peer->found; peer++) {
		for (on_ms = 20000; on_ms < 23200; on_ms += 400) {
			s = new_search(test, peer, SERSCALE_PARITY_NONE);
			s->late = true;
			KUNIT_EXPECT_STREQ_MSG(test, run_search(s, on_ms, PROMISED_MS), peer->name,
					       "switched on at %u ms", on_ms);
			kunit_kfree(test, s->detector);
		}
	}
}

static void one_frame_is_no_proof(struct kunit *test)
{
	struct search *s = new_search(test, NULL, SERSCALE_PARITY_NONE);
	unsigned int i;

	serscale_detect_start(s->detector, rig_format(NULL));
	say(s, "ST,GS,+  1.250kg\r\nST,GS,+  1.2");
	serscale_detect_error(s->detector);
	say(s, "0kg\r\n");
	for (i = 0; i < 30; i++) {
		serscale_detect_step(s->detector);
		KUNIT_ASSERT_NULL(test, s->detector->found);
	}
}

static void unasked_digits_leave_the_choice_to_the_user(struct kunit *test)
{
	static const struct peer digits = { "digits", false, "{02}001250\r" };
	struct search *s = new_search(test, &digits, SERSCALE_PARITY_NONE);
	const char *name;
	unsigned int i;

	KUNIT_EXPECT_STREQ(test, run_search(s, 0, PROMISED_MS), "nothing");
	for (i = 0; serscale_protocols[i]; i++) {
		name = serscale_protocols[i]->name;
		KUNIT_EXPECT_EQ_MSG(test, !!(s->detector->choices & BIT(i)),
				    !strcmp(name, "toledo") || !strcmp(name, "easy"), "%s", name);
	}
}

static void protocols_are_found_by_name(struct kunit *test)
{
	static const char * const rows[][2] = {
		{ "kcp\n", "kcp" }, { "nci-ecr", "nci" }, { "nci-general", "nci" },
		{ "ecr4", "nci" }, { "ecr5\n", "nci" }, { "ecr2", "toledo" },
		{ "ecr6", "cas-passive" }, { "ecr0", "ecr0" }, { "", "" }, { "\n", "" },
		{ "ecr", "" }, { "kcpx", "" }, { "kcp\nx", "" }, { "ecr4 ecr5", "" },
	};
	const struct serscale_protocol *proto;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(rows); i++) {
		proto = serscale_find_protocol(rows[i][0]);
		KUNIT_EXPECT_STREQ(test, proto ? proto->name : "", rows[i][1]);
	}
}

static struct kunit_case detect_cases[] = {
	KUNIT_CASE_PARAM(only_a_scale_is_found, peer_gen_params),
	KUNIT_CASE(scale_is_found_when_switched_on_later),
	KUNIT_CASE(one_frame_is_no_proof),
	KUNIT_CASE(unasked_digits_leave_the_choice_to_the_user),
	KUNIT_CASE(protocols_are_found_by_name),
	{ }
};

static struct kunit_suite detect_suite = {
	.name = "serscale-detect",
	.test_cases = detect_cases,
};

kunit_test_suite(detect_suite);
