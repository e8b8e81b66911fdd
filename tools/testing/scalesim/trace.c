// SPDX-License-Identifier: GPL-2.0
/* --log: the traffic, in the form that --replay reads. */
#include <err.h>
#include <stdio.h>

#include "timer.h"
#include "trace.h"

static FILE *file;

void trace_open(const char *path)
{
	file = fopen(path, "w");
	if (!file)
		err(1, "cannot write %s", path);
	setlinebuf(file);
	fputs(TRACE_MAGIC " " TRACE_VERSION "\n", file);
}

/* Hides the password in "LOGIN name,password". An echo brings it back, too. */
static uint8_t censor(enum trace_direction direction, uint8_t byte)
{
	static const char login[] = "LOGIN ,";
	static size_t matched[2];
	size_t *n = &matched[direction];
	char c = byte & 0x7f;

	if (c == '\r' || c == '\n')
		*n = 0;
	if (!login[*n])
		return '*';
	if (c == login[*n])
		++*n;
	else if (login[*n] != ',')
		*n = c == login[0];
	return byte;
}

void trace_log(enum trace_direction direction, const uint8_t *bytes, size_t len)
{
	static int64_t start;
	long long us;

	if (!file || !len)
		return;
	if (!start)
		start = now;
	us = (now - start) / 1000;
	fprintf(file, "%lld.%06lld %s \"", us / 1000000, us % 1000000,
		direction == TRACE_RX ? "rx" : "tx");
	for (size_t i = 0; i < len; i++)
		fputs(escape_byte(censor(direction, bytes[i])), file);
	fputs("\"\n", file);
}
