// SPDX-License-Identifier: GPL-2.0
/* DIGI (Teraoka), with no price entered. */
#include "protocols.h"

static void digi_frame(void)
{
	struct reading r = scale_read();
	bool negative = r.net.digits < 0, valid = scale_fit(&r, 5 - negative);
	const char *net = strf("%s%s", negative ? "-" : "",
			       wire_padded(r.net, 6 - negative, '0', false));

	if (device.error)
		return;
	send_text(strf("%c%c\r0%6s\r4%s\rU000.00\rT0000.00\r\n", 0x40 | r.tared << 1,
		       0x40 | r.centre | r.stable << 1 | negative << 2 | r.over << 3 | r.under << 4,
		       valid ? net : r.over ? "OF" : "UF", wire_padded(r.tare, 6, '0', false)));
}

static void digi_byte(uint8_t byte)
{
	if (byte == ENQ)
		plain_run("ENQ");
}

const struct protocol digi_protocol = {
	.name = "digi",
	.commands = (const struct plain_command []){ { "ENQ", plain_weigh }, {} },
	.byte = digi_byte,
	.frame = digi_frame,
};
