// SPDX-License-Identifier: GPL-2.0
/*
 * The Scale Manufacturers Association's protocol. Commands and replies run from LF to CR.
 *
 *	LF Z1GM_     0.000lb_ CR
 *	   |||| |         unit, 3 columns
 *	   |||| value, 10 columns; dashes if there is none
 *	   |||M in motion
 *	   ||gross, net or tare; small letters for high resolution
 *	   |range
 *	   status
 */
#include <linux/kernel.h>

#include "protocols.h"

#define WEIGHT_COLUMNS	18
#define NUMBER_COLUMNS	10
#define KIND_COLUMN	2
#define NUMBER_COLUMN	5
#define SMA_LONGEST	32

static int sma_scan(const u8 *data, size_t len, u8 mask)
{
	return serscale_scan_between(data, len, mask, '\n', '\r', SMA_LONGEST);
}

static bool sma_decode(struct serscale_frame *frame)
{
	static const u32 meanings[] = {
		0, SERSCALE_FLAG_ZERO, SERSCALE_FLAG_OVERLOAD, SERSCALE_FLAG_UNDERLOAD,
		[4 ... 7] = SERSCALE_FLAG_ERROR
	};
	struct serscale_text t = serscale_inside(frame->text), number;
	struct serscale_reading *r;
	int status, range, kind, motion;

	if (serscale_left(&t) != WEIGHT_COLUMNS)
		return serscale_equal(t, "?") || serscale_equal(t, "!");

	status = serscale_take_one_of(&t, " ZOUETIe");
	range = serscale_take_one_of(&t, "123456789");
	kind = serscale_take_one_of(&t, "GgNn");
	motion = serscale_take_one_of(&t, " M");
	if (status < 0 || range < 0 || kind < 0 || motion < 0 || !serscale_take_char(&t, ' '))
		return false;

	r = serscale_add_reading(frame, meanings[status] | (kind >= 2 ? SERSCALE_FLAG_NET : 0) |
					(motion ? SERSCALE_FLAG_MOTION : SERSCALE_FLAG_STABLE));
	r->range = range + 1;
	number = serscale_take_columns(&t, NUMBER_COLUMNS);
	if (serscale_take_placeholder(&number, &r->flags) || (r->flags & SERSCALE_FLAGS_FAULT))
		return true;
	if (!serscale_is_number(number, &r->net) || !serscale_take_unit(&t, r->unit))
		return false;

	if (kind < 2)
		r->gross = r->net;
	return serscale_finished(&t);
}

static enum serscale_progress sma_answer(const struct serscale_protocol *proto,
					 struct serscale_request *req, struct serscale_text text)
{
	text = serscale_inside(text);
	if (req->command->op == SERSCALE_OP_GET_TARE && serscale_left(&text) == WEIGHT_COLUMNS &&
	    text.pos[KIND_COLUMN] == 'T')
		text.pos += NUMBER_COLUMN;
	return serscale_match_reply(proto, req, text);
}

static int sma_wrap(const struct serscale_request *req, u8 *buf, size_t len)
{
	memmove(buf + 1, buf, len);
	buf[0] = '\n';
	return len + 1;
}

/* A tare or a zero is answered with a weight, which shows whether it was done. */
static const struct serscale_command sma_commands[] = {
	{ OP(POLL),		"W", NULL, SERSCALE_CMD_ENDS_STREAM },
	{ OP(STREAM),		"R", NULL, SERSCALE_CMD_OWN_RATE },
	{ OP(STREAM_STOP),	"W", NULL, SERSCALE_CMD_READING },
	{ OP(TARE),		"T", NULL, SERSCALE_CMD_MUTE | SERSCALE_CMD_ENDS_STREAM },
	{ OP(CLEAR_TARE),	"C", NULL, SERSCALE_CMD_MUTE | SERSCALE_CMD_ENDS_STREAM },
	{ OP(ZERO),		"Z", NULL, SERSCALE_CMD_MUTE | SERSCALE_CMD_ENDS_STREAM },
	{ OP(GET_TARE),		"M", "$tare $unit", SERSCALE_CMD_ENDS_STREAM },
	{ OP(MODEL),		"A\nB\nB", "SMA:...\nMFG:...\nMOD:$rest",
				SERSCALE_CMD_ENDS_STREAM },
	{ OP(FIRMWARE_VERSION),	"A\nB\nB\nB", "SMA:...\nMFG:...\nMOD:...\nREV:$rest",
				SERSCALE_CMD_ENDS_STREAM },
	{ }
};

const struct serscale_protocol serscale_sma = {
	.name = "sma",
	.flags = SERSCALE_PROTO_MAY_TALK,
	.starts = "\n",
	.probes = { &serscale_probe_i4, &serscale_probe_w },
	.scan = sma_scan,
	.decode = sma_decode,
	.answer = sma_answer,
	.wrap = sma_wrap,
	.terminator = "\r",
	.refusals = "<EOPNOTSUPP>?|<EIO>!",
	.modes = serscale_ask_or_listen,
	.commands = sma_commands,
};
