// SPDX-License-Identifier: GPL-2.0
/* CSCP's digital inputs, counters and outputs. */
#include <string.h>

#include "cscp.h"

#define PINS	6
#define QUERY	99

enum { DISABLED, SWITCH, COUNTER };
enum { NO_FUNCTION, ZERO, TARE };

struct config {
	int mode, debounce, glitch, function;
	int output_function;
};

/* Input N and output N. The configuration takes effect at IIO or a restart. */
struct pin {
	struct config stored, active;
	int input, output;
	uint64_t counter;
};

/* A command is a way to show one pin, and perhaps a way to change it. */
struct access {
	const char *reply;
	const char *(*show)(const struct pin *pin, bool in_list);
	bool (*change)(struct pin *pin, char *value);
	const char *between;
	char *implied;		/* the value for each pin, if none is given */
};

static struct pin pins[PINS];

static const char *show_config(const struct pin *pin, bool in_list __maybe_unused)
{
	const struct config *c = &pin->stored;
	char s = variant(ALT_REPLIES) ? '_' : ' ';

	return strf("M%c%d,D%c%d,G%c%d,F%c%d", s, c->mode, s, c->debounce, s, c->glitch,
		    s, c->function);
}

/* The manual writes M_1, and elsewhere its underscore is a space. Both are taken. */
static bool change_config(struct pin *pin, char *value)
{
	struct config *c = &pin->stored;
	static const char letters[] = "MDGF";
	static const int limits[] = { COUNTER, 65535, 65535, TARE };
	int *fields[] = { &c->mode, &c->debounce, &c->glitch, &c->function };

	if (streq(value, "99"))
		return true;
	while (value) {
		const char *item = trim(strsep(&value, ","));
		const char *letter = *item ? strchr(letters, *item) : NULL;

		if (!letter || (item[1] != ' ' && item[1] != '_') ||
		    !parse_int(item + 2, 0, limits[letter - letters], fields[letter - letters]))
			return false;
	}
	return true;
}

static const char *show_counter(const struct pin *pin, bool in_list)
{
	if (pin->active.mode != COUNTER)
		return "-1";
	return strf("%s%llu", in_list ? "#" : "", (unsigned long long)pin->counter);
}

static bool change_counter(struct pin *pin, char *value)
{
	struct dec count;

	if (!dec_parse(value, &count) || count.places || count.digits < 0 ||
	    count.digits > UINT32_MAX)
		return false;
	if (pin->active.mode == COUNTER)
		pin->counter = count.digits;
	return true;
}

static const char *show_input(const struct pin *pin, bool in_list __maybe_unused)
{
	return pin->active.mode == SWITCH ? strf("%d", pin->input) : show_counter(pin, true);
}

/* The codes of the output functions are those of the tolerances. */
static const char *show_output(const struct pin *pin, bool in_list __maybe_unused)
{
	int function = pin->active.output_function;

	return strf("%d", function ? function == (int)cscp_tolerance() : pin->output);
}

static bool change_output(struct pin *pin, char *value)
{
	return streq(value, "99") || parse_int(value, 0, 1, &pin->output);
}

static const char *show_function(const struct pin *pin, bool in_list __maybe_unused)
{
	return strf("%d", pin->stored.output_function);
}

static bool change_function(struct pin *pin, char *value)
{
	return streq(value, "99") || parse_int(value, 0, QUERY - 1, &pin->stored.output_function);
}

static bool change_pins(const struct access *access, int first, int last, char *values)
{
	struct pin changed[PINS];

	memcpy(changed, pins, sizeof(pins));
	for (int i = first; access->change && i <= last && (values || access->implied); i++)
		if (!access->change(&changed[i],
				    access->implied ?: trim(strsep(&values, access->between))))
			return false;
	if (values && !access->implied)
		return false;
	memcpy(pins, changed, sizeof(pins));
	return true;
}

/* "N[=VALUE]", or "00[=VALUE,VALUE...]" for the pins in order. The manual has no refusals. */
static void access_pins(const struct access *access, char *args)
{
	const char *space = variant(ALT_REPLIES) ? " " : "", *which = trim(strsep(&args, "="));
	bool all = streq(which, "00");
	static struct text out;
	int number = 1;

	if ((!all && !parse_int(which, 1, PINS, &number)) ||
	    !change_pins(access, number - 1, all ? PINS - 1 : number - 1, args)) {
		sics_reply("L");
		return;
	}
	text_clear(&out);
	text_add(&out, "%s", access->show(&pins[number - 1], all));
	for (int i = 1; all && i < PINS; i++)
		text_add(&out, "%s%s%s", access->between, space, access->show(&pins[i], true));
	send_line("%s,%s%s=%s", access->reply, space, which, out.s);
}

