// SPDX-License-Identifier: GPL-2.0
/* The grammar and the commands that SICS, CSCP and KCP share. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "sics.h"

const struct sics_dialect *sics_dialect;
const struct sics_command *sics_command;

static const struct sics_command *slow;
static void (*slow_done)(void);
static char display[64];
static int showing_text;
static bool list_needs_end;
static int64_t preset;

static const char *reply_id(void)
{
	if (variant(ALT_REPLIES) && sics_command->alt_id)
		return sics_command->alt_id;
	return sics_command->id ?: sics_command->name;
}

void sics_reply(const char *fmt, ...)
{
	char s[1024];
	va_list args;

	va_start(args, fmt);
	vsnprintf(s, sizeof(s), fmt, args);
	va_end(args);
	if (variant(XON_XOFF))
		send_line("%c%s %c%s", DC3, reply_id(), DC1, s);
	else
		send_line("%s %s", reply_id(), s);
}

void sics_result(bool ok)
{
	sics_reply(ok ? "A" : "L");
}

char sics_list_mark(bool last)
{
	list_needs_end = variant(BARE_END);
	if (list_needs_end)
		return 'B';
	return last && (!sics_dialect->open_lists || variant(CLOSED_LISTS)) ? 'A' : 'B';
}

static void finish_slow(bool stable)
{
	sics_command = slow;
	if (stable)
		slow_done();
	else
		sics_reply("I");
}

void sics_when_stable(void (*done)(void))
{
	slow = sics_command;
	slow_done = done;
	task_when_stable(scale, finish_slow);
}

/* Ten columns. Decimals that the range does not resolve are spaces, and so is a bare point. */
const char *sics_number(const struct reading *r, struct dec value)
{
	int places = value.places - r->hidden, blank = r->hidden + (r->hidden && !places);

	return strf("%*s%*s", 10 - blank,
		    wire_number((struct dec){ dec_scale(value, places), places }), blank, "");
}

const char *sics_weight(const struct reading *r, struct dec value)
{
	return strf("%s %s", sics_number(r, value), wire_unit(r->unit));
}

char sics_status(const struct reading *r)
{
	return r->over ? '+' : r->under ? '-' : r->stable ? 'S' : 'D';
}

const char *sics_outcome(enum outcome outcome)
{
	return outcome == TOO_HIGH ? "+" : outcome == TOO_LOW ? "-" : "A";
}

int sics_error(void)
{
	return sics_dialect->error ? sics_dialect->error() : device.error;
}

/* A backslash protects a quote or a backslash, as in MT-SICS. Neither manual has a rule. */
const char *sics_quote(const char *s)
{
	char *quoted = scratch(), *to = quoted;

	*to++ = '"';
	for (; *s && to < quoted + SCRATCH_SIZE - 4; s++) {
		if (*s == '"' || *s == '\\')
			*to++ = '\\';
		*to++ = *s;
	}
	*to++ = '"';
	*to = '\0';
	return quoted;
}

/* Cuts a quoted string off @rest. Returns NULL if there is none. */
char *sics_unquote(char **rest)
{
	char *text = *rest, *to = text, *p = text + 1;

	if (*text != '"')
		return NULL;
	for (; *p != '"'; *to++ = *p++) {
		if (*p == '\\' && (p[1] == '"' || p[1] == '\\'))
			p++;
		if ((uint8_t)*p < ' ')
			return NULL;
	}
	*to = '\0';
	*rest = p + 1 + strspn(p + 1, " ");
	return text;
}

/* Cuts "VALUE UNIT" off @rest. */
bool sics_parse_mass(char **rest, int64_t *ng)
{
	const char *number = next_word(rest);

	return mass_parse(number, unit_find(next_word(rest)), ng);
}

static struct reading indication(void)
{
	return sics_dialect->read ? sics_dialect->read() : scale_read();
}

void sics_send_weight(const char *id, struct reading r)
{
	const char *lb_oz = wire_lb_oz(&r, true);

	if (sics_error() && sics_dialect->error_codes)
		send_line("%s S E%04d", id, sics_error());
	else if (sics_error() || faults.busy)
		send_line("%s I", id);
	else if (r.over || r.under)
		send_line("%s %c", id, sics_status(&r));
	else
		send_line("%s %c %s", id, sics_status(&r), lb_oz ?: sics_weight(&r, r.net));
}

