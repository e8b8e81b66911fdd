// SPDX-License-Identifier: GPL-2.0
/* T-Scale CON2: A8 FF (A8 FE from the scale), bitmask, type, length, value, CRC high and low. */
#include <string.h>

#include "protocols.h"

#define WANTS_ACK	0x80
#define REFUSED		0xc0
#define PLATFORM_2	0x20
#define HEADER		5
#define GAP_MS		500	/* of silence, after which a frame counts as incomplete */

enum { TYPE_WEIGHT = 0x02, TYPE_FIRST_TECHNICAL = 0x33, TYPE_LAST_TECHNICAL = 0x4f };
enum { MODE_OFF, MODE_OLD, MODE_NEW, MODE_CAS };

struct request {
	const struct command *command;
	struct platform *platform;
	uint8_t bitmask;
	char value[256];
};

struct command {
	uint8_t type;
	const char *name;
	int length;		/* of the value */
	bool coded;		/* a refusal carries an error byte */
	void (*run)(void);
	void (*when_stable)(bool stable);
	int *setting;		/* a choice from 0 to max, which is stored before run() */
	int max;
};

static const int percents[] = { 0, 2, 4, 10, 20, 50, 100 };

/* Choices, by their codes on the wire. */
static int weighing_mode = 4, capacity_code = 1, zero_tracking = 1, initial_zero, manual_zero = 1;
static int approval = 1, multiple_tare = 1, backlight, auto_off, port;
static int protocol_mode = MODE_NEW, cas_mode, sending_mode;

static int approved, unit_price, total_price;
static uint64_t corrections, updates;

static struct request incoming, slow, *request = &incoming;
static uint8_t frame[HEADER + 255 + 2];
static size_t frame_len;

static uint16_t crc16(const uint8_t *bytes, size_t len)
{
	uint16_t crc = 0;

	while (len--) {
		crc ^= *bytes++ << 8;
		for (int i = 0; i < 8; i++)
			crc = crc << 1 ^ (crc & 0x8000 ? 0x1021 : 0);
	}
	return crc;
}

static void send_frame(uint8_t bitmask, uint8_t type, const void *value, uint8_t len)
{
	uint8_t out[sizeof(frame)] = { 0xa8, 0xfe, bitmask, type, len };
	uint16_t crc;

	memcpy(out + HEADER, value, len);
	crc = crc16(out, HEADER + len);
	out[HEADER + len] = crc >> 8;
	out[HEADER + len + 1] = crc;
	line_send(out, HEADER + len + 2);
}

static void respond(uint8_t bitmask, const void *value, size_t len)
{
	if (request->bitmask & WANTS_ACK)
		send_frame(bitmask | (request->bitmask & PLATFORM_2), request->command->type,
			   value, len);
}

static void refuse(uint8_t code)
{
	respond(REFUSED, &code, request->command->coded);
}

static void result(bool ok)
{
	if (ok)
		respond(0, "", 0);
	else
		refuse(0);
}

static void send_weight(const struct platform *p)
{
	const char *text = st_gs_text(p, ":", '0');

	if (!device.error)
		send_frame(p == platforms ? 0 : PLATFORM_2, TYPE_WEIGHT, text, strlen(text));
}

void con2_frame(void)
{
	send_weight(scale);
}

static void stream_frame(void)
{
	if (sending_mode && !scale_stable(scale))
		return;
	if (protocol_mode == MODE_NEW)
		con2_frame();
	else if (protocol_mode == MODE_OLD)
		wgt_frame();
	else if (protocol_mode == MODE_CAS && !cas_mode)
		cas_active_frame();
}

static void weigh(void)
{
	send_weight(request->platform);
}

static void zero(bool stable)
{
	if (stable)
		result(!scale_zero(request->platform));
	else
		refuse(1);
}

static void tare(bool stable)
{
	struct platform *p = request->platform;
	struct reading r = scale_read_in(p, p->unit);
	const char *text;

	/* Without multiple tare, a tare can be cleared but not replaced. */
	if (!stable || (!multiple_tare && r.tared && r.gross.digits) || scale_tare(p)) {
		refuse(0);
		return;
	}
	text = wire_padded(scale_read_in(p, p->unit).tare, 7, '0', true);
	respond(0, text, strlen(text));
}

static void technical_enabled(void)
{
	respond(0, (uint8_t []){ !approved }, 1);
}

/* The next division of the series 1, 2, 5 that gives at most @count steps. */
static struct range range_with(int64_t max, int count, const struct unit *unit)
{
	struct dec step = { 1, 6 };

	for (int i = 0; mass_of(step, unit) < max / count; i++)
		step.digits = i % 3 == 1 ? step.digits / 2 * 5 : step.digits * 2;
	return (struct range){ max, dec_trim(step) };
}

