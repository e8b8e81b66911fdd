// SPDX-License-Identifier: GPL-2.0
/* KCP's weighing beyond SICS: units, ranges, peaks, streams, adjustment and memory. */
#include <stdlib.h>
#include <string.h>

#include "kcp.h"

/* The manual's table of message codes is empty. */
enum { CODE_OVERLOAD = 1001, CODE_UNDERLOAD };
enum { TRACK, PEAK, PEAK_POSITIVE, PEAK_NEGATIVE };

static const char *const modes[] = { "T", "P", "P+", "P-", NULL };
static const char *const range_types[] = { "MR", "FR", NULL };

static struct unit pieces = { "pcs", 0, { 1, 0 } }, percent = { "%", 0, { 1, 2 } };
static int mode, verified, range_type, internal_weight = 1, adjust_ms = 300;
static int64_t peak, reference, adjustment_weight;
static char memory[32][64];
static int memory_used;

static struct {
	int64_t threshold;	/* 0: an eighth of the last weight */
	int64_t last, deadline;
	bool settling;
} change;

static int64_t exact_net(void)
{
	return scale_gross(scale) - scale->tare;
}

void kcp_track_peak(void)
{
	int64_t net = mode == TRACK ? 0 : exact_net();

	if (llabs(net) > llabs(peak) && (mode == PEAK || (net > 0) == (mode == PEAK_POSITIVE)))
		peak = net;
}

struct reading kcp_indication(void)
{
	struct reading r = scale_read();

	if (mode != TRACK) {
		kcp_track_peak();
		r.net.digits = dec_scale(scale_round(scale, peak, r.unit), r.net.places);
	}
	return r;
}

static void indication_mode(char *args)
{
	if (!*args) {
		sics_reply("%s%s", variant(ALT_REPLIES) ? "A " : "", modes[mode]);
	} else if (name_index(modes, args) < 0) {
		sics_reply("I");
	} else {
		mode = name_index(modes, args);
		peak = 0;
		sics_reply("A");
	}
}

static void set_unit(char *args)
{
	const struct unit *unit = unit_find(args);

	if (streq(args, pieces.name) || streq(args, percent.name))
		unit = *args == '%' ? &percent : &pieces;
	if (!*args) {
		sics_reply("A %s", scale->unit->name);
	} else if (!unit) {
		/* The manual shows L in its examples and I in its tables. */
		sics_reply(variant(ALT_REPLIES) ? "I" : "L");
	} else if (!unit->ng) {
		sics_reply("I");
	} else {
		scale->unit = unit;
		sics_reply("A");
	}
}

static const char *mass_text(int64_t ng)
{
	const struct unit *unit = control_unit();
	int places = scale_division(scale, 0, unit).places;

	return strf("%s %s", wire_number(mass_exact(ng, unit, places)), unit->name);
}

/* Returns true if it stored a new value. */
static bool mass_setting(char *args, int64_t *setting)
{
	int64_t ng;
	bool ok;

	if (!*args) {
		sics_reply("A %s", mass_text(*setting));
		return false;
	}
	ok = sics_parse_mass(&args, &ng) && !*args && ng >= 100 && ng <= scale_capacity(scale);
	if (ok)
		*setting = ng;
	sics_result(ok);
	return ok;
}

static void piece_weight(char *args)
{
	if (mass_setting(args, &pieces.ng))
		scale->unit = &pieces;
}

static void reference_weight(char *args)
{
	if (mass_setting(args, &reference)) {
		percent.ng = muldiv(reference, 1, 100);
		scale->unit = &percent;
	}
}

static void external_weight(char *args)
{
	mass_setting(args, &adjustment_weight);
}

static void list_loads(char *args __maybe_unused)
{
	const struct unit *unit = scale->base_unit;
	const char *loads[4];

	for (int i = 1; i <= 3; i++)
		loads[i] = dec_str(scale_round(scale, scale_capacity(scale) / 3 * i, unit));
	if (!variant(ALT_REPLIES))
		sics_reply("A %s %s %s %s", loads[1], loads[3], loads[1], unit->name);
	for (int i = 1; variant(ALT_REPLIES) && i <= 3; i++)
		sics_reply("%c %s %s", sics_list_mark(i == 3), loads[i], unit->name);
}

/* The balance weighs its built-in weight on top of the load, and so learns the cell's slope. */
void kcp_adjust(void)
{
	int64_t capacity = scale_capacity(scale), zero = scale->cal[0].signal;

	scale_factory_calibration(scale);
	scale->cal[0].signal = zero;
	scale->cal[1].signal += zero + muldiv(capacity, scale->cell_error_ppm, 1000000);
}

