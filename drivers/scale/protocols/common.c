// SPDX-License-Identifier: GPL-2.0
/* Framing and decoding that several protocols share. */
#include <linux/kernel.h>

#include "protocols.h"

/* A scan function for lines, which may end in CR, LF or both. */
int serscale_scan_line(const u8 *data, size_t len, u8 mask)
{
	size_t i;
	u8 c;

	for (i = 0; i < len; i++) {
		c = data[i] & mask;
		if (c >= ' ' || c == '\t')
			continue;
		if (c == '\r' || c == '\n')
			return i ?: SERSCALE_SCAN_BREAK;
		/* A control byte has taken the place of a character. */
		return -(int)i - 1;
	}
	return 0;
}

/* Scans for a frame of at most @longest bytes, from @start through @end. */
int serscale_scan_between(const u8 *data, size_t len, u8 mask, u8 start, u8 end, size_t longest)
{
	size_t i;

	if ((data[0] & mask) != start)
		return -1;

	for (i = 1; i < min(len, longest); i++)
		if ((data[i] & mask) == end)
			return i + 1;
	return len < longest ? 0 : -1;
}

/* Gives the frame a reading with no values yet. */
struct serscale_reading *serscale_add_reading(struct serscale_frame *frame, u32 flags)
{
	struct serscale_reading *r = &frame->reading[frame->readings++];

	*r = serscale_no_reading;
	r->flags = flags;
	return r;
}

struct serscale_event *serscale_add_event(struct serscale_frame *frame, u32 type, u32 phase)
{
	unsigned int i;

	frame->event = (struct serscale_event){ .type = type, .phase = phase };
	for (i = 0; i < SERSCALE_EVENT_VALUES; i++)
		frame->event.value[i] = SERSCALE_NONE;
	return &frame->event;
}

/* For a reading whose frame has no unit. */
void serscale_default_unit(struct serscale_frame *frame, struct serscale_reading *r)
{
	memcpy(r->unit, frame->session->format->unit, sizeof(r->unit));
	if (!r->unit[0])
		r->flags |= SERSCALE_FLAG_NEEDS_FORMAT;
}

/*
 * For a reading whose frame has no decimal point, once it has any unit that the
 * frame gives. The unit key moves the point, so the user's decimals hold for
 * one unit: the user's, or else the one that they were first used with.
 */
void serscale_default_decimals(struct serscale_frame *frame, struct serscale_reading *r)
{
	struct serscale_session *session = frame->session;
	const struct serscale_format *format = session->format;
	const char *unit = format->unit[0] ? format->unit : session->given_unit;

	if (!session->given_unit[0] || session->given_decimals != format->decimals)
		memcpy(session->given_unit, r->unit, sizeof(r->unit));
	session->given_decimals = format->decimals;

	if (format->decimals < 0 || (r->unit[0] && strcmp(r->unit, unit)))
		r->flags |= SERSCALE_FLAG_NEEDS_FORMAT;
	else
		r->net.decimals = format->decimals;
}

/**
 * serscale_take_placeholder() - take what a display shows in place of a weight
 * @t: the text
 * @flags: gains the flag that it stands for
 *
 * Return: false if there is no such thing.
 */
bool serscale_take_placeholder(struct serscale_text *t, u32 *flags)
{
	static const struct {
		const char *mark;
		u32 flag;
	} marks[] = {
		{ "OL", SERSCALE_FLAG_OVERLOAD },
		{ "^^", SERSCALE_FLAG_OVERLOAD },
		{ "__", SERSCALE_FLAG_UNDERLOAD },
	};
	struct serscale_text rest = *t, dashes;
	unsigned int i;

	serscale_take_spaces(&rest);
	serscale_take_char(&rest, '+');
	dashes = rest;
	serscale_take_run(&rest, '-');
	dashes.end = rest.pos;

	for (i = 0; i < ARRAY_SIZE(marks); i++)
		if (serscale_take(&rest, marks[i].mark))
			break;

	if (i < ARRAY_SIZE(marks)) {
		serscale_take_run(&rest, marks[i].mark[1]);
		serscale_take_run(&rest, '-');
		*flags |= marks[i].flag;
	} else if (serscale_left(&dashes) < 4) {
		return false;
	} else if (!(*flags & SERSCALE_FLAGS_FAULT)) {
		*flags |= SERSCALE_FLAG_ERROR;
	}

	*t = rest;
	return true;
}

u8 serscale_xor(struct serscale_text t)
{
	u8 sum = 0;

	while (t.pos < t.end)
		sum ^= *t.pos++;
	return sum;
}