void sics_frame(void)
{
	struct reading r = indication();

	r.stable &= !variant(NEVER_STABLE);
	sics_send_weight("S", r);
}

static void send_indication(void)
{
	sics_send_weight(reply_id(), indication());
}

static void weigh_now(char *args __maybe_unused)
{
	stream_stop(&weights);
	send_indication();
}

static void weigh_stable(char *args __maybe_unused)
{
	struct reading r = scale_read();

	stream_stop(&weights);
	if (r.over || r.under || sics_error())
		send_indication();
	else
		sics_when_stable(send_indication);
}

static void weigh_repeatedly(char *args __maybe_unused)
{
	stream_start(&weights, "SIR", sics_frame, 0);
}

void sics_tare_now(char *args __maybe_unused)
{
	enum outcome outcome = scale_tare(scale);
	struct reading r = scale_read();

	if (outcome)
		sics_reply("%s", sics_outcome(outcome));
	else
		sics_reply("%c %s", r.stable ? 'S' : 'D', sics_weight(&r, r.tare));
}

/* KCP's overview has a bare T A where its reference has the tare. */
static void tare_done(void)
{
	if (variant(ALT_REPLIES) && protocol == &kcp_protocol)
		sics_reply("%s", sics_outcome(scale_tare(scale)));
	else
		sics_tare_now(NULL);
}

static void tare(char *args __maybe_unused)
{
	sics_when_stable(tare_done);
}

static void give_tare(void)
{
	struct reading r = { .unit = scale->unit };

	sics_reply("A %s", sics_weight(&r, scale_round(scale, scale->tare, r.unit)));
}

static void store_preset(void)
{
	if (scale_preset_tare(scale, preset, false))
		sics_reply("L");
	else
		give_tare();
}

void sics_preset_tare(char *args)
{
	if (!*args)
		give_tare();
	else if (!sics_parse_mass(&args, &preset) || *args)
		sics_reply("L");
	else if (variant(PRESET_WAITS))
		sics_when_stable(store_preset);
	else
		store_preset();
}

static void clear_tare(char *args __maybe_unused)
{
	scale_clear_tare(scale);
	sics_reply("A");
}

static void zero_done(void)
{
	sics_reply("%s", sics_outcome(scale_zero(scale)));
}

static void zero(char *args __maybe_unused)
{
	sics_when_stable(zero_done);
}

void sics_zero_now(char *args __maybe_unused)
{
	enum outcome outcome = scale_zero(scale);

	sics_reply("%s", outcome ? sics_outcome(outcome) : scale_stable(scale) ? "S" : "D");
}

static void show_text(char *args)
{
	const char *text = sics_unquote(&args);

	if (text && !*args) {
		snprintf(display, sizeof(display), "%s", text);
		showing_text = true;
	}
	sics_result(text && !*args);
}

void sics_reset(void)
{
	display[0] = '\0';
	showing_text = false;
}

static void show_weight(char *args __maybe_unused)
{
	sics_reset();
	sics_reply("A");
}

void sics_greet(void)
{
	send_line("I4 A %s", sics_quote(device.serial_number));
}

void sics_cancel(char *args __maybe_unused)
{
	task_cancel();
	streams_stop();
	sics_greet();
}

/* Like a power cut, except that the zero point stays. */
static void reset(char *args)
{
	scale_clear_tare(scale);
	scale->unit = scale->base_unit;
	protocol->reset();
	device.resets++;
	sics_cancel(args);
}

static void give_levels(char *args __maybe_unused)
{
	sics_reply("A %s", sics_dialect->levels);
}

static void give_model(char *args __maybe_unused)
{
	struct dec capacity = scale_round(scale, scale_capacity(scale), scale->base_unit);

	sics_reply("A %s", sics_quote(strf("%s %s %s", device.model, dec_str(capacity),
					   scale->base_unit->name)));
}

static void give_version(char *args __maybe_unused)
{
	sics_reply("A %s", sics_quote(device.firmware_version));
}

static void give_serial(char *args __maybe_unused)
{
	sics_greet();
}

static void list_commands(char *args);