static void adjusted(bool stable)
{
	if (stable)
		kcp_adjust();
	send_line("C3 %c", stable ? 'A' : 'I');
}

static void adjust_if(bool stable)
{
	if (stable)
		task_after(adjust_ms, adjusted);
	else
		adjusted(false);
}

static void adjust(char *args __maybe_unused)
{
	sics_reply(internal_weight ? "B" : "L");
	if (internal_weight)
		task_when_stable(scale, adjust_if);
}

static void tare_or_zero_done(void)
{
	enum outcome outcome;
	struct reading r;

	if (!scale_zero(scale)) {
		sics_reply("A Z");
		return;
	}
	outcome = scale_tare(scale);
	r = scale_read();
	sics_reply("%s", outcome ? sics_outcome(outcome) : strf("A T %s", sics_weight(&r, r.tare)));
}

static void tare_or_zero(char *args __maybe_unused)
{
	sics_when_stable(tare_or_zero_done);
}

/* A verified balance does nothing without stability. */
static void act_now(char *args)
{
	if (verified)
		sics_reply("L");
	else if (streq(sics_command->name, "TI"))
		sics_tare_now(args);
	else
		sics_zero_now(args);
}

static void exact_tare(char *args)
{
	const struct unit *unit = control_unit();
	int places = scale_division(scale, 0, unit).places + 1;
	int64_t ng;

	if (*args && (!sics_parse_mass(&args, &ng) || *args || scale_preset_tare(scale, ng, true)))
		sics_reply("L");
	else
		sics_reply("A %10s %s", wire_number(mass_places(scale->tare, unit, places)),
			   unit->name);
}

static void list_ranges(char *args __maybe_unused)
{
	const char *unit = scale->base_unit->name;

	for (int i = 0; i < scale->ranges; i++) {
		struct dec d = scale->range[i].division;
		struct dec min = { muldiv(d.digits, 20, 1), d.places };
		const char *legal = strf(" %s %s %s %s", dec_str(min), unit, dec_str(d), unit);

		sics_reply("%c %d %s %s %s %s%s", sics_list_mark(i == scale->ranges - 1), i,
			   dec_str(mass_round(scale->range[i].max, scale->base_unit, d)), unit,
			   dec_str(d), unit, verified ? legal : "");
	}
}

static const char *get_range_type(int index __maybe_unused)
{
	return scale->ranges == 1 ? "SR" : range_types[range_type];
}

static void give_range_type(char *args __maybe_unused)
{
	sics_reply("A %s", get_range_type(0));
}

static void verification(char *args)
{
	if (*args)
		sics_result(parse_int(args, 0, 1, &verified));
	else
		sics_reply("A %d", verified);
}

static void weigh_repeatedly(char *args)
{
	int ms = 0;

	if (*args && !parse_int(args, 1, DAY_MS, &ms))
		sics_reply("L");
	else
		stream_start(&weights, "SIR", sics_frame, ms * MS);
}

static void begin_settling(void)
{
	change.settling = true;
	change.deadline = now + scale->stable_timeout_ms * MS;
}

/* Looks at the weight at the stream's rate: one dynamic value for a change, then a stable one. */
static void change_frame(void)
{
	int64_t least = muldiv(mass_of(scale->range[0].division, scale->base_unit), 30, 1);
	int64_t eighth = llabs(change.last) / 8;
	int64_t threshold = change.threshold ?: eighth > least ? eighth : least;
	struct reading r = scale_read();

	if (change.settling && r.stable) {
		change.settling = false;
		change.last = exact_net();
	} else if (change.settling ? now >= change.deadline :
				     llabs(exact_net() - change.last) >= threshold) {
		if (change.settling)
			send_line("S I");
		begin_settling();
		r.stable = false;
	} else {
		return;
	}
	sics_send_weight("S", r);
}

static void weigh_on_change(char *args)
{
	int64_t ng = 0;

	if (*args && (!sics_parse_mass(&args, &ng) || *args || ng > scale_capacity(scale) ||
		      ng < mass_of(scale->range[0].division, scale->base_unit))) {
		sics_reply("L");
		return;
	}
	change.threshold = ng;
	begin_settling();
	stream_start(&weights, "SR", change_frame, 0);
}

static const char *status_value(const struct reading *r, struct dec value, int code)
{
	char *s = strf("%s", wire_number(value));
	struct dec division = scale_division(scale, r->range, r->unit);
	int hidden = r->hidden;

	/* The manual's underscores are trailing digits, which it does not call decimals. */
	if (variant(HIDDEN_DIGITS) && r->range && !value.places && !(division.digits % 10)) {
		hidden = 1;
		s = value.digits ? s : strf("00");
	}
	memset(s + strlen(s) - hidden, '_', hidden);
	return code ? strf("E%04d", code) : s;
}

