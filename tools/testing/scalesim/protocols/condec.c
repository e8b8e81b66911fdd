// SPDX-License-Identifier: GPL-2.0
/* Condec, with Rice Lake's commands. */
#include "protocols.h"

#define FRAME(number, status)	"\x02" number "<unit 1><net N|G>" status "\r\n"
#define OK			"OK\r\n"

static const struct plain_command condec_commands[] = {
	{ "KTARE", plain_tare, OK }, { "KCLRTAR", plain_clear_tare, OK },
	{ "KZERO", plain_zero, OK }, { "SX", plain_stream, OK }, { "EX", plain_stop, OK },
	{ "RS", plain_upset }, {}
};

static void condec_byte(uint8_t byte)
{
	const char *command = plain_collect(byte);

	if (command && !plain_run(command))
		send_line("??");
}

const struct protocol condec_protocol = {
	.name = "condec",
	.layout = &(const struct layout){
		6, FRAME("<minus -| ><value 7>", "<stable  |M>"), FRAME("^^^^^^^^", "O"),
		FRAME("]]]]]]]]", "O"), FRAME("<minus -| ><value 7>", "I"),
		"lb=L kg=K g=G oz=O t=T",
	},
	.commands = condec_commands,
	.byte = condec_byte,
	.frame = layout_frame,
	.talks = true,
};
