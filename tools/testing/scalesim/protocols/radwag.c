// SPDX-License-Identifier: GPL-2.0
/* RADWAG's character-based protocol, as on an indicator with two platforms. */
#include <string.h>

#include "protocols.h"

#define BEEP_MAX_MS	5000
#define MASS_COLUMNS	9

enum mode { WEIGHING = 1, COUNTING, PERCENT, DOSING, CHECKWEIGHING = 12 };

struct command {
	const char *name;
	void (*run)(char *args);
	bool takes_args;
	int mode;		/* the only working mode that allows it */
	int64_t *mass;		/* that it sets or gives */
};

static const char *const modes[] = {
	[WEIGHING] = "Weighing", [COUNTING] = "Parts counting", [PERCENT] = "Percent weighing",
	[DOSING] = "Dosing", [CHECKWEIGHING] = "Checkweighing",
};

static const char *const units[] = { "g", "kg", "N", "lb", "oz", "ct", NULL };

static const struct command *command, *slow;
static int mode = WEIGHING, keypad_locked, autozero, auto_print, beep_ms;
static int64_t low_limit, high_limit, fast_dosing, dosing, piece_weight, reference;
static uint64_t beeps, printouts;
static char user[32], login_name[32] = "Admin", login_password[32] = "1111";
static bool printed;		/* the load that is on the platform now */

static void status(const char *s)
{
	send_line("%s %s", command->name, s);
}

static void not_understood(void)
{
	send_line("ES");
}

/* Marker, space, sign, nine columns of mass, space, three of unit. */
static const char *mass_text(struct reading r)
{
	char marker = r.stable ? ' ' : '?';

	if (!scale_fit(&r, 8)) {
		marker = r.over ? '^' : 'v';
		r.net = (struct dec){ 0, r.net.places < 8 ? r.net.places : 0 };
	}
	return strf("%c %c%9s %-3s", marker, r.net.digits < 0 ? '-' : ' ',
		    wire_number(dec_abs(r.net)), r.unit->name);
}

/* A U in the name asks for the current unit in place of the basic one. */
static void send_mass(const char *name)
{
	const struct unit *unit = name[1] == 'U' ? scale->unit : scale->base_unit;

	if (device.error)
		send_line("%s I", name);
	else
		send_line("%-3s%s", name, mass_text(scale_read_in(scale, unit)));
}

static void finish_slow(bool stable)
{
	command = slow;
	if (!stable)
		status("E");
	else if (streq(command->name, "Z"))
		status(scale_zero(scale) ? "^" : "D");
	else if (streq(command->name, "T"))
		status(scale_tare(scale) ? "v" : "D");
	else
		send_mass(command->name);
}

static void when_stable(char *args __maybe_unused)
{
	if (device.error) {
		status("I");
		return;
	}
	status("A");
	slow = command;
	task_when_stable(scale, finish_slow);
}

static void weigh(char *args __maybe_unused)
{
	send_mass(command->name);
}

static void weigh_all(char *args __maybe_unused)
{
	if (device.error)
		status("I");
	else
		send_line("P1 %s;P2 %s",
			  mass_text(scale_read_in(&platforms[0], platforms[0].base_unit)),
			  mass_text(scale_read_in(&platforms[1], platforms[1].base_unit)));
}

static void basic_frame(void)
{
	send_mass("SI");
}

static void current_frame(void)
{
	send_mass("SUI");
}

static void start_stream(char *args __maybe_unused)
{
	status("A");
	stream_start(&weights, command->name,
		     streq(command->name, "C1") ? basic_frame : current_frame, 0);
}

static void stop_stream(char *args __maybe_unused)
{
	stream_stop(&weights);
	status("A");
}

static void give_tare(char *args __maybe_unused)
{
	struct reading r = scale_read_in(scale, scale->base_unit);

	send_line("OT %c  %9s %-3s", *mass_text(r), wire_number(r.tare), r.unit->name);
}

static bool parse_mass(const char *args, int64_t *mass)
{
	return args && strlen(args) <= MASS_COLUMNS && mass_parse(args, scale->base_unit, mass);
}

static void set_tare(char *args)
{
	int64_t tare;

	if (parse_mass(args, &tare))
		status(scale_preset_tare(scale, tare, false) ? "I" : "OK");
	else
		not_understood();
}

static void lock_keypad(char *args __maybe_unused)
{
	keypad_locked = streq(command->name, "K1");
	status("OK");
}