/* The manual does not place the first of two ranges: here it is the lower half. */
static void apply_ranges(int64_t capacity)
{
	static const int counts[] = { 3000, 3000, 3000, 6000, 15000, 30000, 60000 };
	const struct unit *unit = request->platform->base_unit;
	bool dual = weighing_mode == 1 || weighing_mode == 2;
	struct range range[] = {
		range_with(capacity / 2, counts[weighing_mode], unit),
		range_with(capacity, counts[weighing_mode], unit),
	};

	result(scale_set_ranges(request->platform, range + !dual, 1 + dual, unit));
}

static void set_mode(void)
{
	apply_ranges(scale_capacity(request->platform));
}

static void set_capacity(void)
{
	static const int kilograms[] = { 6, 15, 30 };
	bool pounds = streq(request->platform->base_unit->name, "lb");

	apply_ranges(kilograms[capacity_code] *
		     (pounds ? 2 * unit_find("lb")->ng : unit_find("kg")->ng));
}

static void calibrate_zero(bool stable)
{
	result(stable && scale_calibrate(request->platform, 0, 0));
}

static void calibrate_span(bool stable)
{
	int64_t weight;

	result(stable && mass_parse(request->value, unit_find("kg"), &weight) &&
	       scale_calibrate(request->platform, 1, weight));
}

static void set_initial_zero(void)
{
	request->platform->initial_zero_range = percents[initial_zero];
	result(true);
}

static void set_manual_zero(void)
{
	request->platform->zero_range = percents[manual_zero];
	result(true);
}

static bool parse_digits(int min, int max, int *value)
{
	return (int)strspn(request->value, "0123456789") == request->command->length &&
	       parse_int(request->value, min, max, value);
}

static void set_gravity(bool stable)
{
	result(stable && parse_digits(900000, 999999, &request->platform->gravity));
}

/* The manual does not say what is corrected, nor how an update goes on: both are only counted. */
static void correct(void)
{
	corrections++;
	result(true);
}

static void update(void)
{
	updates++;
	result(true);
}

static void send_counts(void)
{
	long long counts = scale_counts(request->platform, scale_signal(request->platform));

	respond(0, strf("%06lld", counts < 0 ? 0 : counts > 999999 ? 999999 : counts), 6);
}

/* In the manual's example the digits of the gravity are plain numbers, not ASCII. */
static void send_settings(void)
{
	uint8_t value[19] = {
		backlight, auto_off, MODE_OFF, 0, protocol_mode, sending_mode, approval,
		weighing_mode, capacity_code, initial_zero, manual_zero, zero_tracking,
		multiple_tare,
	};
	const char *gravity = strf("%d", request->platform->gravity);

	for (int i = 0; i < 6; i++)
		value[13 + i] = gravity[i] - (variant(ASCII_GRAVITY) ? 0 : '0');
	respond(0, value, sizeof(value));
}

static void set_unit_price(void)
{
	result(parse_digits(0, 99999999, &unit_price));
}

static void set_total_price(void)
{
	result(parse_digits(0, 99999999, &total_price));
}

#define ANY_LENGTH	(-1)
#define TYPE(code)	.type = code, #code

static const struct command commands[] = {
	{ TYPE(0x02), ANY_LENGTH, false, weigh },
	{ TYPE(0x03), 1, true, .when_stable = zero },
	{ TYPE(0x04), 1, true, .when_stable = tare },
	{ TYPE(0x32), ANY_LENGTH, false, technical_enabled },
	{ TYPE(0x33), 1, true, set_mode, .setting = &weighing_mode, 6 },
	{ TYPE(0x34), 1, true, set_capacity, .setting = &capacity_code, 2 },
	{ TYPE(0x39), 1, true, .when_stable = calibrate_zero },
	{ TYPE(0x3A), 7, true, .when_stable = calibrate_span },
	{ TYPE(0x3B), 1, true, .setting = &zero_tracking, 4 },
	{ TYPE(0x3C), 1, true, set_initial_zero, .setting = &initial_zero, 6 },
	{ TYPE(0x3D), 1, true, set_manual_zero, .setting = &manual_zero, 6 },
	{ TYPE(0x3E), 6, true, .when_stable = set_gravity },
	{ TYPE(0x3F), 1, true, correct },
	{ TYPE(0x40), 1, false, send_counts },
	{ TYPE(0x41), 1, false, .setting = &approval, 3 },
	{ TYPE(0x42), 0, false, update },
	{ TYPE(0x49), 1, false, .setting = &multiple_tare, 1 },
	{ TYPE(0x4A), 1, false, .setting = &backlight, 2 },
	{ TYPE(0x4B), 1, false, .setting = &auto_off, 3 },
	{ TYPE(0x4C), 1, false, .setting = &port, 1 },
	{ TYPE(0x4D), 1, false, .setting = &protocol_mode, 3 },
	{ TYPE(0x4E), 1, false, .setting = &cas_mode, 1 },
	{ TYPE(0x4F), 1, false, .setting = &sending_mode, 1 },
	{ TYPE(0x60), 1, false, send_settings },
	{ TYPE(0x65), 8, false, set_unit_price },
	{ TYPE(0x66), 8, false, set_total_price },
	{}
};

