// SPDX-License-Identifier: GPL-2.0
/*
 * Matching a frame to the reply that a request awaits.
 *
 * A pattern is alternatives with '|' between them, tried in order. One that
 * starts with <more> leaves the request waiting, one that starts with an errno
 * such as <EBUSY> fails it, and any other ends the step. A space matches a run
 * of spaces, a comma or semicolon may have spaces after it, and other
 * characters stand for themselves, but for:
 *
 *	[...]		may be absent
 *	{a,b}		one of these
 *	%_, %*		any word; all the rest
 *	%c		the name of the command, or of one of its replies (in refusals only)
 *	%n, %s		the request's index; its first text
 *
 * and these, which fill the request in:
 *
 *	%0 .. %7	that number; before {a,b}, which of them it was
 *	%k		number 0, unless that is known already
 *	%m		number 0 and the unit, as a weight is written
 *	%i, %u		the index; the unit
 *	%U		a unit into which the request's masses are converted
 *	%a, %b		the first or second text, in quotes
 *	%w, %q, %r	a column of out: a word; text in quotes; all the rest
 *	%f		all the rest, as columns
 *	%l		a list such as "a=1;b=2" or "a,b", as rows
 */
#include <linux/kernel.h>

#include "protocol.h"

/* A comma ends a word only where the pattern has one, since it can be a decimal mark. */
#define WORD_ENDS	" ;:\""

static const struct {
	const char *marker;
	int status;
} serscale_outcomes[] = {
	{ "<more>",		-EINPROGRESS },
	{ "<EAGAIN>",		-EAGAIN },
	{ "<EBUSY>",		-EBUSY },
	{ "<EINVAL>",		-EINVAL },
	{ "<EIO>",		-EIO },
	{ "<ENODATA>",		-ENODATA },
	{ "<EOPNOTSUPP>",	-EOPNOTSUPP },
	{ "<EPERM>",		-EPERM },
	{ "<ERANGE>",		-ERANGE },
};

/**
 * struct matcher - one attempt to match
 * @req: the request, or NULL for a pattern that refers to none
 * @text: what is left of the frame
 * @keep: fill @req in; false until the attempt is known to succeed
 * @status: an errno from converting units
 */
struct matcher {
	struct serscale_request *req;
	struct serscale_text text;
	bool keep;
	int status;
};

static int take_outcome(struct serscale_text *alternative)
{
	unsigned int i;

	for (i = 0; serscale_peek(alternative) == '<' && i < ARRAY_SIZE(serscale_outcomes); i++)
		if (serscale_take(alternative, serscale_outcomes[i].marker))
			return serscale_outcomes[i].status;
	return 0;
}

/* Each column is followed by a tab, and end_row() turns the last into a newline. */
static void put_column(struct matcher *m, struct serscale_text column)
{
	struct serscale_request *req = m->req;

	if (!m->keep)
		return;

	column = serscale_trim(column);
	if (req->out_full || serscale_left(&column) + 2 > req->out_size - req->out_len) {
		req->out_full = true;
		return;
	}
	req->out_len += serscale_copy_text(req->out + req->out_len, serscale_left(&column) + 1,
					   column);
	req->out[req->out_len++] = '\t';
	req->out[req->out_len] = '\0';
}

static void end_row(struct matcher *m)
{
	if (m->keep && m->req->out_len)
		m->req->out[m->req->out_len - 1] = '\n';
}

static bool take_quoted(struct serscale_text *t, struct serscale_text *inside)
{
	struct serscale_text rest = *t;

	if (!serscale_take_char(&rest, '"'))
		return false;
	*inside = serscale_take_until(&rest, "\"");
	if (!serscale_take_char(&rest, '"'))
		return false;
	*t = rest;
	return true;
}

static void take_columns(struct matcher *m)
{
	struct serscale_text column;

	while (!serscale_finished(&m->text)) {
		if (!take_quoted(&m->text, &column))
			column = serscale_split(&m->text, ' ');
		put_column(m, column);
	}
}