static bool mass_allowed(const int64_t *which, int64_t mass)
{
	if (which == &fast_dosing)
		return mass >= 0 && mass < (dosing ?: scale_capacity(scale));
	if (which == &dosing)
		return mass > fast_dosing && mass < scale_capacity(scale);
	if (mass > scale_capacity(scale))
		return false;
	return which == &piece_weight || which == &reference ? mass > 0 : mass >= 0;
}

static void set_mass(char *args)
{
	int64_t mass;

	if (!parse_mass(args, &mass) || !mass_allowed(command->mass, mass)) {
		not_understood();
		return;
	}
	*command->mass = mass;
	status("OK");
}

/* The reply drops the O of the command. */
static void give_mass(char *args __maybe_unused)
{
	send_line("%s %9s %-3s ", command->name + 1,
		  wire_number(scale_round(scale, *command->mass, scale->base_unit)),
		  scale->base_unit->name);
}

static const char *print(void)
{
	if (!scale_stable(scale) || device.error)
		return "a printout needs a stable weight";
	printouts++;
	send_line("%s", mass_text(scale_read()));
	return NULL;
}

/* The manual gives SS no reply of its own, so it gets the general ones. */
static void press_print(char *args __maybe_unused)
{
	if (!variant(MUTE))
		status(scale_stable(scale) && !device.error ? "OK" : "I");
	print();
}

/* One automatic printout for each load; the platform must be emptied in between. */
static void radwag_changed(void)
{
	if (!auto_print)
		return;
	if (scale_read().net.digits <= 0)
		printed = false;
	else if (!printed)
		printed = !print();
}

static void select_platform(char *args)
{
	scale = &platforms[args[0] - '1'];
	send_line("P%s OK", args);
}

static void beep(char *args)
{
	if (!parse_int(args, 0, INT32_MAX, &beep_ms)) {
		not_understood();
		return;
	}
	if (beep_ms > BEEP_MAX_MS)
		beep_ms = BEEP_MAX_MS;
	beeps++;
	status("OK");
}

static void list_modes(char *args __maybe_unused)
{
	send_line("OMI");
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++)
		if (modes[i])
			send_line("%zu %s", i, modes[i]);
	send_line("OK");
}

static const char *store_mode(int index __maybe_unused, char *value)
{
	int n;

	if (!parse_int(value, 0, ARRAY_SIZE(modes) - 1, &n) || !modes[n])
		return "expected 1, 2, 3, 4 or 12";
	mode = n;
	return NULL;
}

static void set_mode(char *args)
{
	status(store_mode(0, args) ? "E" : "OK");
}

static void give_mode(char *args __maybe_unused)
{
	status(strf("%d %s", mode, modes[mode]));
}

static void list_units(char *args __maybe_unused)
{
	const char *s = "";

	for (int i = 0; units[i]; i++)
		s = strf("%s,%s", s, units[i]);
	status(strf("\"%s\" OK", s + 1));
}

static void give_unit(char *args __maybe_unused)
{
	status(strf("%s OK", scale->unit->name));
}

static void set_unit(char *args)
{
	int i = name_index(units, args);

	if (streq(args, "next"))
		i = (name_index(units, scale->unit->name) + 1) % (ARRAY_SIZE(units) - 1);
	if (i < 0) {
		status("E");
		return;
	}
	scale->unit = unit_find(units[i]);
	give_unit(NULL);
}

static void give_serial(char *args __maybe_unused)
{
	status(strf("A \"%s\"", device.serial_number));
}

static void give_type(char *args __maybe_unused)
{
	status(strf("A \"%s\"", device.model));
}

static void give_capacity(char *args __maybe_unused)
{
	status(strf("A \"%s\"",
		    dec_str(scale_round(scale, scale_capacity(scale), scale->base_unit))));
}

static void give_version(char *args __maybe_unused)
{
	status(strf("A \"%s\"", device.firmware_version));
}

static void set_autozero(char *args)
{
	status(parse_int(args, 0, 1, &autozero) ? "OK" : "E");
}

static void login(char *args)
{
	const char *name = strsep(&args, ",");

	if (!args)
		not_understood();
	else if (streq(name, login_name) && streq(args, login_password))
		status(copy_text(user, sizeof(user), name) ? "OK" : "E");
	else
		status("E");
}

static void logout(char *args __maybe_unused)
{
	user[0] = '\0';
	status("OK");
}

static void list_commands(char *args);

