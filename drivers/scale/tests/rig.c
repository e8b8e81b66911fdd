// SPDX-License-Identifier: GPL-2.0
/* A link that is fed and asked as the core does it, and that keeps a record. */
#include <linux/bitops.h>
#include <linux/kernel.h>

#include "rig.h"

const struct serscale_format rig_kg = { "kg", -1, { { SERSCALE_NO_VALUE } } };
const struct serscale_format rig_g = { "g", -1, { { SERSCALE_NO_VALUE } } };
const struct serscale_format rig_g_0 = { "g", 0, { { SERSCALE_NO_VALUE } } };
const struct serscale_format rig_kg_3 = { "kg", 3, { { SERSCALE_NO_VALUE } } };
const struct serscale_format rig_lb_2 = { "lb", 2, { { SERSCALE_NO_VALUE } } };
const struct serscale_format rig_oz_1 = { "oz", 1, { { SERSCALE_NO_VALUE } } };
const struct serscale_format rig_decimals_3 = { "", 3, { { SERSCALE_NO_VALUE } } };

const struct serscale_format *rig_format(const struct serscale_format *format)
{
	static const struct serscale_format unset = { "", -1, { { SERSCALE_NO_VALUE } } };

	return format ?: &unset;
}

void *rig_alloc(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory;
}

/* Reads a number of a table without the driver's help. A lone minus is no value. */
struct serscale_decimal rig_number(const char *text)
{
	bool negative = *text == '-', point = false;
	struct serscale_decimal d = { };

	for (text += negative; *text && strchr(".0123456789", *text); text++) {
		if (*text != '.')
			d.value = d.value * 10 + (*text - '0');
		d.decimals += point;
		point |= *text == '.';
	}
	if (negative)
		d.value = d.value ? -d.value : SERSCALE_NO_VALUE;
	return d;
}

const char *rig_text(struct kunit *test, const struct serscale_decimal *d)
{
	return serscale_format(d, rig_alloc(test, SERSCALE_DECIMAL_SIZE));
}

static u8 nibble(char c)
{
	return c <= '9' ? c - '0' : (c | 0x20) - 'a' + 10;
}

void rig_unescape(struct rig_bytes *bytes, struct serscale_text text)
{
	bool hex = false;
	const char *c;

	for (bytes->len = 0, c = text.pos; c < text.end && bytes->len < RIG_TEXT; c++) {
		if (*c == '{' || *c == '}') {
			hex = *c == '{';
		} else if (!hex) {
			bytes->data[bytes->len++] = *c;
		} else if (*c != ' ') {
			bytes->data[bytes->len++] = nibble(c[0]) << 4 | nibble(c[1]);
			c++;
		}
	}
}

void rig_escape(char *buf, size_t size, const u8 *data, size_t len)
{
	size_t at = 0;

	/* A '#' in the name of a case would start a directive. */
	for (*buf = '\0'; len; len--, data++)
		if (serscale_printable(*data) && *data != '#')
			at += scnprintf(buf + at, size - at, "%c", *data);
		else
			at += scnprintf(buf + at, size - at, "{%02x}", *data);
}

/* Names a row of a table. */
void rig_describe(char *desc, const char *prefix, const char *text)
{
	size_t len = scnprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s: ", prefix);

	rig_escape(desc + len, KUNIT_PARAM_DESC_SIZE - len, (const u8 *)text, strnlen(text, 48));
}

void rig_add_parity(u8 *data, size_t len, enum serscale_parity parity)
{
	for (; parity != SERSCALE_PARITY_NONE && len; len--, data++)
		*data |= ((hweight8(*data) + (parity == SERSCALE_PARITY_ODD)) & 1) << 7;
}

struct rig *rig_new(struct kunit *test, const char *protocol, const struct serscale_format *format)
{
	struct rig *rig = rig_alloc(test, sizeof(*rig));

	rig->test = test;
	rig->link.proto = serscale_find_protocol(protocol);
	rig->link.session.format = rig_format(format);
	KUNIT_ASSERT_NOT_NULL(test, rig->link.proto);
	rig_restart(rig);
	return rig;
}

/* As if the port had just been opened. */
void rig_restart(struct rig *rig)
{
	serscale_link_init(&rig->link, rig->link.proto, rig->link.session.format, rig->buf,
			   sizeof(rig->buf));
	serscale_request_init(&rig->request, rig->out, sizeof(rig->out));
	rig->waiting = false;
	rig->sent.len = 0;
	rig->heard[0] = '\0';
	rig->weights[0] = '\0';
	rig->readings = 0;
	rig->damage = 0;
}

static __printf(2, 3) void note(char *record, const char *format, ...)
{
	size_t len = strlen(record);
	va_list args;

	va_start(args, format);
	vsnprintf(record + len, RIG_TEXT - len, format, args);
	va_end(args);
}

static void note_item(struct rig *rig, const char *text)
{
	note(rig->heard, "%s%s", rig->heard[0] ? " | " : "", text);
}

static void note_number(struct rig *rig, const char *label, const struct serscale_decimal *d)
{
	char number[SERSCALE_DECIMAL_SIZE];

	if (serscale_known(d))
		note(rig->heard, " %s%s", label, serscale_format(d, number));
}

