// SPDX-License-Identifier: GPL-2.0
/*
 * Detection. After a byte for the format and the parity, an input is a script:
 *
 *	00 .. 3f	that many bytes arrive
 *	40 .. 7f	the same bytes arrive again
 *	80 .. fe	one to four waits run out
 *	ff		a line error
 */
#include "protocols/protocols.h"

#include "engine/detect.h"
#include "fuzz.h"

/* Tare, zero and clear on a Toledo, and reset on a KCP balance */
#define HARMFUL		"TZC@"
/* What Easy's manual lists and does not describe */
#define UNDESCRIBED	"LBKGFWZS\x13\x14\x04"

static bool easy_probed;

static void step(struct serscale_detector *d)
{
	unsigned int wait_ms = serscale_detect_step(d);
	bool other_scale;
	size_t i;
	u8 c;

	require(d->tx_len <= sizeof(d->tx));
	require(d->found || (wait_ms && wait_ms < 5000));

	/* A scale that has sent a frame with a header is no Easy. */
	other_scale = d->phase == SERSCALE_DETECT_TRIAL && d->tried->link.heard &&
		      !(d->tried->link.proto->flags & SERSCALE_PROTO_BARE);

	for (i = 0; i < d->tx_len; i++) {
		c = d->tx[i] & 0x7f;
		require(c && !strchr(HARMFUL, c));
		require(easy_probed || other_scale || !strchr(UNDESCRIBED, c));
		easy_probed |= c == 'R';
	}
}

/* The link that the driver goes on with must have all that the candidate had. */
static void take_over(const struct serscale_link *from)
{
	u8 buf[2 * SERSCALE_SHORT_FRAME];
	struct serscale_link link;

	require(from->heard);
	serscale_link_init(&link, from->proto, from->session.format, buf, sizeof(buf));
	serscale_link_take_over(&link, from);
	require(link.buf == buf && link.size == sizeof(buf) && link.parity == from->parity);
	require(link.tail == from->tail && !memcmp(buf, from->buf, from->tail));
}

void fuzz_detect(struct input in)
{
	struct serscale_detector *d = calloc(1, serscale_detector_size());
	unsigned int settings = take_byte(&in), waits;
	struct input bytes = { in.data, 0 };
	u8 data[0x40], op;

	easy_probed = false;
	require(serscale_detect_start(d, format_of(settings)));

	while (in.len && !d->found) {
		op = take_byte(&in);
		if (op == 0xff) {
			serscale_detect_error(d);
		} else if (op & 0x80) {
			for (waits = 1 + op % 4; waits && !d->found; waits--)
				step(d);
		} else {
			if (op < sizeof(data))
				bytes = take_bytes(&in, op);
			memcpy(data, bytes.data, bytes.len);
			serscale_set_parity(data, bytes.len, (settings >> 4) % SERSCALE_PARITIES);
			if (serscale_detect_receive(d, data, bytes.len))
				step(d);
		}
	}

	if (d->found)
		take_over(&d->found->link);
	free(d);
}
