// SPDX-License-Identifier: GPL-2.0
/* T-Scale's ASK mode, in which W gets a CON1 line, an st-gs line or a CON2 frame. */
#include <linux/kernel.h>

#include "tscale.h"

/* A line must end in both CR and LF: one alone could be the CRC on the tail of a CON2 frame. */
static int ask_scan_line(const u8 *data, size_t len, u8 mask)
{
	int ret = serscale_scan_line(data, len, mask);

	if (ret <= 0)
		return ret;
	if ((data[ret] & mask) != '\r')
		return -1;
	if (len == ret + 1)
		return 0;
	return (data[ret + 1] & mask) == '\n' ? ret : -1;
}

static int ask_scan(const u8 *data, size_t len, u8 mask)
{
	const u8 *header;
	int ret;

	if (data[0] == CON2_HEADER)
		return serscale_con2_scan(data, len, mask);

	ret = ask_scan_line(data, len, mask);
	header = ret > 0 ? NULL : memchr(data, CON2_HEADER, len);
	if (!header)
		return ret;

	/* Half a line before a header is junk. */
	return ask_scan_line(data, header - data, mask) ?: data - header;
}

static bool ask_decode(struct serscale_frame *frame)
{
	if ((u8)*frame->text.pos == CON2_HEADER)
		return serscale_con2_decode(frame);
	/* Text after a length byte is the inside of a CON2 frame that failed its CRC. */
	if (frame->partial && frame->before < ' ')
		return false;
	return serscale_peek(&frame->text) == 'W' || serscale_peek(&frame->text) == 'R' ?
	       serscale_con1_decode(frame) : serscale_st_gs_decode(frame, frame->text);
}

static const struct serscale_command ask_commands[] = {
	{ OP(POLL),	"W" },
	{ OP(TARE),	"TARE", RET("ERANGE"), SERSCALE_CMD_MUTE },
	{ OP(ZERO),	"ZERO", RET("ERANGE"), SERSCALE_CMD_MUTE },
	{ }
};

const struct serscale_protocol serscale_tscale_ask = {
	.name = "tscale-ask",
	.starts = "\xa8",
	.line_starts = "ORSUW",
	.probes = { &serscale_probe_w },
	.scan = ask_scan,
	.decode = ask_decode,
	.terminator = "\r\n",
	.commands = ask_commands,
};