static void status_frame(void)
{
	struct platform for_zero = *scale, for_tare = *scale;
	struct reading r = scale_read();
	int code = device.error ?: r.over ? CODE_OVERLOAD : r.under ? CODE_UNDERLOAD : 0;
	const bool flags[] = {
		r.centre, r.stable, !scale_zero(&for_zero), r.tared, !scale_tare(&for_tare),
		r.stable && !code,
	};
	static uint16_t number;
	char letters[8] = "";

	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		if (flags[i])
			letters[strlen(letters)] = "0SZNTP"[i];
	send_line("ETLS %u %s %s %s %s %s 0 %d %s %d 0", ++number,
		  wire_number(mass_places(exact_net(), r.unit, r.net.places + 1)),
		  status_value(&r, r.net, code), status_value(&r, r.gross, code),
		  status_value(&r, r.tare, code), wire_unit(r.unit), r.range, letters, code);
}

static void status_stream(char *args)
{
	int on = 1;

	if (*args && !parse_int(args, 0, 1, &on)) {
		sics_reply("L");
		return;
	}
	sics_reply("A");
	if (on)
		stream_start(&streams[STREAM_STATUS], "ETLS", status_frame, 0);
	else
		stream_stop(&streams[STREAM_STATUS]);
}

/* The clock is made up, so that runs repeat. */
const char *kcp_remember(void)
{
	struct reading r = kcp_indication();

	if (memory_used == ARRAY_SIZE(memory))
		return "the memory is full";
	copy_text(memory[memory_used], sizeof(memory[0]),
		  strf("%6d 2024-05-06 09:%02d:00 %-4s %10s %s", memory_used + 1, memory_used,
		       modes[mode], wire_number(r.net), r.unit->name));
	memory_used++;
	return NULL;
}

static void list_memory(char *args __maybe_unused)
{
	sics_reply("A START");
	send_line("Number Date       Time     Mode Indication");
	for (int i = 0; i < memory_used; i++)
		send_line("%s", memory[i]);
	sics_reply("A END");
}

void kcp_weighing_reset(void)
{
	mode = TRACK;
	peak = 0;
	pieces.ng = 0;
	percent.ng = 0;
	reference = 0;
	adjustment_weight = adjustment_weight ?: scale_capacity(scale);
}

const struct sics_command kcp_weighing_commands[] = {
	{ "SIR", 0, weigh_repeatedly, SICS_ARGS, "S" },
	{ "TI", 0, act_now, SICS_WEIGHS },
	{ "ZI", 0, act_now, SICS_WEIGHS },
	{ "TZ", 0, tare_or_zero, SICS_WEIGHS },
	{ "U", 0, set_unit, SICS_ARGS },
	{ "IBRL", 1, list_ranges },
	{ "IBRT", 1, give_range_type },
	{ "IVERS", 1, verification, SICS_ARGS },
	{ "SR", 1, weigh_on_change, SICS_ARGS, "S" },
	{ "TAI", 1, exact_tare, SICS_ARGS },
	{ "C3", 2, adjust, SICS_WEIGHS },
	{ "I54", 2, list_loads },
	{ "M19", 2, external_weight, SICS_ARGS },
	{ "ETLS", 2, status_stream, SICS_ARGS },
	{ "PCTW", 2, reference_weight, SICS_ARGS },
	{ "PW", 2, piece_weight, SICS_ARGS },
	{ "SIM", 2, indication_mode, SICS_ARGS },
	{ "SMEM", 2, list_memory },
	{}
};

const struct key kcp_weighing_keys[] = {
	{ "indication_mode", ENUM(mode, modes), .flags = KEY_STATE },
	{ "verified", INT(verified, 0, 1), .flags = KEY_STATE },
	{ "piece_weight", MASS(pieces.ng), .flags = KEY_STATE | KEY_POSITIVE },
	{ "reference", MASS(reference), .flags = KEY_STATE | KEY_READ_ONLY },
	{ "adjustment_weight", MASS(adjustment_weight), .flags = KEY_STATE | KEY_POSITIVE },
	{ "range_type", ENUM(range_type, range_types), .get = get_range_type },
	{ "internal_weight", INT(internal_weight, 0, 1) },
	{ "adjust_ms", INT(adjust_ms, 0, DAY_MS) },
	{ "memory", INT(memory_used, 0, 0) },
	{}
};