static void take_list(struct matcher *m)
{
	struct serscale_text list = serscale_take_until(&m->text, "\""), item;

	while (!serscale_finished(&list)) {
		item = serscale_take_until(&list, ",;");
		if (serscale_left(&list))
			list.pos++;
		if (!serscale_left(&item))
			continue;
		if (memchr(item.pos, '=', serscale_left(&item)))
			put_column(m, serscale_split(&item, '='));
		put_column(m, item);
		end_row(m);
	}
}

/* Takes "a,b}" from the pattern. Returns which one the text had, or -1. */
static int take_choice(struct matcher *m, struct serscale_text *pattern)
{
	struct serscale_text choices = serscale_split(pattern, '}');
	int i;

	for (i = 0; serscale_left(&choices); i++)
		if (serscale_take_text(&m->text, serscale_split(&choices, ',')))
			return i;
	return -1;
}

static bool take_plain(struct matcher *m, struct serscale_text pattern);

/* Whether @name is the first word of a template or of an alternative. */
static bool is_name(struct matcher *m, struct serscale_text name, struct serscale_text source)
{
	struct matcher trial = { .req = m->req, .text = name };

	return take_plain(&trial, serscale_take_until(&source, " =;[")) &&
	       !serscale_left(&trial.text);
}

static bool take_name(struct matcher *m)
{
	const struct serscale_request *req = m->req;
	struct serscale_text replies = serscale_step(req->command->reply, req->step), reply;
	struct serscale_text sent = serscale_step(req->command->send, req->step);
	struct serscale_text name = serscale_take_until(&m->text, " ");

	while (serscale_left(&replies)) {
		reply = serscale_split(&replies, '|');
		take_outcome(&reply);
		if (is_name(m, name, reply))
			return true;
	}

	serscale_take_char(&sent, '[');
	return is_name(m, name, serscale_take_until(&sent, ","));
}

/* Digits may follow the index, as in "11A", so it is matched as text. */
static bool take_index(struct matcher *m)
{
	struct serscale_decimal index = SERSCALE_DECIMAL(m->req->index, 0);
	char number[SERSCALE_DECIMAL_SIZE];

	return serscale_take(&m->text, serscale_format(&index, number));
}

static bool take_number(struct matcher *m, char directive, struct serscale_text *pattern)
{
	unsigned int i = directive == 'k' ? 0 : directive - '0';
	struct serscale_decimal d;

	if (serscale_take_char(pattern, '{')) {
		d = SERSCALE_DECIMAL(take_choice(m, pattern), 0);
		if (d.value < 0)
			return false;
	} else if (!serscale_take_number(&m->text, &d, serscale_peek(pattern) != ',')) {
		return false;
	}

	if (m->keep && !(directive == 'k' && serscale_known(&m->req->num[0])))
		m->req->num[i] = d;
	return true;
}

static bool take_mass(struct matcher *m, char directive)
{
	struct serscale_mass mass;

	if (directive == 'm' ? !serscale_take_weight(&m->text, &mass.amount, mass.unit) :
			       !serscale_take_unit(&m->text, mass.unit))
		return false;
	if (!m->keep)
		return true;

	if (directive == 'U')
		m->status = serscale_request_convert(m->req, mass.unit);
	else
		memcpy(m->req->unit, mass.unit, sizeof(mass.unit));
	if (directive == 'm')
		m->req->num[0] = mass.amount;
	return true;
}

