// SPDX-License-Identifier: GPL-2.0-or-later
/* Strings: building, escaping, and making harmless. */
#include <ctype.h>
#include <stdarg.h>

#include "text.h"

static const char escaped[] = "\\\"\r\n", letters[] = "\\\"rn";

char *format(const char *fmt, ...)
{
	va_list args;
	char *text;

	va_start(args, fmt);
	if (vasprintf(&text, fmt, args) < 0)
		text = NULL;
	va_end(args);
	return must(text);
}

char *join(char *const *words, int count)
{
	char *text = format("%s", count ? words[0] : "");

	for (int i = 1; i < count; i++) {
		char *longer = format("%s %s", text, words[i]);

		free(text);
		text = longer;
	}
	return text;
}

static bool is_printable(unsigned char c)
{
	return c >= ' ' && c <= '~';
}

/* Leaves nothing that a terminal would obey, or that is not valid in JSON. */
char *harmless(char *text)
{
	for (char *p = text; *p; p++)
		if (!is_printable(*p))
			*p = '?';
	return text;
}

bool is_harmless(const char *text)
{
	while (is_printable(*text))
		text++;
	return !*text;
}

char *trim(char *text)
{
	size_t length;

	text += strspn(text, " \t");
	for (length = strlen(text); length && strchr(" \t\r\n", text[length - 1]); length--)
		text[length - 1] = '\0';
	return text;
}

/* Whether @word is one of @words, which have spaces between. */
bool has_word(const char *words, const char *word)
{
	for (size_t length; *words; words += length + strspn(words + length, " ")) {
		length = strcspn(words, " ");
		if (length == strlen(word) && !memcmp(words, word, length))
			return true;
	}
	return false;
}

const char *skip_prefix(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) ? NULL : text + strlen(prefix);
}

/* Writes \\ \" \r \n, and \xNN for other bytes that are unprintable or in @also. */
char *escape(const void *bytes, size_t length, const char *also)
{
	char *text = must(calloc(length + 1, 4));
	const unsigned char *in = bytes;
	char *out = text;

	for (size_t i = 0; i < length; i++) {
		const char *special = in[i] ? strchr(escaped, in[i]) : NULL;

		if (special)
			out += sprintf(out, "\\%c", letters[special - escaped]);
		else if (!is_printable(in[i]) || strchr(also, in[i]))
			out += sprintf(out, "\\x%02x", in[i]);
		else
			*out++ = in[i];
	}
	return text;
}

static int hex_byte(const char *text)
{
	if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1]))
		return -1;
	return strtol((char []){ text[0], text[1], '\0' }, NULL, 16);
}

/* The reverse of escape(), in place. Returns the length, or -1. */
int unescape(char *text)
{
	int length = 0;

	for (const char *in = text; *in; in++) {
		if (*in != '\\') {
			text[length++] = *in;
		} else if (in[1] && strchr(letters, in[1])) {
			text[length++] = escaped[strchr(letters, *++in) - letters];
		} else if (in[1] == 'x' && hex_byte(in + 2) >= 0) {
			text[length++] = hex_byte(in + 2);
			in += 3;
		} else {
			return -1;
		}
	}
	text[length] = '\0';
	return length;
}

/* Turns pairs of hex digits into bytes, in place. Returns the length, or -1. */
int unhex(char *text)
{
	int length = 0;

	for (const char *in = text; *(in += strspn(in, " ")); in += 2) {
		if (hex_byte(in) < 0)
			return -1;
		text[length++] = hex_byte(in);
	}
	return length;
}

/* The driver's spelling of some words: lower case, but for the units N and kN. */
char *fold_case(const char *text)
{
	char *folded = format("%s", text);
	char *last = strrchr(folded, ' ');

	for (char *p = folded; *p; p++)
		*p = tolower((unsigned char)*p);
	last = last ? last + 1 : folded;
	if (streq(last, "n") || streq(last, "kn"))
		last[strlen(last) - 1] = 'N';
	return folded;
}