static const struct sics_command shared_commands[] = {
	{ "@", 0, reset, SICS_ALWAYS },
	{ "I0", 0, list_commands },
	{ "I1", 0, give_levels },
	{ "I2", 0, give_model },
	{ "I3", 0, give_version },
	{ "I4", 0, give_serial },
	{ "I5", 0, give_version },
	{ "S", 0, weigh_stable },
	{ "SI", 0, weigh_now, 0, "S", "SI" },
	{ "SIR", 0, weigh_repeatedly, 0, "S" },
	{ "T", 0, tare, SICS_WEIGHS },
	{ "TI", 0, sics_tare_now, SICS_WEIGHS },
	{ "Z", 0, zero, SICS_WEIGHS },
	{ "ZI", 0, sics_zero_now, SICS_WEIGHS },
	{ "D", 1, show_text, SICS_ARGS },
	{ "DW", 1, show_weight },
	{ "TA", 1, sics_preset_tare, SICS_ARGS },
	{ "TAC", 1, clear_tare },
	{}
};

static const struct sics_command *table_at(int i)
{
	if (sics_dialect->tables[i])
		return sics_dialect->tables[i];
	return shared_commands;
}

static const struct sics_command *find(const char *name, size_t len)
{
	for (int i = 0; ; i++) {
		for (const struct sics_command *c = table_at(i); c->name; c++)
			if (c->name[0] == name[0] && !strncmp(c->name, name, len) && !c->name[len])
				return device_lacks(c->name) ? NULL : c;
		if (table_at(i) == shared_commands)
			return NULL;
	}
}

static bool listed_before(const struct sics_command *a, const struct sics_command *b)
{
	return a->level != b->level ? a->level < b->level : strcmp(a->name, b->name) < 0;
}

/* The command that follows @previous in the order of level and name. */
static const struct sics_command *next_listed(const struct sics_command *previous)
{
	const struct sics_command *next = NULL;

	for (int i = 0; !i || table_at(i - 1) != shared_commands; i++)
		for (const struct sics_command *c = table_at(i); c->name; c++)
			if (c == find(c->name, strlen(c->name)) &&
			    (!previous || listed_before(previous, c)) &&
			    (!next || listed_before(c, next)))
				next = c;
	return next;
}

static void list_commands(char *args __maybe_unused)
{
	const struct sics_command *c, *next;

	for (c = next_listed(NULL); c; c = next) {
		next = next_listed(c);
		sics_reply("%c %d \"%s\"", sics_list_mark(!next), c->level, c->name);
	}
}

void sics_list(struct text *out)
{
	for (const struct sics_command *c = next_listed(NULL); c; c = next_listed(c))
		text_add(out, " %s", c->name);
}

static bool refused(const struct sics_command *c)
{
	if (c->flags & SICS_ALWAYS)
		return false;
	return faults.busy || task_running() || (c->flags & SICS_WEIGHS && sics_error()) ||
	       (sics_dialect->asleep && sics_dialect->asleep());
}

void sics_line(char *s)
{
	size_t len = strcspn(s, " ,=;");
	const struct sics_command *c = find(s, len);
	char *args;

	if (!c || (s[len] && s[len] != (c->separator ?: ' '))) {
		send_line("ES");
		return;
	}
	if (!command_accept(c->name))
		return;
	sics_command = c;
	args = trim(s + len + !!s[len]);
	if (refused(c))
		sics_reply("I");
	else if (*args && !(c->flags & SICS_ARGS))
		sics_reply("L");
	else
		c->run(args);
	if (list_needs_end)
		sics_reply("A");
	list_needs_end = false;
}

const struct key sics_keys[] = {
	{ "display", TEXT(display), .flags = KEY_STATE },
	{ "showing_text", INT(showing_text, 0, 1), .flags = KEY_STATE },
	{ "lacks", TEXT(device.lacks) },
	{}
};

static void sics_init(void)
{
	static const struct sics_dialect plain = { .levels = "\"01\" \"2.30\" \"2.20\" \"\" \"\"" };

	sics_dialect = &plain;
}

const struct protocol sics_protocol = {
	.name = "sics",
	.variants = V(ALT_REPLIES) | V(COMMA) | V(UPPER) | V(LB_OZ) | V(NEVER_STABLE) |
		    SICS_VARIANTS,
	.keys = { sics_keys },
	.init = sics_init,
	.reset = sics_reset,
	.greet = sics_greet,
	.line = sics_line,
	.list = sics_list,
	.frame = sics_frame,
};
