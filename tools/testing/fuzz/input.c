// SPDX-License-Identifier: GPL-2.0
/* Making values of the fuzzer's bytes. */
#include "fuzz.h"

u8 take_byte(struct input *in)
{
	if (!in->len)
		return 0;
	in->len--;
	return *in->data++;
}

struct input take_bytes(struct input *in, size_t len)
{
	struct input part = { in->data, min(len, in->len) };

	in->data += part.len;
	in->len -= part.len;
	return part;
}

/* Takes up to and including a NUL. */
void take_string(struct input *in, char *buf, size_t size)
{
	size_t i;

	for (i = 0; i < size - 1 && (buf[i] = take_byte(in)); i++)
		;
	buf[i] = '\0';
}

/* A known number. Small ones are short, and so are those near the limit. */
struct serscale_decimal take_decimal(struct input *in)
{
	unsigned int shape = take_byte(in), bytes = (shape & 7) + 1;
	u64 value = 0;

	while (bytes--)
		value = value << 8 | take_byte(in);
	value &= S64_MAX;
	if (shape & 0x08)
		value = (S64_MAX - value) / (u64)power_of_ten(take_byte(in) % 19);

	return SERSCALE_DECIMAL(shape & 0x10 ? -(s64)value : (s64)value,
				take_byte(in) % (SERSCALE_MAX_DECIMALS + 1));
}

const struct serscale_protocol *take_protocol(struct input *in)
{
	unsigned int count = 1;

	/* The last is custom, which does nothing without a layout. */
	while (serscale_protocols[count + 1])
		count++;
	return serscale_protocols[take_byte(in) % count];
}
