// SPDX-License-Identifier: GPL-2.0
/*
 * Replies that are nearly right. They are made from the pattern that the
 * request awaits, with the fuzzer's choices and bytes wherever it has a field.
 */
#include "protocols/protocols.h"

#include "fuzz.h"

struct forgery {
	struct input *in;
	const struct port *port;
	u8 *buf;
	size_t len;
};

static void put(struct forgery *f, const void *data, size_t len)
{
	len = min(len, LONGEST_INPUT - f->len);
	memcpy(f->buf + f->len, data, len);
	f->len += len;
}

static void put_string(struct forgery *f, const char *s)
{
	put(f, s, strlen(s));
}

/* One of the parts between separators. */
static struct serscale_text pick(struct forgery *f, struct serscale_text all, char separator)
{
	unsigned int skip = take_byte(f->in) % 8;
	struct serscale_text part;

	do
		part = serscale_split(&all, separator);
	while (skip-- && serscale_left(&all));
	return part;
}

static void put_any(struct forgery *f, bool unit)
{
	static const char * const words[] = {
		"1", "0", "-2.50", "9223372036854775807", "0.000000000001", "kg", "lb", "pcs",
		"3 g", "M 6.000 kg", "a=1;b=,c", "\"a b\" c", "@-1", "P+", "\xff\t", "",
	};
	u8 choice = take_byte(f->in);
	char text[SERSCALE_TEXT_SIZE];

	if (choice & 0x80) {
		take_string(f->in, text, sizeof(text));
		put_string(f, text);
	} else if (!choice && unit) {
		put_string(f, "kg");
	} else {
		put_string(f, words[choice % ARRAY_SIZE(words)]);
	}
}

static void put_pattern(struct forgery *f, struct serscale_text t);

static void put_field(struct forgery *f, struct serscale_text *t)
{
	const struct serscale_field *field = serscale_take_field(t);
	const struct serscale_request *req = &f->port->request;
	struct serscale_text sent = serscale_step(req->command->send, req->step);
	char number[16];

	if (field->kind == FIELD_COMMAND)
		put(f, sent.pos, strcspn(sent.pos, " =,;[\n"));
	else if (field->kind == FIELD_KEY)
		put_pattern(f, serscale_split(&sent, '='));
	else if (field->kind == FIELD_INDEX)
		put(f, number, scnprintf(number, sizeof(number), "%u", req->index));
	else if ((field->kind == FIELD_TEXT || field->kind == FIELD_NAME) &&
		 serscale_peek(t) != '"')
		put_string(f, req->text[field->slot]);
	else if (field->kind != FIELD_NUMBER || serscale_peek(t) != '{')
		put_any(f, field->kind == FIELD_UNIT || field->kind == FIELD_SCALE_UNIT);
}

static void put_pattern(struct forgery *f, struct serscale_text t)
{
	struct serscale_text part;
	char c;

	if (serscale_peek(&t) == '<')
		serscale_split(&t, '>');

	while (serscale_left(&t)) {
		c = *t.pos++;
		if (c == '$') {
			put_field(f, &t);
		} else if (c == '.' && serscale_take(&t, "..")) {
			put_any(f, false);
		} else if (c == '{') {
			part = pick(f, serscale_split(&t, '}'), ',');
			put(f, part.pos, serscale_left(&part));
		} else if (c == '[') {
			if (take_byte(f->in) & 1)
				serscale_split(&t, ']');
		} else if (c != ']') {
			put(f, &c, 1);
		}
	}
}

static void put_con2(struct forgery *f, u8 kind)
{
	u8 header[] = { 0xa8, 0xfe, kind & 0xe0, kind & 2 ? 0xff : f->port->link.tx[3], 0 };
	unsigned int len = header[4] = take_byte(f->in) % 34;

	put(f, header, sizeof(header));
	for (len += 2; len; len--)
		put(f, &(u8){ take_byte(f->in) }, 1);
	mend_checksums(&serscale_tscale_con2, f->buf, f->len);
}

/* Returns the length of a reply to the port's request, or of any bytes at all. */
size_t forge_reply(struct input *in, const struct port *port, u8 buf[LONGEST_INPUT])
{
	const struct serscale_protocol *proto = port->link.proto;
	const struct serscale_request *req = &port->request;
	struct forgery f = { in, port, buf };
	u8 kind = take_byte(in);
	struct input bytes;

	if (kind == 0xff) {
		put(&f, port->link.tx, port->link.tx_len);
	} else if (kind & 1) {
		bytes = take_bytes(in, kind >> 2);
		put(&f, bytes.data, bytes.len);
		put_string(&f, kind & 2 ? "\r\n" : "");
	} else if (proto == &serscale_tscale_con2) {
		put_con2(&f, kind);
	} else if (proto == &serscale_easy) {
		f.len = sprintf((char *)buf, "\x02%06u\r", take_byte(in) * 3921);
	} else {
		put_pattern(&f, pick(&f, kind & 2 ? serscale_string(proto->refusals ?: "") :
					 serscale_step(req->command->reply, req->step), '|'));
		put_string(&f, proto->terminator ?: "");
	}
	return f.len;
}
