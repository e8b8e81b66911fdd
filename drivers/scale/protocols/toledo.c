// SPDX-License-Identifier: GPL-2.0
/*
 * Toledo, or ECR type 2. W gets a stable weight above zero, or else a status:
 *
 *	STX 02130 CR	five or six digits; real scales add a point, and N for net
 *	STX ? a CR	one byte of bits
 */
#include <linux/kernel.h>

#include "protocols.h"

#define TOLEDO_STATUS_LEN	4
#define TOLEDO_LONGEST		10

/* Bit 5 is meant to say net, but the manual's own gross examples have it set. */
#define TOLEDO_MOTION		BIT(0)
#define TOLEDO_OVERLOAD		BIT(1)
#define TOLEDO_NEGATIVE		BIT(2)
#define TOLEDO_OUTSIDE_ZERO	BIT(3)
#define TOLEDO_ZERO		BIT(4)

static int toledo_scan(const u8 *data, size_t len, u8 mask)
{
	/* With bits 5 and 6 clear, the status byte can itself be STX or CR. */
	if (len > 1 && (data[0] & mask) == ASCII_STX && (data[1] & mask) == '?')
		return len < TOLEDO_STATUS_LEN ? 0 : TOLEDO_STATUS_LEN;

	return serscale_scan_between(data, len, mask, ASCII_STX, '\r', TOLEDO_LONGEST);
}

static void toledo_decode_status(struct serscale_frame *frame, struct serscale_reading *r, u8 bits)
{
	const struct serscale_session *session = frame->session;
	int decimals = max(session->decimals, session->format->decimals);

	if (bits & TOLEDO_MOTION)
		r->flags = SERSCALE_FLAG_MOTION;

	if (bits & TOLEDO_OVERLOAD) {
		r->flags |= SERSCALE_FLAG_OVERLOAD;
	} else if (bits & TOLEDO_NEGATIVE) {
		r->flags |= SERSCALE_FLAG_UNDERLOAD;
	} else if (bits & TOLEDO_OUTSIDE_ZERO) {
		r->flags |= SERSCALE_FLAG_ERROR;
	} else if (bits & TOLEDO_ZERO) {
		r->flags |= SERSCALE_FLAG_ZERO;
		if (decimals < 0)
			r->flags |= SERSCALE_FLAG_NEEDS_FORMAT;
		else if (!(bits & TOLEDO_MOTION))
			r->net = SERSCALE_DECIMAL(0, session->decimals > 0 ? session->decimals :
									     decimals);
	}
	/* With no bit set, the weight was sent once before. It is not repeated here. */
}

static bool toledo_decode_weight(struct serscale_frame *frame, struct serscale_reading *r,
				 struct serscale_text t)
{
	bool point = serscale_has_point(t);

	if (serscale_left(&t) && t.end[-1] == 'N') {
		r->flags |= SERSCALE_FLAG_NET;
		t.end--;
	}

	if (serscale_left(&t) < 5 || serscale_left(&t) > 6 + point ||
	    !serscale_take_digits(&t, &r->net) || serscale_left(&t))
		return false;

	if (!point)
		serscale_default_decimals(frame, r);
	frame->session->decimals = point ? r->net.decimals : -1;
	if (!r->net.value)
		r->flags |= SERSCALE_FLAG_ZERO;
	return true;
}

static bool toledo_decode(struct serscale_frame *frame)
{
	struct serscale_reading *r = serscale_add_reading(frame, SERSCALE_FLAG_STABLE);
	struct serscale_text t = { frame->text.pos + 1, frame->text.end - 1 };

	if (*t.end != '\r')
		return false;

	if (serscale_take_char(&t, '?'))
		toledo_decode_status(frame, r, *t.pos);
	else if (!toledo_decode_weight(frame, r, t))
		return false;

	serscale_default_unit(frame, r);
	return true;
}

static const struct serscale_command toledo_commands[] = {
	{ OP(POLL),		"W" },
	{ OP(TARE),		"T", NULL, SERSCALE_CMD_MUTE },
	{ OP(CLEAR_TARE),	"C", NULL, SERSCALE_CMD_MUTE },
	{ OP(ZERO),		"Z", NULL, SERSCALE_CMD_MUTE },
	{ }
};

const struct serscale_protocol serscale_toledo = {
	.name = "toledo",
	.aliases = "ecr2",
	.flags = SERSCALE_PROTO_BARE,
	.probe = SERSCALE_PROBE_W,
	.scan = toledo_scan,
	.decode = toledo_decode,
	.commands = toledo_commands,
};
