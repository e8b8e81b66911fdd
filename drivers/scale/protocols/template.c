// SPDX-License-Identifier: GPL-2.0
/*
 * Making the bytes of a command from its template. Characters stand for
 * themselves, but for:
 *
 *	%0 .. %7	that number of the request
 *	%n		its index
 *	%u		its unit
 *	%s, %S		its first or second text, bare
 *	%q, %Q		the same in quotes
 *	%w		its first text, which must be one word
 *	%d		its first text, which must be numbers with commas between
 *	[...]		left out if an argument in it is unknown or empty
 *
 * No protocol here defines an escape, so text that could end its field or
 * start another command is refused.
 */
#include <linux/ctype.h>
#include <linux/kernel.h>

#include "protocol.h"

struct expansion {
	const struct serscale_request *req;
	u8 *buf;
	size_t len;
	bool missing;
	bool empty;
	bool invalid;
};

static void put(struct expansion *e, const char *s, size_t len)
{
	if (len > SERSCALE_MAX_COMMAND - e->len) {
		e->invalid = true;
		return;
	}
	memcpy(e->buf + e->len, s, len);
	e->len += len;
}

static void put_string(struct expansion *e, const char *s)
{
	put(e, s, strlen(s));
}

static bool fits(char directive, const char *c, const char *text)
{
	switch (directive) {
	case 'w':
		return serscale_letter(*c) || isdigit(*c);
	case 'd':
		return isdigit(*c) || (*c == ',' && c > text && isdigit(c[1]));
	case 's':
	case 'S':
		return serscale_printable(*c) && !strchr("\"\\,;=", *c);
	default:
		return serscale_printable(*c) && !strchr("\"\\", *c);
	}
}

static void put_text(struct expansion *e, char directive)
{
	const char *text = e->req->text[directive == 'S' || directive == 'Q'];
	const char *quote = directive == 'q' || directive == 'Q' ? "\"" : "";
	const char *c;

	for (c = text; *c; c++)
		e->invalid |= !fits(directive, c, text);
	e->empty |= !*text;
	e->missing |= !*text && (directive == 'w' || directive == 'd');

	put_string(e, quote);
	put_string(e, text);
	put_string(e, quote);
}

static void put_argument(struct expansion *e, char directive)
{
	const struct serscale_request *req = e->req;
	char number[SERSCALE_DECIMAL_SIZE];

	switch (directive) {
	case '0' ... '7':
		e->missing |= !serscale_known(&req->num[directive - '0']);
		put_string(e, serscale_format(&req->num[directive - '0'], number));
		break;
	case 'n':
		put_string(e, serscale_format(&SERSCALE_DECIMAL(req->index, 0), number));
		break;
	case 'u':
		e->missing |= !req->unit[0];
		put_string(e, req->unit);
		break;
	default:
		put_text(e, directive);
	}
}

static void expand_step(struct expansion *e, unsigned int step)
{
	struct serscale_text t = serscale_step(e->req->command->send, step);
	bool missing_before = false;
	size_t group = 0;

	for (e->len = 0; t.pos < t.end; t.pos++) {
		if (*t.pos == '%') {
			put_argument(e, *++t.pos);
		} else if (*t.pos == '[') {
			group = e->len;
			missing_before = e->missing;
			e->missing = false;
			e->empty = false;
		} else if (*t.pos == ']') {
			if (e->missing || e->empty)
				e->len = group;
			e->missing = missing_before;
		} else {
			put(e, t.pos, 1);
		}
	}
}

/**
 * serscale_expand() - make the bytes of a request's current step
 * @proto: the protocol
 * @req: the request
 * @buf: for the bytes
 *
 * Return: their number, which is 0 for a step that is left out; -EINVAL for a
 * bad argument; or -ENODATA if an earlier step did not bring what this needs.
 */
int serscale_expand(const struct serscale_protocol *proto, const struct serscale_request *req,
		    u8 buf[SERSCALE_MAX_COMMAND])
{
	struct expansion e = { .req = req, .buf = buf };

	expand_step(&e, req->step);
	if (e.len && proto->terminator)
		put_string(&e, proto->terminator);

	if (e.invalid)
		return -EINVAL;
	if (e.missing)
		return req->step ? -ENODATA : -EINVAL;
	return e.len && proto->wrap ? proto->wrap(req, buf, e.len) : e.len;
}

/**
 * serscale_validate() - check the arguments of every step before any is sent
 * @proto: the protocol
 * @req: a request that has not begun
 *
 * Return: 0, or -EINVAL.
 */
int serscale_validate(const struct serscale_protocol *proto, const struct serscale_request *req)
{
	u8 buf[SERSCALE_MAX_COMMAND];
	struct expansion e = { .req = req, .buf = buf };
	const char *pos = req->command->send;
	unsigned int step = 0;

	while ((pos = strchr(pos, '\n'))) {
		expand_step(&e, ++step);
		pos++;
	}

	return e.invalid || serscale_expand(proto, req, buf) < 0 ? -EINVAL : 0;
}
