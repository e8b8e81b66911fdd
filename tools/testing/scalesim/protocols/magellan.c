// SPDX-License-Identifier: GPL-2.0
/* The scale in a Magellan scanner. It has pounds with two decimals, or kilograms with three. */
#include "protocols.h"

static void answer(const char *weight, bool always)
{
	bool pounds = streq(scale->unit->name, "lb");
	struct reading r = scale_read_in(scale, unit_find(pounds ? "lb" : "kg"));
	int status = 4;

	r.net = (struct dec){ dec_scale(r.net, pounds ? 2 : 3) };
	scale_fit(&r, 5 - pounds);
	if (device_unable())
		status = 0;
	else if (r.over || !r.stable)
		status = r.over ? 2 : 1;
	else if (r.net.digits <= 0)
		status = r.net.digits ? 5 : 3;

	if (status == 4)
		send_text(strf("%s%s\r", weight, wire_padded(r.net, 5 - pounds, '0', false)));
	else if (always)
		send_text(strf("S14%d\r", status));
}

static void weigh(void)
{
	answer("S11", false);
}

static void give_status(void)
{
	answer("S144", true);
}

static void magellan_byte(uint8_t byte)
{
	const char *command = plain_collect(byte);

	if (command)
		plain_run(command);
}

const struct protocol magellan_protocol = {
	.name = "magellan",
	.commands = (const struct plain_command []){ { "S11", weigh }, { "S14", give_status }, {} },
	.byte = magellan_byte,
};
