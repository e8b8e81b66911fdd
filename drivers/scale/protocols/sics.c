// SPDX-License-Identifier: GPL-2.0
/*
 * The part of MT-SICS that CSCP and KCP share. Lines are words with runs of
 * spaces between them: a name, a status, and then any values.
 *
 *	S S     100.00 g	stable		S +	overload
 *	S D     102.04 g	in motion	S I	busy
 */
#include <linux/kernel.h>

#include "sics.h"

/* Takes the spaces and the status that follow the name of a weight. */
bool serscale_sics_take_status(struct serscale_text *t, u32 *flags)
{
	static const u32 meanings[] = {
		SERSCALE_FLAG_STABLE, SERSCALE_FLAG_MOTION,
		SERSCALE_FLAG_OVERLOAD, SERSCALE_FLAG_UNDERLOAD,
	};
	struct serscale_text rest = *t;
	int i;

	if (!serscale_take_spaces(&rest))
		return false;

	i = serscale_take_one_of(&rest, "SD+-");
	if (i < 0 || (serscale_left(&rest) && *rest.pos != ' '))
		return false;

	*flags = meanings[i];
	*t = rest;
	return true;
}

/* Takes an error code, such as E1000, where a weight belongs. */
bool serscale_sics_take_error(struct serscale_text *t, struct serscale_reading *r)
{
	struct serscale_text rest = *t;
	u32 code;

	serscale_take_spaces(&rest);
	if (!(serscale_take(&rest, "Error") || serscale_take_char(&rest, 'E')) ||
	    !serscale_take_uint(&rest, &code))
		return false;

	r->flags = SERSCALE_FLAG_ERROR;
	r->error_code = min_t(u32, code, U16_MAX);
	*t = rest;
	return true;
}

/* Decodes the " I" or " L" that follows the name of a weight. */
bool serscale_sics_refusal(struct serscale_frame *frame, struct serscale_text t)
{
	int i;

	if (frame->partial || !serscale_take_spaces(&t))
		return false;

	i = serscale_take_one_of(&t, "IL");
	if (i < 0 || !serscale_finished(&t))
		return false;

	frame->refusal = i ? -EIO : -EBUSY;
	return true;
}

static bool sics_decode_weight(struct serscale_frame *frame, struct serscale_text t)
{
	struct serscale_reading *r;
	u32 flags;

	if (!serscale_sics_take_status(&t, &flags))
		return serscale_sics_refusal(frame, t);

	r = serscale_add_reading(frame, flags);
	if (flags & SERSCALE_FLAGS_FAULT)
		return !frame->partial && serscale_finished(&t);

	return serscale_sics_take_error(&t, r) ||
	       (serscale_take_weight(&t, &r->net, r->unit) && serscale_finished(&t));
}

bool serscale_sics_decode(struct serscale_frame *frame)
{
	struct serscale_text t = frame->text;

	if (serscale_take(&t, "SI") || serscale_take_char(&t, 'S'))
		return sics_decode_weight(frame, t);
	if (frame->partial)
		return false;

	if (serscale_matches(t, SICS_GREETING))
		return serscale_add_event(frame, SERSCALE_EVENT_RESTART, SERSCALE_PHASE_DONE);
	return serscale_matches(t, "E{S,T,L}");
}

/* A model's name may hold spaces, so its capacity is found from the right. */
static const char *sics_find_capacity(struct serscale_request *req)
{
	struct serscale_text t = serscale_string(req->out), tail;
	unsigned int words;
	const char *pos;

	t = serscale_split(&t, '\n');
	for (pos = t.end, words = 0; pos > t.pos && words < 2; pos--)
		words += pos[-1] == ' ' && *pos != ' ';

	tail = (struct serscale_text){ pos + (words == 2), t.end };
	if (!serscale_take_weight(&tail, &req->value, req->unit) || !serscale_finished(&tail) ||
	    !serscale_find_unit(req->unit, strlen(req->unit)))
		return NULL;
	return pos;
}

static int sics_model(struct serscale_request *req)
{
	const char *capacity = sics_find_capacity(req);

	if (capacity) {
		req->out_len = capacity - req->out;
		req->out[req->out_len] = '\0';
	}
	return 0;
}

static int sics_capacity(struct serscale_request *req)
{
	return sics_find_capacity(req) ? 0 : -ENODATA;
}

#define RESTARTS	(SERSCALE_CMD_ADMIN | SERSCALE_CMD_SETTLES)

const struct serscale_command serscale_sics_commands[] = {
	{ OP(POLL),		"SI", NULL, SERSCALE_CMD_ENDS_STREAM },
	{ OP(POLL_STABLE),	"S", NULL, SERSCALE_CMD_ENDS_STREAM },
	{ OP(STREAM),		"SIR", NULL, SERSCALE_CMD_OWN_RATE },
	/* "@" would do too, but it also clears the tare. */
	{ OP(STREAM_STOP),	"SI", NULL, SERSCALE_CMD_READING },
	{ OP(TARE),		"T", "T S $tare $unit|T A[ $tare $unit]" },
	{ OP(TARE_IMMEDIATE),	"TI", SICS_TARED_AT_ONCE },
	{ OP(PRESET_TARE),	"TA $tare $unit", SICS_TARE, WAITS },
	{ OP(GET_TARE),		"TA", SICS_TARE, WAITS },
	{ OP(CLEAR_TARE),	"TAC", "TAC A" },
	{ OP(ZERO),		"Z", "Z A" },
	{ OP(ZERO_IMMEDIATE),	"ZI", "ZI {S,D,A}|<EPERM>ZI L" },
	{ OP(MODEL),		"I2", "I2 A \"$result\"", 0, sics_model },
	{ OP(CAPACITY),		"I2", "I2 A \"$result\"", 0, sics_capacity },
	{ OP(SERIAL_NUMBER),	"I4", "<EOPNOTSUPP>I4 A \"N/A\"|I4 A \"$result\"" },
	{ OP(FIRMWARE_VERSION),	"I3", "I3 A $results" },
	{ OP(DISPLAY_TEXT),	"D \"$text\"", "D {A,R}" },
	{ OP(DISPLAY_WEIGHT),	"DW", "DW A" },
	{ OP(CANCEL),		"@", SICS_GREETING, RESTARTS },
	{ OP(RESET),		"@", SICS_GREETING },
	{ OP(LIST_COMMANDS),	"I0", SICS_LIST("I0", "$word \"$result\""),
				SERSCALE_CMD_OPEN_ENDED },
	{ }
};

static const struct serscale_param sics_params[] = {
	SICS_PROTOCOL_LEVELS,
	SICS_FIRMWARE_ID,
	{ }
};

const struct serscale_protocol serscale_sics = {
	.name = "sics",
	SICS_GRAMMAR,
	.line_starts = "EIS",
	.decode = serscale_sics_decode,
	.params = sics_params,
};
