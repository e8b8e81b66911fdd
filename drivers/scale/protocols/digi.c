// SPDX-License-Identifier: GPL-2.0
/*
 * DIGI (Teraoka). ENQ gets two bytes of bits, and fields that have no unit:
 *
 *	first second CR 0 net CR 4 tare CR U price CR T amount CR [check] LF
 */
#include <linux/kernel.h>

#include "protocols.h"

#define HEADER_LEN	3
#define DIGI_LONGEST	40
#define MASS_COLUMNS	6

#define ALWAYS		BIT(6)

#define FIRST_CHECK	BIT(0)
#define FIRST_NET	BIT(1)

#define SECOND_ZERO	BIT(0)
#define SECOND_STABLE	BIT(1)
#define SECOND_NEGATIVE	BIT(2)
#define SECOND_OVER	BIT(3)
#define SECOND_UNDER	BIT(4)

static int digi_scan(const u8 *data, size_t len, u8 mask)
{
	size_t i, back = data[0] & FIRST_CHECK ? 2 : 1;

	if (!(data[0] & ALWAYS) || (len > 1 && !(data[1] & ALWAYS)) ||
	    (len > 2 && (data[2] & mask) != '\r') || (len > 3 && (data[3] & mask) != '0'))
		return -1;

	/* The check byte can be an LF too. */
	len = min_t(size_t, len, DIGI_LONGEST);
	for (i = HEADER_LEN + back; (i = serscale_find_byte(data, i, len, mask, '\n')) < len; i++)
		if ((data[i - back] & mask) == '\r')
			return i + 1;
	return len < DIGI_LONGEST ? 0 : -1;
}

static bool digi_decode_mass(struct serscale_text t, struct serscale_reading *r,
			     struct serscale_decimal *d)
{
	if (!(r->flags & SERSCALE_FLAGS_FAULT) && serscale_left(&t) == MASS_COLUMNS &&
	    serscale_is_number(t, d))
		return true;

	if (serscale_equal(serscale_trim(t), "OF"))
		r->flags |= SERSCALE_FLAG_OVERLOAD;
	else if (serscale_equal(serscale_trim(t), "UF"))
		r->flags |= SERSCALE_FLAG_UNDERLOAD;
	return r->flags & SERSCALE_FLAGS_FAULT;
}

static bool digi_decode(struct serscale_frame *frame)
{
	u8 first = frame->text.pos[0], second = frame->text.pos[1];
	struct serscale_text field, t = {
		frame->text.pos + HEADER_LEN, frame->text.end - 1 - (first & FIRST_CHECK)
	};
	struct serscale_reading *r = serscale_add_reading(frame, 0);

	r->flags = (second & SECOND_STABLE ? SERSCALE_FLAG_STABLE : SERSCALE_FLAG_MOTION) |
		   (second & SECOND_ZERO ? SERSCALE_FLAG_ZERO : 0) |
		   (second & SECOND_OVER ? SERSCALE_FLAG_OVERLOAD : 0) |
		   (second & SECOND_UNDER ? SERSCALE_FLAG_UNDERLOAD : 0) |
		   (first & FIRST_NET ? SERSCALE_FLAG_NET : 0);

	field = serscale_split(&t, '\r');
	if (((first | second) & BIT(7)) || !serscale_take_char(&field, '0') ||
	    !digi_decode_mass(field, r, &r->net))
		return false;
	if (serscale_take_char(&t, '4') && !digi_decode_mass(serscale_split(&t, '\r'), r, &r->tare))
		return false;

	/* A frame that was cut off runs on into the next, whose bits are no field. */
	while (serscale_left(&t)) {
		field = serscale_split(&t, '\r');
		if (serscale_take_one_of(&field, "UT") < 0 || serscale_left(&field) < MASS_COLUMNS)
			return false;
	}

	if ((second & SECOND_NEGATIVE) && r->net.value > 0)
		r->flags |= SERSCALE_FLAG_UNDERLOAD;
	serscale_default_unit(frame, r);
	return true;
}

static const struct serscale_command digi_commands[] = {
	{ OP(POLL),	"\x05" },
	{ }
};

const struct serscale_protocol serscale_digi = {
	.name = "digi",
	.flags = SERSCALE_PROTO_MAY_TALK,
	.starts = "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_",
	.probes = { &serscale_probe_enq },
	.scan = digi_scan,
	.decode = digi_decode,
	.modes = serscale_ask_or_listen,
	.commands = digi_commands,
};
