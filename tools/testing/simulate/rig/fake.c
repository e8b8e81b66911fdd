// SPDX-License-Identifier: GPL-2.0
/* A peer that owes nothing to scalesim's models: it gives the replies that it is told to. */
#include "rig.h"

static struct {
	const char *request, *reply;
} replies[16];

static char received[1 << 16];
static size_t received_len;

static void fake_byte(uint8_t byte)
{
	if (received_len == sizeof(received) - 1)
		fail("the fake scale has had more bytes than it keeps");
	received[received_len++] = byte ?: 0x7f;

	for (size_t i = 0; i < ARRAY_SIZE(replies) && replies[i].request; i++) {
		size_t len = strlen(replies[i].request);

		if (replies[i].reply && len <= received_len &&
		    streq(received + received_len - len, replies[i].request)) {
			send_text(replies[i].reply);
			return;
		}
	}
}

static struct protocol fake_protocol = { .name = "fake", .byte = fake_byte };

void make_fake(void)
{
	protocol = &fake_protocol;
	device.platforms = 1;
	scale_init();
	scale_factory_calibration(scale);
	line.baud = 9600;
	device_power(true);
}

/* If so, nothing tells the checks what the weight is. */
bool is_fake(void)
{
	return protocol == &fake_protocol;
}

/* From now on @request gets @reply, or nothing if that is NULL. Both must last. */
void fake_reply(const char *request, const char *reply)
{
	size_t i = 0;

	while (replies[i].request && !streq(replies[i].request, request))
		if (++i == ARRAY_SIZE(replies))
			fail("the fake scale has no room for more replies");
	replies[i].request = request;
	replies[i].reply = reply;
}

/* For a peer that a table cannot describe. */
void fake_listen(void (*byte)(uint8_t byte))
{
	fake_protocol.byte = byte;
}

void fake_forget(void)
{
	memset(replies, 0, sizeof(replies));
}

/* How often it has had @text. */
unsigned int fake_received(const char *text)
{
	unsigned int count = 0;

	for (const char *at = received; (at = strstr(at, text)); at++)
		count++;
	return count;
}
