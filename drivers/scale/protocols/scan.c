// SPDX-License-Identifier: GPL-2.0
/* Finding where a frame ends, in the ways that several protocols share. */
#include <linux/kernel.h>

#include "frame.h"

/* Passes over text eight bytes at a time. Bits 5 and 6 of a control byte are both clear. */
static size_t skip_text(const u8 *data, size_t len)
{
	u64 word;
	size_t i;

	for (i = 0; i + sizeof(word) <= len; i += sizeof(word)) {
		memcpy(&word, data + i, sizeof(word));
		if (~(word | word >> 1) & 0x2020202020202020ULL)
			break;
	}
	return i;
}

/* A scan function for lines, which may end in CR, LF or both. */
int serscale_scan_line(const u8 *data, size_t len, u8 mask)
{
	size_t i;
	u8 c;

	for (i = skip_text(data, len); i < len; i++) {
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

/* The same for a scale that may acknowledge a command, which does not say that it was done. */
int serscale_scan_line_or_ack(const u8 *data, size_t len, u8 mask)
{
	if ((data[0] & mask) == ASCII_ACK)
		return SERSCALE_SCAN_BREAK;
	return serscale_scan_line(data, len, mask);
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
