// SPDX-License-Identifier: GPL-2.0
/* Taking text apart into words and fields. */
#include <linux/kernel.h>

#include "text.h"

bool serscale_take_text(struct serscale_text *t, struct serscale_text literal)
{
	size_t len = serscale_left(&literal);

	if (serscale_left(t) < len || memcmp(t->pos, literal.pos, len))
		return false;
	t->pos += len;
	return true;
}

bool serscale_take(struct serscale_text *t, const char *literal)
{
	const char *pos = t->pos;

	while (*literal)
		if (pos == t->end || *pos++ != *literal++)
			return false;
	t->pos = pos;
	return true;
}

/* Takes a character of @set and returns its place there, or returns -1. */
int serscale_take_one_of(struct serscale_text *t, const char *set)
{
	int i;

	for (i = 0; set[i]; i++)
		if (serscale_take_char(t, set[i]))
			return i;
	return -1;
}

bool serscale_same(struct serscale_text a, struct serscale_text b)
{
	return serscale_take_text(&a, b) && !serscale_left(&a);
}

bool serscale_contains(struct serscale_text t, struct serscale_text part)
{
	for (; t.pos < t.end; t.pos++)
		if (serscale_take_text(&t, part))
			return true;
	return false;
}

bool serscale_equal(struct serscale_text t, const char *literal)
{
	return serscale_take(&t, literal) && !serscale_left(&t);
}

/* Returns the row whose word is all of @t, in either case, or NULL. */
const struct serscale_word *serscale_find_word(const struct serscale_word *table,
					       struct serscale_text t)
{
	for (; table->text; table++)
		if (serscale_is_word(t, table->text))
			return table;
	return NULL;
}

bool serscale_is_printable(struct serscale_text t)
{
	while (serscale_printable(serscale_peek(&t)))
		t.pos++;
	return !serscale_left(&t);
}

/* As strchr(), which finds the NUL too, but without a call for each character. */
static bool is_one_of(char c, const char *set)
{
	while (*set && *set != c)
		set++;
	return *set == c;
}

/* Takes and returns all that comes before one of @stops. */
struct serscale_text serscale_take_until(struct serscale_text *t, const char *stops)
{
	struct serscale_text part = *t;

	for (part.end = t->pos; part.end < t->end && !is_one_of(*part.end, stops); part.end++)
		;
	t->pos = part.end;
	return part;
}

/* Returns all that comes before @separator, and takes the separator as well. */
struct serscale_text serscale_split(struct serscale_text *t, char separator)
{
	struct serscale_text part = { t->pos, t->pos };

	while (part.end < t->end && *part.end != separator)
		part.end++;
	t->pos = part.end + (part.end < t->end);
	return part;
}

struct serscale_text serscale_trim(struct serscale_text t)
{
	serscale_take_spaces(&t);
	while (t.end > t.pos && t.end[-1] == ' ')
		t.end--;
	return t;
}

/**
 * serscale_copy_text() - copy text from a scale so that it is harmless anywhere
 * @buf: gets printable ASCII, with '?' for any other byte, and a NUL
 * @size: of @buf, at least 1; what does not fit is cut off
 * @t: the text
 *
 * Return: the length of the copy.
 */
size_t serscale_copy_text(char *buf, size_t size, struct serscale_text t)
{
	size_t i, len = min(serscale_left(&t), size - 1);

	for (i = 0; i < len; i++)
		buf[i] = serscale_printable(t.pos[i]) ? t.pos[i] : '?';
	buf[len] = '\0';
	return len;
}
