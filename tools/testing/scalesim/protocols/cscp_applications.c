// SPDX-License-Identifier: GPL-2.0
/* CSCP's applications: counting and check weighing. */
#include <stdlib.h>
#include <string.h>

#include "cscp.h"

#define COUNT_PLACES 6	/* to which counts are compared */

enum { WEIGHING, COUNTING, CHECKING, DOSING, APPLICATIONS };
enum { ABSOLUTE, RELATIVE, PERCENT };

static const char *const applications[] = { "Weighing", "Counting", "Check weighing", "Dosing" };
static const char *const modes[] = { "ABS", "REL", "PER", NULL };
static const char *const tolerances[] = { "NA", "OK", "LO", "HI" };

static struct check {
	int application;	/* WEIGHING: none is set */
	int mode;
	struct dec value[3];
	const struct unit *unit;
	char article_id[32], article_name[64];
} check;

static int application;
static int64_t piece_weight;
static int reference_pieces;

static void list_applications(char *args __maybe_unused)
{
	for (int i = 0; i < APPLICATIONS; i++)
		sics_reply("%c %d \"%s\"", sics_list_mark(i == APPLICATIONS - 1), i,
			   applications[i]);
}

static void select_application(char *args)
{
	if (*args)
		sics_result(parse_int(args, 0, APPLICATIONS - 1, &application));
	else
		sics_reply("A %d", application);
}

static struct dec piece_weight_in(const struct unit *unit)
{
	return mass_places(piece_weight, unit, this_channel->piece_places);
}

/* The scale counts with the piece weight that it shows, so one that rounds to 0 is refused. */
static bool store_piece_weight(int64_t ng)
{
	ng = mass_of(mass_places(ng, scale->unit, this_channel->piece_places), scale->unit);
	if (ng <= 0 || ng > scale_capacity(scale))
		return false;
	piece_weight = ng;
	return true;
}

static void send_piece_weight(const char *id, bool ok)
{
	if (ok)
		send_line("%s A %s %s", id, wire_number(piece_weight_in(scale->unit)),
			  wire_unit(scale->unit));
	else
		send_line("%s L", id);
}

/* The manual's example of setting has an A before the value, and its syntax has none. */
static void set_piece_weight(char *args)
{
	int64_t ng;

	args += strncmp(args, "A ", 2) ? 0 : 2;
	send_piece_weight("PW", !*args ||
			  (sics_parse_mass(&args, &ng) && !*args && store_piece_weight(ng)));
}

static int64_t exact_net(void)
{
	return scale_gross(scale) - scale->tare;
}

static void reference_done(bool stable)
{
	send_piece_weight("REF", stable && scale_read().net.digits &&
			  store_piece_weight(muldiv(llabs(exact_net()), 1, reference_pieces)));
}

static void reference(char *args)
{
	if (parse_int(args, 1, INT32_MAX, &reference_pieces))
		task_when_stable(scale, reference_done);
	else
		sics_reply("L");
}

static struct dec pieces(void)
{
	struct unit piece = { "pcs", piece_weight };

	if (!piece_weight)
		return (struct dec){};
	return mass_places(exact_net(), &piece, this_channel->count_places);
}

/* Counts and masses as integers on one scale. */
static int64_t amount(struct dec value, const struct unit *unit)
{
	if (check.application == COUNTING)
		return dec_scale(value, COUNT_PLACES);
	return mass_of(value, unit);
}

static int64_t margin(int i, int64_t target)
{
	if (check.mode == PERCENT)
		return muldiv(target, check.value[i].digits, 100 * power10(check.value[i].places));
	return amount(check.value[i], check.unit);
}

enum tolerance cscp_tolerance(void)
{
	struct reading r = scale_read();
	int64_t actual, low, high;

	if (!check.application || check.application != application ||
	    (application == COUNTING && !piece_weight))
		return TOLERANCE_NONE;
	actual = amount(application == COUNTING ? pieces() : r.net, r.unit);
	low = amount(check.value[0], check.unit);
	high = amount(check.value[1], check.unit);
	if (check.mode != ABSOLUTE) {
		int64_t target = llabs(low);

		/* With a negative target, taking too little away is low. */
		if (low < 0)
			actual = -actual;
		low = target - margin(1, target);
		high = target + margin(2, target);
	}
	return actual < low ? TOLERANCE_LOW : actual > high ? TOLERANCE_HIGH : TOLERANCE_OK;
}

static const char *article(const char *tag, const char *text)
{
	return *text ? strf(" %s %s", tag, sics_quote(text)) : "";
}

static const char *articles(void)
{
	return strf("%s%s", article("NO", check.article_id), article("NA", check.article_name));
}

/* The manual has no reply for counting without a piece weight. */
static void give_pieces(char *args __maybe_unused)
{
	struct reading r = scale_read();

	if (piece_weight)
		sics_reply("%c %10s", sics_status(&r), wire_number(pieces()));
	else
		sics_reply("I");
}

static void send_check_data(const char *counting)
{
	struct reading r = scale_read();

	sics_reply("%c %s%s %s %s %s%s", sics_status(&r), tolerances[cscp_tolerance()], counting,
		   sics_number(&r, r.gross), sics_number(&r, r.net), sics_weight(&r, r.tare),
		   articles());
}

