// SPDX-License-Identifier: GPL-2.0
/* --replay: a recorded scale in place of a simulated one. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "device.h"
#include "trace.h"

struct chunk {
	int64_t time;
	bool from_host;
	int len;
	char *bytes;
	struct chunk *next;
};

static struct chunk *next_chunk;
static int remaining;
static int64_t origin;		/* when the trace's time 0 is */
static uint64_t heard;		/* line.rx_bytes when the host last had its turn */

static const char *parse_header(char *s)
{
	if (!streq(next_word(&s), TRACE_MAGIC))
		return "not a trace: the first line must be '" TRACE_MAGIC " " TRACE_VERSION "'";
	if (!streq(s, TRACE_VERSION))
		return strf("unknown trace version '%s': only " TRACE_VERSION " is supported", s);
	return NULL;
}

static const char *parse_chunk(char *s, int64_t earliest, struct chunk *chunk)
{
	const char *time = next_word(&s), *direction = next_word(&s);
	size_t len = strlen(s);
	struct dec seconds;

	if (!dec_parse(time, &seconds) || dec_scale(seconds, 9) > MASS_MAX)
		return "the time must be SECONDS.MICROS";
	chunk->time = dec_scale(seconds, 9);
	if (chunk->time < earliest)
		return "the time goes backwards";
	chunk->from_host = streq(direction, "tx");
	if (!chunk->from_host && !streq(direction, "rx"))
		return "the direction must be rx or tx";
	if (len < 2 || s[0] != '"' || s[len - 1] != '"')
		return "the bytes must be in double quotes";
	chunk->bytes = strndup(s + 1, len - 2);
	if (!chunk->bytes)
		return "out of memory";
	chunk->len = unescape(chunk->bytes);
	return chunk->len < 0 ? "bad escape: use \\\\, \\\", \\r, \\n or \\xNN" : NULL;
}

void replay_load(const char *path)
{
	struct chunk **link = &next_chunk;
	FILE *file = fopen(path, "r");
	char *buffer = NULL;
	int64_t time = 0;
	size_t size = 0;
	int number = 0;

	if (!file)
		err(1, "cannot read %s", path);
	while (getline(&buffer, &size, file) >= 0) {
		char *s = trim(skip_bom(buffer));
		const char *cause = NULL;

		if (++number == 1) {
			cause = parse_header(s);
		} else if (*s && *s != '#') {
			*link = calloc(1, sizeof(**link));
			if (!*link)
				err(1, "%s", path);
			cause = parse_chunk(s, time, *link);
			time = (*link)->time;
			link = &(*link)->next;
			remaining++;
		}
		if (cause)
			errx(1, "%s:%d: %s", path, number, cause);
	}
	if (!number)
		errx(1, "%s:1: not a trace: the file is empty", path);
	free(buffer);
	fclose(file);
}

static void play(void);
static struct timer timer = { play };

static void play(void)
{
	for (; next_chunk; next_chunk = next_chunk->next, remaining--) {
		const struct chunk *chunk = next_chunk;

		if (chunk->from_host) {
			/* One request may have been recorded in pieces: only the last one waits. */
			if (chunk->next && chunk->next->from_host)
				continue;
			if (heard == line.rx_bytes)
				return;
			heard = line.rx_bytes;
			origin = now - chunk->time;
			continue;
		}
		if (origin + chunk->time > now) {
			timer_at(&timer, origin + chunk->time);
			return;
		}
		line.tx_frames++;
		line_send_raw(chunk->bytes, chunk->len);
	}
}

static void replay_start(void)
{
	origin = now - (next_chunk ? next_chunk->time : 0);
	timer_at(&timer, now);
}

static void replay_byte(uint8_t byte __maybe_unused)
{
	play();
}

static const struct key replay_keys[] = {
	{ "remaining", INT(remaining, 0, 0), .flags = KEY_READ_ONLY },
	{}
};

const struct protocol replay_protocol = {
	.name = "replay",
	.keys = { replay_keys },
	.reset = replay_start,
	.byte = replay_byte,
};
