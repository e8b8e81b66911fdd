// SPDX-License-Identifier: GPL-2.0
/* Dini Argeo. OK means only that a command has arrived. */
#include "protocols.h"

#define LINE(status)	status ",<net NT|GS>,<signed 8>,<unit 2>\r\n"
#define OK		"OK\r\n"

/* What a preset tare without a value does is not documented; one of 0 clears the tare. */
static void preset_nothing(void)
{
	plain_clear_tare();
	plain_upset();
}

static void give_version(void)
{
	send_line("VER,%s,%s", device.firmware_version, device.model);
}

static const struct plain_command dini_commands[] = {
	{ "READ", plain_weigh }, { "R", plain_weigh }, { "TARE", plain_tare, OK },
	{ "T", plain_tare }, { "ZERO", plain_zero, OK }, { "Z", plain_zero },
	{ "CLEAR", plain_clear_tare, OK }, { "C", plain_clear_tare }, { "VER", give_version },
	{ "W", preset_nothing }, { "Q" }, {}
};

static void dini_line(char *s)
{
	if (!plain_run(s))
		send_line("ERR04");
}

const struct protocol dini_protocol = {
	.name = "dini",
	.layout = &(const struct layout){
		6, LINE("<stable ST|US>"), LINE("OL"), LINE("UL"), LINE("ER"),
	},
	.commands = dini_commands,
	.line = dini_line,
	.frame = layout_frame,
	.print = layout_print,
};
