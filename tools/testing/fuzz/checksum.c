// SPDX-License-Identifier: GPL-2.0
/* Checksums, which a fuzzer would seldom get right by chance. */
#include "protocols/protocols.h"

#include "fuzz.h"

static u8 xor(const u8 *data, size_t len)
{
	u8 sum = 0;

	while (len--)
		sum ^= *data++;
	return sum;
}

static void mend_cas(u8 *data, size_t len)
{
	size_t i;

	for (i = 3; data[0] == ASCII_SOH && i < len; i++) {
		if (data[i] == ASCII_ETX) {
			data[i - 1] = xor(data + 2, i - 3);
			return;
		}
	}
}

static void mend_tec(u8 *data, size_t len)
{
	if (data[0] == ASCII_STX && len > 7)
		data[7] = xor(data + 1, 6);
}

static void mend_xk3190(u8 *data, size_t len)
{
	char digits[3];

	if (len < 11)
		return;
	snprintf(digits, sizeof(digits), "%02X", xor(data + 1, 8));
	memcpy(data + 9, digits, 2);
}

static void mend_con2(u8 *data, size_t len)
{
	u16 crc;

	if (data[0] != 0xa8 || len < 7 || len < 7U + data[4])
		return;
	crc = crc_itu_t(0, data, 5 + data[4]);
	data[5 + data[4]] = crc >> 8;
	data[6 + data[4]] = crc;
}

static const struct {
	const struct serscale_protocol *proto;
	u8 start;
	void (*mend)(u8 *data, size_t len);
} sums[] = {
	{ &serscale_cas_active, ASCII_SOH, mend_cas },
	{ &serscale_cas_passive, ASCII_SOH, mend_cas },
	{ &serscale_tec, ASCII_STX, mend_tec },
	{ &serscale_ecr0, ASCII_STX, mend_tec },
	{ &serscale_xk3190, ASCII_STX, mend_xk3190 },
	{ &serscale_tscale_con2, 0xa8, mend_con2 },
	{ &serscale_tscale_ask, 0xa8, mend_con2 },
};

bool has_checksum(const struct serscale_protocol *proto, const u8 *frame)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(sums); i++)
		if (sums[i].proto == proto)
			return frame[0] == sums[i].start || frame[0] == (sums[i].start | 0x80);
	return false;
}

/* Puts right the checksum of all that looks like a frame. */
void mend_checksums(const struct serscale_protocol *proto, u8 *data, size_t len)
{
	size_t i, at;

	for (i = 0; i < ARRAY_SIZE(sums); i++)
		for (at = 0; sums[i].proto == proto && at < len; at++)
			if (data[at] == sums[i].start)
				sums[i].mend(data + at, len - at);
}