static void note_reading(struct rig *rig, const struct serscale_reading *r)
{
	char line[128];

	line[serscale_reading_print(r, line, sizeof(line)) - 1] = '\0';
	note_item(rig, line);
	note_number(rig, "gross=", &r->gross);
	note_number(rig, "tare=", &r->tare);
	note_number(rig, "pieces=", &r->pieces);
	note_number(rig, "adc=", &SERSCALE_DECIMAL(r->adc, 0));
	if (r->range)
		note(rig->heard, " range=%u", r->range);
	if (r->platform)
		note(rig->heard, " platform=%u", r->platform);
	if (r->error_code)
		note(rig->heard, " code=%u", r->error_code);

	if (serscale_known(&r->net))
		note(rig->weights, "%s %s;", serscale_format(&r->net, line), r->unit);
}

static void note_event(struct rig *rig, const struct serscale_event *event)
{
	static const char * const types[] = {
		"", "restart", "key", "function", "calibration", "axis", "sensors"
	};
	static const char * const phases[] = { "started", "progress", "done", "failed" };
	unsigned int i;

	KUNIT_ASSERT_TRUE(rig->test,
			  event->type < ARRAY_SIZE(types) && event->phase < ARRAY_SIZE(phases));
	note_item(rig, types[event->type]);
	if (event->id)
		note(rig->heard, " %u", event->id);
	if (event->name[0])
		note(rig->heard, " %s", event->name);
	note(rig->heard, " %s", phases[event->phase]);
	for (i = 0; i < event->count; i++)
		note_number(rig, "", &event->value[i]);
}

static void note_sent(struct rig *rig, const u8 *data, size_t len)
{
	KUNIT_ASSERT_LE(rig->test, rig->sent.len + len, sizeof(rig->sent.data));
	memcpy(rig->sent.data + rig->sent.len, data, len);
	rig->sent.len += len;
}

static void send_step(struct rig *rig)
{
	int len = serscale_link_encode(&rig->link, &rig->request);

	rig->waiting = len;
	note_sent(rig, rig->link.tx, len);
}

static void handle_frame(struct rig *rig, const struct serscale_frame *frame)
{
	unsigned int i;

	rig->readings += frame->readings;
	for (i = 0; i < frame->readings; i++)
		note_reading(rig, &frame->reading[i]);
	if (frame->refusal)
		note_item(rig, frame->refusal == -EBUSY ? "busy" :
			       frame->refusal == -EOPNOTSUPP ? "unknown command" : "refused");
	if (frame->event.type)
		note_event(rig, &frame->event);
	if (frame->respond)
		note_sent(rig, &frame->respond, 1);

	if (frame->progress == SERSCALE_SEND)
		send_step(rig);
	else if (frame->progress == SERSCALE_DONE)
		rig->waiting = false;
}

static void take_frames(struct rig *rig)
{
	enum serscale_found found;

	do {
		rig->frame.request = rig->waiting ? &rig->request : NULL;
		found = serscale_link_next(&rig->link, &rig->frame);
		rig->damage += found == SERSCALE_FOUND_DAMAGE;
		if (found == SERSCALE_FOUND_FRAME)
			handle_frame(rig, &rig->frame);
	} while (found);
}

/* The scale sends nothing for a while. */
void rig_pause(struct rig *rig)
{
	rig->link.paused = true;
	take_frames(rig);
}

void rig_receive(struct rig *rig, const u8 *data, size_t len)
{
	size_t taken;

	for (; len; data += taken, len -= taken) {
		taken = serscale_link_feed(&rig->link, data, len);
		if (!taken) {
			KUNIT_FAIL(rig->test, "the link is full");
			return;
		}
		take_frames(rig);
	}
}

/* The scale sends this. */
void rig_say(struct rig *rig, const char *text)
{
	rig_unescape(&rig->wire, serscale_string(text));
	rig_receive(rig, rig->wire.data, rig->wire.len);
}

void rig_line_error(struct rig *rig)
{
	rig->damage += serscale_link_error(&rig->link);
}

/* Makes a fresh request for an op, in the named reading mode or else the default. */
void rig_choose(struct rig *rig, const char *mode, enum serscale_op op)
{
	const struct serscale_mode *row = serscale_modes(rig->link.proto);
	const struct serscale_command *command;

	while (mode && row->name && strcmp(row->name, mode))
		row++;
	KUNIT_ASSERT_NOT_NULL(rig->test, row->name);
	command = serscale_find_command(rig->link.proto, row, op);
	KUNIT_ASSERT_NOT_NULL(rig->test, command);

	serscale_request_init(&rig->request, rig->out, sizeof(rig->out));
	serscale_request_use(&rig->request, command);
}

/* Checks the request, and sends its first step unless that fails it. */
void rig_send(struct rig *rig)
{
	rig->request.status = serscale_link_begin(&rig->link, &rig->request) ?:
			      serscale_validate(rig->link.proto, &rig->request);
	if (!rig->request.status)
		send_step(rig);
}

/* Exactly this must have been sent since the last check. */
void rig_expect_sent(struct rig *rig, const char *text)
{
	char *sent = rig_alloc(rig->test, RIG_TEXT), *expected = rig_alloc(rig->test, RIG_TEXT);

	rig_unescape(&rig->wire, serscale_string(text));
	rig_escape(expected, RIG_TEXT, rig->wire.data, rig->wire.len);
	rig_escape(sent, RIG_TEXT, rig->sent.data, rig->sent.len);
	KUNIT_EXPECT_STREQ(rig->test, sent, expected);
	rig->sent.len = 0;
}
