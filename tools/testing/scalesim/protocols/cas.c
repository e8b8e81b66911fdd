// SPDX-License-Identifier: GPL-2.0
/* CAS, active and passive, and ECR type 6: SOH STX status sign weight unit BCC ETX EOT. */
#include <string.h>

#include "protocols.h"

#define CAS_VARIANTS (V(COMMA) | V(UPPER) | V(SPACES) | V(WIDE) | V(SHORT_UNIT) | V(SIGN_OVERLOAD))

static char recent[6];		/* the last five bytes, in which <TK> HT may appear */
static bool acknowledged;

static uint8_t last_byte(const struct reading *r)
{
	if (variant(LAST_NUL))
		return 0;
	/* These scales also keep the zero bit for a little below zero. */
	if (variant(LAST_SIGN) && r->net.digits < 0)
		return 0x80 | (r->net.digits >= -2) << 4 | r->tared << 5;
	return !r->net.digits << 4 | r->tared << 5 | r->over << 6;
}

static void send_frame(bool active)
{
	struct reading r = scale_read();
	int width = 6 + variant(WIDE), len;
	char status = r.stable ? 'S' : 'U', sign = r.net.digits < 0 ? '-' : ' ';
	const char *weight = wire_padded(r.net, width, variant(SPACES) ? ' ' : '0', false);
	uint8_t bcc = 0;
	char *frame;

	/* There is no underload status: below zero the weight is sent for as long as it fits. */
	if (r.over || (int)strlen(weight) > width) {
		weight = strf("%.*s", width, "FFFFFFF");
		if (variant(SIGN_OVERLOAD))
			sign = 'F';
		else
			status = 'F';
	}
	frame = strf("%c%c%c%c%s%*s", SOH, STX, status, sign, weight, variant(SHORT_UNIT) ? 1 : 2,
		     wire_unit(r.unit));
	for (len = 2; frame[len]; len++)
		bcc ^= frame[len];
	frame[len++] = bcc;
	frame[len++] = ETX;
	frame[len++] = EOT;
	frame[len] = last_byte(&r);
	line_send(frame, len + active);
}

void cas_active_frame(void)
{
	if (!device.error)
		send_frame(true);
}

/* Neither command has a reply. */
static void tare(bool stable)
{
	if (stable)
		scale_tare(scale);
}

static void zero(bool stable)
{
	if (stable)
		scale_zero(scale);
}

static void cas_active_byte(uint8_t byte)
{
	memmove(recent, recent + 1, 4);
	recent[4] = byte;
	if (streq(recent, "<TK>\t") && command_accept("TK") && !device_unable())
		task_when_stable(scale, tare);
	if (streq(recent, "<ZK>\t") && command_accept("ZK") && !device_unable())
		task_when_stable(scale, zero);
}

/* Each DC1 needs its own ENQ. DC2 is named but marked as unused, so it gets no answer. */
void cas_passive_byte(uint8_t byte)
{
	cas_active_byte(byte);
	if (byte == ENQ && command_accept("ENQ")) {
		acknowledged = !device_unable();
		send_byte(acknowledged ? ACK : NAK);
	} else if (byte == DC1 && command_accept("DC1") && acknowledged) {
		acknowledged = false;
		send_frame(false);
	} else if (byte == DC2) {
		command_accept("DC2");
	}
}

static void cas_list(struct text *out)
{
	text_add(out, " TK ZK%s", protocol == &cas_passive_protocol ? " ENQ DC1 DC2" : "");
}

static void cas_reset(void)
{
	memset(recent, 0, sizeof(recent));
	acknowledged = false;
}

const struct protocol cas_active_protocol = {
	.name = "cas-active",
	.variants = CAS_VARIANTS | V(LAST_NUL) | V(LAST_SIGN),
	.reset = cas_reset,
	.byte = cas_active_byte,
	.list = cas_list,
	.frame = cas_active_frame,
	.talks = true,
};

const struct protocol cas_passive_protocol = {
	.name = "cas-passive",
	.variants = CAS_VARIANTS,
	.reset = cas_reset,
	.byte = cas_passive_byte,
	.list = cas_list,
};