static const struct command commands[] = {
	{ "Z", when_stable }, { "T", when_stable }, { "S", when_stable }, { "SI", weigh },
	{ "SIA", weigh_all }, { "SU", when_stable }, { "SUI", weigh },
	{ "C1", start_stream }, { "C0", stop_stream },
	{ "CU1", start_stream }, { "CU0", stop_stream },
	{ "K1", lock_keypad }, { "K0", lock_keypad },
	{ "DH", set_mass, true, 0, &low_limit }, { "ODH", give_mass, false, 0, &low_limit },
	{ "UH", set_mass, true, 0, &high_limit }, { "OUH", give_mass, false, 0, &high_limit },
	{ "D1", set_mass, true, DOSING, &fast_dosing }, { "D2", set_mass, true, DOSING, &dosing },
	{ "OD1", give_mass, false, DOSING, &fast_dosing },
	{ "OD2", give_mass, false, DOSING, &dosing },
	{ "OT", give_tare }, { "UT", set_tare, true }, { "SS", press_print },
	{ "P", select_platform, true }, { "NB", give_serial },
	{ "SM", set_mass, true, COUNTING, &piece_weight },
	{ "RM", set_mass, true, PERCENT, &reference },
	{ "BP", beep, true }, { "OMI", list_modes }, { "OMS", set_mode, true },
	{ "OMG", give_mode }, { "UI", list_units }, { "US", set_unit, true }, { "UG", give_unit },
	{ "BN", give_type }, { "FS", give_capacity }, { "RV", give_version },
	{ "A", set_autozero, true }, { "LOGIN", login, true }, { "LOGOUT", logout },
	{ "PC", list_commands },
	{}
};

static void list_commands(char *args __maybe_unused)
{
	const char *s = "";

	for (const struct command *c = commands; c->name; c++)
		if (!device_lacks(c->name))
			s = strf("%s,%s", s, c->name);
	send_line("PC A \"%s\"", s + !variant(EMPTY_ITEM));
}

static void radwag_list(struct text *out)
{
	for (const struct command *c = commands; c->name; c++)
		if (!device_lacks(c->name))
			text_add(out, " %s", c->name);
}

static void radwag_line(char *args)
{
	char *word = strsep(&args, " ");
	const char *name = word;

	/* The platform's number is part of the word. */
	if (!args && (streq(word, "P1") || streq(word, "P2"))) {
		name = "P";
		args = word + 1;
	} else if (streq(word, "P")) {
		name = "";
	}
	command = commands;
	while (command->name && !streq(command->name, name))
		command++;
	if (!command->name || device_lacks(name) || (args && !command->takes_args))
		not_understood();
	else if (!command_accept(command->name))
		return;
	else if (faults.busy || task_running() || (command->mode && command->mode != mode))
		send_line("%s I", word);
	else
		command->run(args);
}

static const char *press_print_key(void)
{
	return keypad_locked ? "the keypad is locked" : print();
}

static void radwag_reset(void)
{
	keypad_locked = false;
	user[0] = '\0';
}

static const struct key radwag_keys[] = {
	{ "mode", INT(mode, 0, 0), .set = store_mode, .flags = KEY_STATE },
	{ "keypad_locked", INT(keypad_locked, 0, 1), .flags = KEY_STATE },
	{ "autozero", INT(autozero, 0, 1), .flags = KEY_STATE },
	{ "low_limit", MASS(low_limit), .flags = KEY_STATE },
	{ "high_limit", MASS(high_limit), .flags = KEY_STATE },
	{ "fast_dosing", MASS(fast_dosing), .flags = KEY_STATE },
	{ "dosing", MASS(dosing), .flags = KEY_STATE },
	{ "piece_weight", MASS(piece_weight), .flags = KEY_STATE },
	{ "reference", MASS(reference), .flags = KEY_STATE },
	{ "beeps", COUNT(beeps), .flags = KEY_STATE },
	{ "beep_ms", INT(beep_ms, 0, BEEP_MAX_MS) },
	{ "printouts", COUNT(printouts), .flags = KEY_STATE },
	{ "auto_print", ENUM(auto_print, off_on) },
	{ "user", TEXT(user), .flags = KEY_STATE },
	{ "login_name", TEXT(login_name) },
	{ "login_password", TEXT(login_password) },
	{ "lacks", TEXT(device.lacks) },
	{}
};

const struct protocol radwag_protocol = {
	.name = "radwag",
	.platforms = 2,
	.variants = V(COMMA) | V(EMPTY_ITEM) | V(MUTE),
	.keys = { radwag_keys },
	.reset = radwag_reset,
	.line = radwag_line,
	.list = radwag_list,
	.frame = basic_frame,
	.changed = radwag_changed,
	.print = press_print_key,
};
