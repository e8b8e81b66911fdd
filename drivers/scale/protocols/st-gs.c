// SPDX-License-Identifier: GPL-2.0
/*
 * The line that T-Scale's scales and many indicators send unasked:
 *
 *	ST,GS,+  1.045kg
 *	ST,GS,   1.045,kg
 */
#include <linux/kernel.h>

#include "tscale.h"

bool serscale_st_gs_decode(struct serscale_frame *frame, struct serscale_text t)
{
	struct serscale_reading *r;
	bool gross;

	if (serscale_take(&t, "ST,"))
		r = serscale_add_reading(frame, SERSCALE_FLAG_STABLE);
	else if (serscale_take(&t, "US,"))
		r = serscale_add_reading(frame, SERSCALE_FLAG_MOTION);
	else if (serscale_take(&t, "OL,"))
		r = serscale_add_reading(frame, SERSCALE_FLAG_OVERLOAD);
	else
		return false;

	/* A&D's indicators may give the kind one letter, and out of range blank all the digits. */
	gross = serscale_take(&t, "GS") || serscale_take(&t, "G,") || serscale_take(&t, "G ,");
	if (!gross && !serscale_take(&t, "NT") && !serscale_take(&t, "N,") &&
	    !serscale_take(&t, "N ,"))
		return false;
	serscale_take_one_of(&t, ",:");
	if ((r->flags & SERSCALE_FLAG_OVERLOAD) && serscale_matches(t, "{+,-} [.][,]$unit")) {
		r->flags = *t.pos == '-' ? SERSCALE_FLAG_UNDERLOAD : SERSCALE_FLAG_OVERLOAD;
		return true;
	}

	if (serscale_take_placeholder(&t, &r->flags)) {
		serscale_take_char(&t, ',');
		serscale_take_unit(&t, r->unit);
	} else if (!serscale_take_weight(&t, &r->net, r->unit) &&
		   !(serscale_take_number(&t, &r->net, true) && serscale_take_char(&t, ',') &&
		     serscale_take_unit(&t, r->unit))) {
		return false;
	}

	if (gross)
		r->gross = r->net;
	else
		r->flags |= SERSCALE_FLAG_NET;
	return serscale_finished(&t);
}

static bool st_gs_decode(struct serscale_frame *frame)
{
	return serscale_st_gs_decode(frame, frame->text);
}

const struct serscale_protocol serscale_st_gs = {
	.name = "st-gs",
	.line_starts = "OSU",
	.scan = serscale_scan_line,
	.decode = st_gs_decode,
};
