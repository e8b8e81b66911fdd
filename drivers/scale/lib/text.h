/* SPDX-License-Identifier: GPL-2.0 */
/* Reading numbers, units and words from text that need not end in NUL. */
#ifndef SERSCALE_TEXT_H
#define SERSCALE_TEXT_H

#include <linux/string.h>

#include "decimal.h"

/**
 * struct serscale_text - what is left to read
 * @pos: the next character
 * @end: one past the last
 *
 * The serscale_take functions move @pos past what they accept, and leave it
 * alone when they return false.
 */
struct serscale_text {
	const char *pos;
	const char *end;
};

#define SERSCALE_TEXT(s, len)	((struct serscale_text){ (s), (s) + (len) })

static inline struct serscale_text serscale_string(const char *s)
{
	return SERSCALE_TEXT(s, strlen(s));
}

static inline size_t serscale_left(const struct serscale_text *t)
{
	return t->end - t->pos;
}

/* The next character, or NUL at the end. */
static inline char serscale_peek(const struct serscale_text *t)
{
	return t->pos < t->end ? *t->pos : '\0';
}

static inline bool serscale_take_char(struct serscale_text *t, char c)
{
	if (t->pos == t->end || *t->pos != c)
		return false;
	t->pos++;
	return true;
}

/* Takes a whole run of @c. */
static inline bool serscale_take_run(struct serscale_text *t, char c)
{
	const char *start = t->pos, *pos = start;

	while (pos < t->end && *pos == c)
		pos++;
	t->pos = pos;
	return pos != start;
}

static inline bool serscale_take_spaces(struct serscale_text *t)
{
	return serscale_take_run(t, ' ');
}

/* Takes any spaces, and says whether that was all there was. */
static inline bool serscale_finished(struct serscale_text *t)
{
	serscale_take_spaces(t);
	return t->pos == t->end;
}

/* The kernel's isprint() and isalpha() also accept Latin-1. */
static inline bool serscale_printable(char c)
{
	return c >= ' ' && c <= '~';
}

static inline bool serscale_letter(char c)
{
	return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* Takes @word in either case. Every frame has one, and strncasecmp() is slow. */
static inline bool serscale_take_word(struct serscale_text *t, const char *word)
{
	const char *pos;

	for (pos = t->pos; *word; pos++, word++)
		if (pos == t->end || (*pos != *word && !((*pos ^ *word) == ('a' ^ 'A') &&
							 serscale_letter(*word))))
			return false;
	t->pos = pos;
	return true;
}

/* Whether that is all of @t. */
static inline bool serscale_is_word(struct serscale_text t, const char *word)
{
	return serscale_take_word(&t, word) && !serscale_left(&t);
}

static inline bool serscale_ends_line(u8 c)
{
	return c == '\r' || c == '\n';
}

/* Takes and returns a field of so many columns, or all that is left if that is less. */
static inline struct serscale_text serscale_take_columns(struct serscale_text *t, size_t columns)
{
	struct serscale_text field = *t;

	if (columns < serscale_left(t))
		field.end = t->pos + columns;
	t->pos = field.end;
	return field;
}

/* A frame of two bytes or more, without its first and its last. */
static inline struct serscale_text serscale_inside(struct serscale_text t)
{
	return (struct serscale_text){ t.pos + 1, t.end - 1 };
}

/* A row of a table of words and the flags that they stand for. An empty row ends it. */
struct serscale_word {
	const char *text;
	u32 flags;
};

/* text.c */
const struct serscale_word *serscale_find_word(const struct serscale_word *table,
					       struct serscale_text t);
bool serscale_is_printable(struct serscale_text t);
bool serscale_take(struct serscale_text *t, const char *literal);
bool serscale_take_text(struct serscale_text *t, struct serscale_text literal);
int serscale_take_one_of(struct serscale_text *t, const char *set);
bool serscale_same(struct serscale_text a, struct serscale_text b);
bool serscale_contains(struct serscale_text t, struct serscale_text part);
bool serscale_equal(struct serscale_text t, const char *literal);
struct serscale_text serscale_take_until(struct serscale_text *t, const char *stops);
struct serscale_text serscale_split(struct serscale_text *t, char separator);
struct serscale_text serscale_trim(struct serscale_text t);
size_t serscale_copy_text(char *buf, size_t size, struct serscale_text t);

/* number.c */
bool serscale_take_number(struct serscale_text *t, struct serscale_decimal *d, bool comma);
bool serscale_is_number(struct serscale_text t, struct serscale_decimal *d);
bool serscale_take_digits(struct serscale_text *t, struct serscale_decimal *d);
bool serscale_take_uint(struct serscale_text *t, u32 *value);
bool serscale_take_unit(struct serscale_text *t, char unit[SERSCALE_UNIT_SIZE]);
bool serscale_take_weight(struct serscale_text *t, struct serscale_decimal *d,
			  char unit[SERSCALE_UNIT_SIZE]);
bool serscale_has_point(struct serscale_text t);
int serscale_parse_mass(struct serscale_text t, struct serscale_mass *mass);

#endif /* SERSCALE_TEXT_H */