static bool take_directive(struct matcher *m, struct serscale_text *pattern)
{
	char directive = *pattern->pos++;
	struct serscale_text part;
	u32 index;

	switch (directive) {
	case '0' ... '7':
	case 'k':
		return take_number(m, directive, pattern);
	case 'm':
	case 'u':
	case 'U':
		return take_mass(m, directive);
	case 'c':
		return take_name(m);
	case 's':
		return serscale_take(&m->text, m->req->text[0]);
	case 'n':
		return take_index(m);
	case 'i':
		return serscale_take_uint(&m->text, m->keep ? &m->req->index : &index);
	case 'a':
	case 'b':
	case 'q':
		if (!take_quoted(&m->text, &part))
			return false;
		if (directive == 'q')
			put_column(m, part);
		else if (m->keep)
			serscale_copy_text(m->req->text[directive - 'a'], SERSCALE_TEXT_SIZE, part);
		return true;
	case 'w':
	case '_':
		part = serscale_take_until(&m->text,
					   serscale_peek(pattern) == ',' ? "," WORD_ENDS :
									    WORD_ENDS);
		if (directive == 'w')
			put_column(m, part);
		return serscale_left(&part);
	case 'f':
		take_columns(m);
		return true;
	case 'l':
		take_list(m);
		return true;
	case 'r':
		put_column(m, m->text);
		fallthrough;
	case '*':
		m->text.pos = m->text.end;
		return true;
	default:
		return serscale_take_char(&m->text, directive);
	}
}

/* Matches a piece of pattern that has no optional group in it. */
static bool take_plain(struct matcher *m, struct serscale_text pattern)
{
	bool ok = true;
	char c;

	while (ok && serscale_left(&pattern)) {
		c = *pattern.pos++;
		if (c == '%')
			ok = take_directive(m, &pattern);
		else if (c == '{')
			ok = take_choice(m, &pattern) >= 0;
		else if (c == ' ')
			ok = serscale_take_spaces(&m->text);
		else
			ok = serscale_take_char(&m->text, c);

		if (c == ',' || c == ';')
			serscale_take_spaces(&m->text);
	}
	return ok;
}

static bool take_alternative(struct matcher *m, struct serscale_text pattern)
{
	struct serscale_text group;
	struct matcher trial;

	while (serscale_left(&pattern)) {
		if (!take_plain(m, serscale_split(&pattern, '[')))
			return false;

		group = serscale_split(&pattern, ']');
		trial = (struct matcher){ .req = m->req, .text = m->text };
		if (take_plain(&trial, group))
			take_plain(m, group);
	}
	end_row(m);
	return serscale_finished(&m->text);
}

/* Returns the matching alternative's status, or -ENOMSG. */
static int match(struct serscale_request *req, struct serscale_text text,
		 struct serscale_text pattern)
{
	struct serscale_text alternative;
	struct matcher m;
	int status;

	while (serscale_left(&pattern)) {
		alternative = serscale_split(&pattern, '|');
		status = take_outcome(&alternative);

		m = (struct matcher){ .req = req, .text = text };
		if (!take_alternative(&m, alternative))
			continue;

		m = (struct matcher){ .req = req, .text = text, .keep = !!req };
		take_alternative(&m, alternative);
		return m.status ?: status;
	}
	return -ENOMSG;
}

/**
 * serscale_matches() - see whether text has a form
 * @text: the text
 * @pattern: without %c, %n or %s
 *
 * Return: true if an alternative matches.
 */
bool serscale_matches(struct serscale_text text, const char *pattern)
{
	return match(NULL, text, serscale_string(pattern)) != -ENOMSG;
}

/**
 * serscale_match_reply() - offer a frame to a request
 * @proto: the protocol
 * @req: a request whose current step has been sent
 * @text: the frame
 *
 * Return: what the frame did for the request.
 */
enum serscale_progress serscale_match_reply(const struct serscale_protocol *proto,
					    struct serscale_request *req,
					    struct serscale_text text)
{
	int status = match(req, text, serscale_step(req->command->reply, req->step));

	if (status == -ENOMSG && proto->refusals)
		status = match(req, text, serscale_string(proto->refusals));

	switch (status) {
	case -ENOMSG:
		return SERSCALE_IGNORED;
	case -EINPROGRESS:
		return SERSCALE_MORE;
	case 0:
		return serscale_request_advance(req);
	default:
		return serscale_request_done(req, status);
	}
}