static void finish_slow(bool stable)
{
	request = &slow;
	slow.command->when_stable(stable);
	request = &incoming;
}

static void execute(const struct command *c, int length)
{
	bool technical = c->type >= TYPE_FIRST_TECHNICAL && c->type <= TYPE_LAST_TECHNICAL;

	if (device_unable() || task_running()) {
		/* For zero, code 0 would blame the range. */
		refuse(c->when_stable == zero);
	} else if (technical && approved) {
		/* The manual has no code for this, and code 0 would blame something else. */
		respond(REFUSED, "", 0);
	} else if ((c->length != ANY_LENGTH && c->length != length) ||
		   (c->setting && (uint8_t)incoming.value[0] > c->max)) {
		refuse(0);
	} else if (c->when_stable) {
		slow = incoming;
		task_when_stable(slow.platform, finish_slow);
	} else {
		if (c->setting)
			*c->setting = incoming.value[0];
		if (c->run)
			c->run();
		else
			result(true);
	}
}

static void dispatch(void)
{
	const struct command *c = commands;

	while (c->name && c->type != frame[3])
		c++;
	incoming = (struct request){ c, &platforms[!!(frame[2] & PLATFORM_2)], frame[2] };
	memcpy(incoming.value, frame + HEADER, frame[4]);
	if (!c->name && frame[2] & WANTS_ACK)
		send_frame(REFUSED | (frame[2] & PLATFORM_2), frame[3], "", 0);
	else if (c->name && command_accept(c->name))
		execute(c, frame[4]);
}

static void ask_again(void)
{
	frame_len = 0;
	send_frame(WANTS_ACK, 0xff, "", 0);
}

static struct timer gap = { ask_again };

static void con2_byte(uint8_t byte)
{
	if (frame_len == 1 && byte != 0xff)
		frame_len = 0;
	if (!frame_len && byte != 0xa8) {
		if (protocol_mode == MODE_CAS && cas_mode)
			cas_passive_byte(byte);
		return;
	}
	frame[frame_len++] = byte;
	if (frame_len < HEADER || frame_len < HEADER + frame[4] + 2U) {
		if (frame_len > 1)
			timer_at(&gap, now + GAP_MS * MS);
		return;
	}
	timer_stop(&gap);
	/* The CRC of a frame together with its own CRC is 0. */
	if (faults.corrupt_rx || crc16(frame, frame_len)) {
		faults.corrupt_rx -= !!faults.corrupt_rx;
		ask_again();
		return;
	}
	frame_len = 0;
	dispatch();
}

static void con2_list(struct text *out)
{
	for (const struct command *c = commands; c->name; c++)
		text_add(out, " %s", c->name);
}

static void con2_reset(void)
{
	frame_len = 0;
	unit_price = 0;
	total_price = 0;
	timer_stop(&gap);
}

#define CHOICE(name, max) { #name, INT(name, 0, max), .flags = KEY_STATE }

static const struct key con2_keys[] = {
	CHOICE(weighing_mode, 6), CHOICE(capacity_code, 2), CHOICE(zero_tracking, 4),
	CHOICE(initial_zero, 6), CHOICE(manual_zero, 6), CHOICE(approval, 3),
	CHOICE(multiple_tare, 1), CHOICE(backlight, 2), CHOICE(auto_off, 3), CHOICE(port, 1),
	CHOICE(protocol_mode, 3), CHOICE(cas_mode, 1), CHOICE(sending_mode, 1),
	CHOICE(unit_price, 99999999), CHOICE(total_price, 99999999),
	{ "approved", INT(approved, 0, 1) },
	{ "corrections", COUNT(corrections), .flags = KEY_STATE },
	{ "updates", COUNT(updates), .flags = KEY_STATE },
	{}
};

const struct protocol con2_protocol = {
	.name = "tscale-con2",
	.platforms = 2,
	.variants = V(NO_PLUS) | V(ASCII_GRAVITY),
	.keys = { con2_keys },
	.reset = con2_reset,
	.byte = con2_byte,
	.list = con2_list,
	.frame = stream_frame,
	.talks = true,
};
