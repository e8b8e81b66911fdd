// SPDX-License-Identifier: GPL-2.0
/* TEC and ECR type 0: ENQ, ACK, DC2, then STX ID five digits BCC ETX. */
#include <string.h>

#include "protocols.h"

#define ID_POUNDS	'E'	/* with two decimals, in both protocols */
#define ID_NO_WEIGHT	0x7f

static const struct model {
	const char *unit;
	int capacity;
	char id;
} models[] = {
	{ "kg", 2, 'G' }, { "kg", 5, 'H' }, { "kg", 6, 'C' }, { "kg", 10, 'I' }, { "kg", 15, 'A' },
	{ "kg", 20, 'J' }, { "kg", 25, 'P' }, { "kg", 30, 'B' }, { "kg", 60, 'O' },
	{ "lb", 5, 'K' }, { "lb", 10, 'L' }, { "lb", 15, 'F' }, { "lb", 20, 'M' },
	{ "lb", 30, 'D' }, { "lb", 50, 'N' }, { "lb", 60, ID_POUNDS },
};

static bool acknowledged;

/* The smallest model that holds the capacity, or else the largest. */
static const struct model *find_model(void)
{
	const struct unit *unit = unit_find(streq(scale->unit->name, "lb") ? "lb" : "kg");
	const struct model *model = &models[ARRAY_SIZE(models) - 1];

	for (size_t i = 0; protocol == &ecr0_protocol && i < ARRAY_SIZE(models); i++) {
		if (!streq(models[i].unit, unit->name))
			continue;
		model = &models[i];
		if (model->capacity * unit->ng >= scale_capacity(scale))
			break;
	}
	return model;
}

static void send_weight(void)
{
	const struct model *model = find_model();
	struct reading r = scale_read_in(scale, unit_find(model->unit));
	uint8_t frame[9] = { STX, model->id, [8] = ETX };

	if (model->id == ID_POUNDS)
		r.net = (struct dec){ dec_scale(r.net, 2), 2 };
	r.net.places = 0;
	if (!scale_fit(&r, 5) || r.net.digits < 0) {
		frame[1] = ID_NO_WEIGHT;
		r.net.digits = 0;
	}
	memcpy(frame + 2, wire_padded(r.net, 5, '0', false), 5);
	if (variant(NUL) && frame[2] == '0')
		frame[2] = '\0';
	for (int i = 1; i < 7; i++)
		frame[7] ^= frame[i];
	line_send(frame, sizeof(frame));
}

/* The manual of ECR type 0 is silent on motion: it may answer BEL like TEC, or give the weight. */
static void tec_byte(uint8_t byte)
{
	bool ready = scale_stable(scale) || variant(NO_BEL);

	if (byte == ENQ && command_accept("ENQ")) {
		acknowledged = ready && !device_unable();
		send_byte(device_unable() ? NAK : acknowledged ? ACK : BEL);
	} else if (byte == DC2 && command_accept("DC2") && acknowledged) {
		acknowledged = false;
		if (ready)
			send_weight();
		else
			send_byte(BEL);
	} else if (byte == ACK) {
		command_accept("ACK");
	}
}

static void tec_list(struct text *out)
{
	text_add(out, " ENQ DC2 ACK");
}

static void tec_reset(void)
{
	acknowledged = false;
}

const struct protocol tec_protocol = {
	.name = "tec",
	.unit = "lb", .capacity = "300", .division = "0.01",
	.variants = V(NUL),
	.reset = tec_reset,
	.byte = tec_byte,
	.list = tec_list,
};

const struct protocol ecr0_protocol = {
	.name = "ecr0",
	.variants = V(NUL) | V(NO_BEL),
	.reset = tec_reset,
	.byte = tec_byte,
	.list = tec_list,
};
