// SPDX-License-Identifier: GPL-2.0
/* KERN's KCP: identity, display, keys and power. */
#include <string.h>

#include "kcp.h"

enum { STANDBY, ON, OFF };
enum { KEYS_ACT = 1, KEYS_LOCKED, KEYS_REPORTED, KEYS_ACT_REPORTED };
enum { NO_FUNCTION = -1, ADJUST, TARE, ZERO, TRANSFER, TEST = 7 };

static const char *const display_modes[] = { "DEF", "OFF", "TXT", NULL };
static const char *const charge_states[] = { "N", "C", "F", NULL };

static int display_mode, key_mode = KEYS_ACT, power_mode = ON, battery = 80, charging;
static char model_number[32] = "SIM 15K-3";

static void text_setting(char *args, char *setting, size_t size)
{
	const char *text;

	if (!*args) {
		sics_reply("A %s", sics_quote(setting));
		return;
	}
	text = sics_unquote(&args);
	sics_result(text && *text && !*args && copy_text(setting, size, text));
}

static void serial_number(char *args)
{
	text_setting(args, device.serial_number, sizeof(device.serial_number));
}

static void external_model(char *args)
{
	text_setting(args, model_number, sizeof(model_number));
}

static void list_categories(char *args __maybe_unused)
{
	static const char *const names[] = {
		"Device", "Device Display", "Weighing Basic", "Weighing Advanced",
		"Weighing Adjustment", "Sensors", "External Terminal", "Axis movement", "Counting",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		sics_reply("%c \"%s\"", sics_list_mark(i == ARRAY_SIZE(names) - 1), names[i]);
}

static void set_display_mode(char *args)
{
	int mode = name_index(display_modes, args);

	if (mode >= 0)
		display_mode = mode;
	if (*args)
		sics_result(mode >= 0);
	else
		sics_reply("A %s", display_modes[display_mode]);
}

static void give_battery(char *args __maybe_unused)
{
	if (battery < 0)
		sics_reply("L");
	else
		sics_reply("A %d %% %s", battery, charge_states[charging]);
}

static void set_key_mode(char *args)
{
	sics_result(parse_int(args, KEYS_ACT, KEYS_ACT_REPORTED, &key_mode));
}

/* This balance can be woken even from its lowest state. Until then it refuses all else. */
static void power(char *args)
{
	int before = power_mode;

	if (faults.busy || task_running())
		sics_reply("I");
	else if (!*args)
		sics_reply("A %d", power_mode);
	else
		sics_result(parse_int(args, STANDBY, OFF, &power_mode));
	if (power_mode != ON)
		streams_stop();
	else if (before != ON)
		sics_greet();
}

static bool asleep(void)
{
	return power_mode != ON;
}

static bool run_function(int function)
{
	if (!scale_stable(scale))
		return false;
	switch (function) {
	case TARE:
		return !scale_tare(scale);
	case ZERO:
		return !scale_zero(scale);
	case TRANSFER:
		return !kcp_remember();
	case ADJUST:
		kcp_adjust();
	}
	return true;
}

/* The manual's list of keys has no tare key, so it has the 10 of MT-SICS. */
static const struct button {
	const char *name;
	int id, function;
} buttons[] = {
	{ "home", 1, NO_FUNCTION }, { "profile", 2, NO_FUNCTION }, { "settings", 3, NO_FUNCTION },
	{ "zero", 5, ZERO }, { "transfer", 7, TRANSFER }, { "configure", 8, NO_FUNCTION },
	{ "applications", 9, NO_FUNCTION }, { "tare", 10, TARE }, { "adjust", 0, ADJUST },
	{ "test", 0, TEST }, {}
};

static const char *press(char *args)
{
	const char *name = next_word(&args);
	const struct button *b = buttons;

	while (b->name && !streq(name, b->name) && !(b->id && streq(name, strf("%d", b->id))))
		b++;
	if (!b->name || (*args && !streq(args, "long")))
		return "expected the name or number of a key, and perhaps 'long'";
	if (key_mode == KEYS_REPORTED && b->id) {
		if (*args)
			send_line("K R %d", b->id);
		send_line("K C %d", b->id);
	} else if (key_mode == KEYS_ACT_REPORTED && b->function != NO_FUNCTION) {
		send_line("K B %d", b->function);
		send_line("K %c %d", run_function(b->function) ? 'A' : 'I', b->function);
	} else if (key_mode == KEYS_ACT && b->function != NO_FUNCTION) {
		return run_function(b->function) ? NULL : "in motion or out of range";
	}
	return NULL;
}

static const struct sics_command commands[] = {
	{ "IBIS", 0, serial_number, SICS_ARGS },
	{ "IBIM", 0, external_model, SICS_ARGS },
	{ "KCPC", 0, list_categories },
	{ "DM", 1, set_display_mode, SICS_ARGS },
	{ "IBBS", 1, give_battery },
	{ "K", 1, set_key_mode, SICS_ARGS },
	{ "PWR", 1, power, SICS_ARGS | SICS_ALWAYS },
	{}
};

static const struct sics_dialect dialect = {
	.tables = { commands, kcp_weighing_commands, kcp_sensor_commands, kcp_axis_commands },
	.levels = "\"012\" \"1.1.1\" \"1.1.1\" \"1.1.1\" \"\"",
	.error_codes = true,
	.asleep = asleep,
	.read = kcp_indication,
};

static void kcp_init(void)
{
	sics_dialect = &dialect;
}

static void kcp_reset(void)
{
	sics_reset();
	kcp_weighing_reset();
	kcp_axes_reset();
	display_mode = 0;
	key_mode = KEYS_ACT;
	power_mode = ON;
}

static const struct key kcp_keys[] = {
	{ "display_mode", ENUM(display_mode, display_modes), .flags = KEY_STATE },
	{ "key_mode", INT(key_mode, KEYS_ACT, KEYS_ACT_REPORTED), .flags = KEY_STATE },
	{ "power_mode", INT(power_mode, STANDBY, OFF), .flags = KEY_STATE },
	{ "model_number", TEXT(model_number), .flags = KEY_STATE },
	{ "battery", INT(battery, -1, 100) },
	{ "charging", ENUM(charging, charge_states) },
	{}
};

const struct protocol kcp_protocol = {
	.name = "kcp",
	.variants = V(ALT_REPLIES) | V(COMMA) | V(UPPER) | V(LB_OZ) | V(NEVER_STABLE) | V(UTF8) |
		    V(HIDDEN_DIGITS) | SICS_VARIANTS,
	.keys = { sics_keys, kcp_keys, kcp_weighing_keys, kcp_sensor_keys, kcp_axis_keys },
	.init = kcp_init,
	.reset = kcp_reset,
	.greet = sics_greet,
	.line = sics_line,
	.list = sics_list,
	.frame = sics_frame,
	.changed = kcp_track_peak,
	.print = kcp_remember,
	.key = press,
};
