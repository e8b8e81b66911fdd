// SPDX-License-Identifier: GPL-2.0
/* Hands all that happens to the checks. Only those of time can judge a fake scale. */
#include "checks.h"

struct tally *tally;

void check_step(void)
{
	time_step();
	if (!is_fake()) {
		weights_step();
		commands_step();
		sales_step();
	}
}

void check_frame(size_t len)
{
	struct display display = {
		.made = now,
		.arrives = line_idle_at(),
		.len = len,
		.shown = scale_read(),
		.load = scale->load,
		.moves = pan_moves(),
	};

	display.base = scale->unit == scale->base_unit ? display.shown :
							 scale_read_in(scale, scale->base_unit);
	weights_frame(&display);
	commands_frame(&display);
}

void check_write(const u8 *data)
{
	weights_write();
	commands_write(data);
}

void check_reading(const struct serscale_reading *r)
{
	time_reading();
	if (!is_fake() && !r->platform)
		sales_reading(r, weights_reading(r));
}

void check_end(const struct caller *caller)
{
	tally->calls++;
	time_end(caller);
	if (!is_fake()) {
		weights_end(caller);
		commands_end(caller);
		sales_end(caller);
	}
}

/* The driver has been told to read the scale in another way. */
void check_restart(void)
{
	time_upset();
	weights_restart();
	commands_restart();
	sales_restart();
}

/* Meanwhile, what happens to the scale is none of the driver's doing. */
void check_by_hand(bool on)
{
	if (engine.ops && !is_fake())
		sales_step();
	by_hand = on;
}