static void pin_command(char *args)
{
	static const char *const names[] = {
		"SIF", "SIN", "DIC", "SIC", "CIC", "SOT", "SOF", NULL
	};
	static const struct access accesses[] = {
		{ "RIF", show_config, change_config, ";" },
		{ "RIN", show_input, NULL, "," },
		{ "RIC", show_counter, NULL, "," },
		{ "RIC", show_counter, change_counter, "," },
		{ "RIC", show_counter, change_counter, ",", "0" },
		{ "ROT", show_output, change_output, "," },
		{ "ROF", show_function, change_function, "," },
	};

	access_pins(&accesses[name_index(names, sics_command->name)], args);
}

static void activate(void)
{
	for (int i = 0; i < PINS; i++)
		pins[i].active = pins[i].stored;
}

static void initialise(char *args __maybe_unused)
{
	activate();
	sics_reply("A");
}

/* Counters outlast a restart. */
void cscp_io_reset(void)
{
	activate();
	for (int i = 0; i < PINS; i++)
		pins[i].output = 0;
}

const struct sics_command cscp_io_commands[] = {
	{ "SIF", 2, pin_command, SICS_ARGS, .separator = ',' },
	{ "SIN", 2, pin_command, SICS_ARGS, .separator = ',' },
	{ "DIC", 2, pin_command, SICS_ARGS, .separator = ',' },
	{ "SIC", 2, pin_command, SICS_ARGS, .separator = ',' },
	{ "CIC", 2, pin_command, SICS_ARGS, .separator = ',' },
	{ "SOT", 2, pin_command, SICS_ARGS, .separator = ',' },
	{ "SOF", 2, pin_command, SICS_ARGS, .separator = ',' },
	{ "IIO", 2, initialise },
	{}
};

static const char *drive_input(int index, char *value)
{
	struct pin *pin = &pins[index];
	int before = pin->input;

	if (!parse_int(value, 0, 1, &pin->input))
		return "expected 0 or 1";
	if (before || !pin->input || !device.powered)
		return NULL;
	if (pin->active.mode == COUNTER)
		pin->counter = (uint32_t)(pin->counter + 1);
	else if (pin->active.mode == SWITCH && pin->active.function && scale_stable(scale))
		(pin->active.function == ZERO ? scale_zero : scale_tare)(scale);
	return NULL;
}

/* From the control interface, a mode takes effect at once. */
static const char *set_mode(int index, char *value)
{
	if (!parse_int(value, DISABLED, COUNTER, &pins[index].stored.mode))
		return "expected 0 (disabled), 1 (on/off) or 2 (counter)";
	pins[index].active.mode = pins[index].stored.mode;
	return NULL;
}

static const char *get_output(int index)
{
	return show_output(&pins[index], false);
}

static const char *get_active(int index)
{
	const struct config *c = &pins[index].active;

	return strf("%d:%d:%d:%d:%d", c->mode, c->debounce, c->glitch, c->function,
		    c->output_function);
}

#define PIN_STATE EACH(pins), .flags = KEY_STATE

const struct key cscp_io_keys[] = {
	{ "input", INT(pins[0].input, 0, 1), EACH(pins), .set = drive_input },
	{ "input_mode", INT(pins[0].stored.mode, 0, COUNTER), PIN_STATE, .set = set_mode },
	{ "debounce", INT(pins[0].stored.debounce, 0, 65535), PIN_STATE },
	{ "glitch", INT(pins[0].stored.glitch, 0, 65535), PIN_STATE },
	{ "input_function", INT(pins[0].stored.function, 0, TARE), PIN_STATE },
	{ "counter", COUNT(pins[0].counter), PIN_STATE },
	{ "output", INT(pins[0].output, 0, 1), PIN_STATE, .get = get_output },
	{ "output_function", INT(pins[0].stored.output_function, 0, QUERY - 1), PIN_STATE },
	{ "active_io", .get = get_active, PIN_STATE },
	{}
};