static void give_counting_data(char *args __maybe_unused)
{
	send_check_data(strf(" %10s %10s", wire_number(pieces()),
			     wire_number(piece_weight_in(scale->unit))));
}

static void give_weighing_data(char *args __maybe_unused)
{
	send_check_data("");
}

static bool parse_limits(char **args, struct check *c)
{
	c->mode = name_index(modes, next_word(args));
	if (c->mode < 0 || (c->mode == PERCENT && c->application == COUNTING))
		return false;
	for (int i = 0; i < (c->mode == ABSOLUTE ? 2 : 3); i++)
		if (!dec_parse(next_word(args), &c->value[i]) ||
		    (i && c->mode != ABSOLUTE && c->value[i].digits < 0))
			return false;
	return c->mode != ABSOLUTE || dec_scale(c->value[0], 9) <= dec_scale(c->value[1], 9);
}

static bool set_check(char *args, int wanted)
{
	struct check c = { wanted };
	struct dec tare = { -1 }, piece = {};
	struct platform trial = *scale;

	if (application != wanted || !parse_limits(&args, &c))
		return false;
	while (*args) {
		const char *tag = next_word(&args);
		bool ok;

		if (streq(tag, "NO")) {
			ok = copy_text(c.article_id, sizeof(c.article_id), sics_unquote(&args));
		} else if (streq(tag, "NA")) {
			ok = copy_text(c.article_name, sizeof(c.article_name), sics_unquote(&args));
		} else if (streq(tag, "T")) {
			ok = dec_parse(next_word(&args), &tare) && tare.digits >= 0;
		} else if (streq(tag, "A") && wanted == COUNTING) {
			ok = dec_parse(next_word(&args), &piece) && piece.digits > 0;
		} else {
			/* The unit stands bare in the syntax, and after a U in an example. */
			c.unit = unit_find(streq(tag, "U") ? next_word(&args) : tag);
			ok = c.unit;
		}
		if (!ok)
			return false;
	}
	if (!c.unit && wanted == CHECKING)
		return false;
	/* Without a unit, PMC ignores the tare and the piece weight. */
	if (c.unit && tare.digits >= 0 && scale_preset_tare(&trial, mass_of(tare, c.unit), false))
		return false;
	if (c.unit && piece.digits && !store_piece_weight(mass_of(piece, c.unit)))
		return false;
	c.unit = c.unit ?: scale->unit;
	*scale = trial;
	check = c;
	return true;
}

static void set_counting_check(char *args)
{
	sics_result(set_check(args, COUNTING));
}

static void set_weighing_check(char *args)
{
	sics_result(set_check(args, CHECKING));
}

static const char *check_text(int index __maybe_unused)
{
	static struct text out;

	if (!check.application)
		return "none";
	text_clear(&out);
	text_add(&out, "%c %s %s", check.application == COUNTING ? 'C' : 'W', modes[check.mode],
		 check.unit->name);
	for (int i = 0; i < (check.mode == ABSOLUTE ? 2 : 3); i++)
		text_add(&out, " %s", dec_str(check.value[i]));
	text_add(&out, " T %s", dec_str(scale_round(scale, scale->tare, check.unit)));
	if (check.application == COUNTING)
		text_add(&out, " A %s", dec_str(mass_exact(piece_weight, check.unit,
							   this_channel->piece_places)));
	text_add(&out, "%s", articles());
	return out.s;
}

static void give_check(char *args __maybe_unused)
{
	sics_reply("%s", check.application ? check_text(0) : "L");
}

void cscp_applications_reset(void)
{
	check = (struct check){};
	piece_weight = 0;
}

const struct sics_command cscp_application_commands[] = {
	{ "M25", 2, list_applications },
	{ "M26", 2, select_application, SICS_ARGS },
	{ "PW", 3, set_piece_weight, SICS_ARGS },
	{ "REF", 3, reference, SICS_ARGS | SICS_WEIGHS },
	{ "PCS", 3, give_pieces, SICS_WEIGHS },
	{ "PCSX", 3, give_counting_data, SICS_WEIGHS },
	{ "CWX", 3, give_weighing_data, SICS_WEIGHS, "CWX", "PCS" },
	{ "PMC", 3, set_counting_check, SICS_ARGS },
	{ "PMW", 3, set_weighing_check, SICS_ARGS },
	{ "PMI", 3, give_check, 0, "PMI", "PMC" },
	{}
};

static const char *get_pieces(int index __maybe_unused)
{
	return dec_str(pieces());
}

static const char *get_tolerance(int index __maybe_unused)
{
	return tolerances[cscp_tolerance()];
}

const struct key cscp_application_keys[] = {
	{ "application", INT(application, 0, APPLICATIONS - 1), .flags = KEY_STATE },
	{ "piece_weight", MASS(piece_weight), .flags = KEY_STATE | KEY_POSITIVE },
	{ "check", .get = check_text, .flags = KEY_STATE },
	{ "article_id", TEXT(check.article_id) },
	{ "article_name", TEXT(check.article_name) },
	{ "pieces", .get = get_pieces },
	{ "tolerance", .get = get_tolerance },
	{}
};
