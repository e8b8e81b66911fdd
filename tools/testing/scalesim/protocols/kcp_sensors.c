// SPDX-License-Identifier: GPL-2.0
/* KCP's environment sensors. */
#include <string.h>

#include "kcp.h"

static struct sensor {
	const char *type, *description, *unit, *min, *max;
	struct dec value;
} sensors[] = {
	{ "T", "EnvTemp", "\260C", "-10", "60", { 2150, 2 } },
	{ "H", "EnvHumi", "%", "0", "100", { 4525, 2 } },
	{ "P", "EnvPres", "Pa", "30000", "110000", { 10132500, 2 } },
};

static const struct sensor *selected[8];
static size_t selected_count;

static const char *unit_of(const struct sensor *s)
{
	return s->unit[0] == '\260' && variant(UTF8) ? strf("\302%s", s->unit) : s->unit;
}

static const struct sensor *find(const char *id)
{
	int i;

	return parse_int(id, 0, ARRAY_SIZE(sensors) - 1, &i) ? &sensors[i] : NULL;
}

static void list_sensors(char *args __maybe_unused)
{
	for (size_t i = 0; i < ARRAY_SIZE(sensors); i++)
		sics_reply("%c %zu %s %s %s %s", sics_list_mark(i == ARRAY_SIZE(sensors) - 1), i,
			   sensors[i].type, sensors[i].description, dec_str(sensors[i].value),
			   unit_of(&sensors[i]));
}

static void describe(char *args)
{
	const struct sensor *s = find(args);

	if (!s) {
		sics_reply("L");
		return;
	}
	sics_reply("B %s max %s %s", args, s->max, unit_of(s));
	sics_reply("B %s min %s %s", args, s->min, unit_of(s));
	sics_reply("B %s manufacturer scalesim", args);
	sics_reply("B %s typenumber SIM-%s", args, s->type);
	sics_reply("A %s d 0.01 %s", args, unit_of(s));
}

static void query(char *args)
{
	const struct sensor *s = find(args);

	sics_reply("%s", s ? strf("A %s %s", dec_str(s->value), unit_of(s)) : "L");
}

static void send_values(char mark)
{
	const char *s = "";

	/* The manual's example has no units, and its table of replies has them. */
	for (size_t i = 0; i < selected_count; i++) {
		s = strf("%s %s", s, dec_str(selected[i]->value));
		if (variant(ALT_REPLIES))
			s = strf("%s %s", s, unit_of(selected[i]));
	}
	send_line("SENSQR %c%s", mark, s);
}

static void values_frame(void)
{
	send_values('B');
}

static void query_repeatedly(char *args)
{
	const struct sensor *wanted[ARRAY_SIZE(selected)];
	char *ids = next_word(&args);
	size_t count = 0;
	int ms = 100;

	if (!ids) {
		send_values('A');
		selected_count = 0;
		stream_stop(&streams[STREAM_SENSORS]);
		return;
	}
	while (ids && count < ARRAY_SIZE(wanted) && (!count || wanted[count - 1]))
		wanted[count++] = find(strsep(&ids, ","));
	if (ids || !wanted[count - 1] || (*args && !parse_int(args, 1, DAY_MS, &ms))) {
		sics_reply("L");
		return;
	}
	memcpy(selected, wanted, count * sizeof(wanted[0]));
	selected_count = count;
	stream_start(&streams[STREAM_SENSORS], "SENSQR", values_frame, ms * MS);
}

const struct sics_command kcp_sensor_commands[] = {
	{ "SENSL", 2, list_sensors },
	{ "SENSI", 2, describe, SICS_ARGS },
	{ "SENSQ", 2, query, SICS_ARGS },
	{ "SENSQR", 2, query_repeatedly, SICS_ARGS },
	{}
};

const struct key kcp_sensor_keys[] = {
	{ "sensor", DEC(sensors[0].value), EACH(sensors) },
	{}
};
