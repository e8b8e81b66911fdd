// SPDX-License-Identifier: GPL-2.0
/* Running the detector on the engine's line and clock, and taking over what it finds. */
#include "internal.h"

void serscale_adopt(struct serscale_engine *e, const struct serscale_protocol *proto)
{
	e->proto = proto;
	e->last_frame = e->now;
	serscale_link_init(&e->link, proto, &e->config.format, e->link.buf, SERSCALE_MAX_FRAME);
	serscale_engine_set_mode(e, serscale_modes(proto));
}

void serscale_search_begin(struct serscale_engine *e, struct serscale_detector *detector)
{
	e->detector = detector;
	e->detect_due = e->now + serscale_ms(serscale_detect_start(detector, &e->config.format));
}

/* Takes a step if one is due. Returns when the next is, or 0 if the protocol has been found. */
u64 serscale_search_run(struct serscale_engine *e)
{
	struct serscale_detector *d = e->detector;
	unsigned int wait_ms;

	if (e->now < e->detect_due)
		return e->detect_due;

	e->output.next_len = 0;
	wait_ms = serscale_detect_step(d);
	if (!d->found) {
		serscale_output_send(e, d->tx, d->tx_len);
		e->detect_due = e->now + serscale_ms(wait_ms) + serscale_line_time(e, d->tx_len);
		return e->detect_due;
	}

	serscale_adopt(e, d->found->link.proto);
	serscale_link_take_over(&e->link, &d->found->link);
	e->detector = NULL;
	return 0;
}
