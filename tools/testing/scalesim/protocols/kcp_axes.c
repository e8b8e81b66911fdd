// SPDX-License-Identifier: GPL-2.0
/* KCP's motor axes. Positions are in nanometres, and speeds in nanometres a second. */
#include <stdlib.h>

#include "kcp.h"

#define TICKS		100			/* a second, while an axis moves */
#define TRAVEL		(500 * 1000000LL)	/* from home to each limit switch */
#define MAX_SETTING	100000			/* mm/min or mm/s^2 */
#define MAX_RATE	100

static struct axis {
	const char *name, *description;
	struct dec speed, acceleration, deceleration, rate;
	int homed, moving;
	bool homing;
	int64_t position, target, velocity, top_speed, report_at;
} axes[] = {
	{ "X", "Spindle", { 600 }, { 100 }, { 100 }, { 5 } },
	{ "Y", "Table", { 600 }, { 100 }, { 100 }, { 5 } },
};

#define for_each_axis(a) for (struct axis *a = axes; a < axes + ARRAY_SIZE(axes); a++)

static void tick(void);
static struct timer motor = { tick };

static int64_t nm(struct dec mm)
{
	return dec_scale(mm, 6);
}

static const char *mm_text(int64_t value)
{
	return dec_str(dec_trim((struct dec){ muldiv(value, 1, 1000), 3 }));
}

static const char *position_text(const struct axis *a)
{
	return mm_text(a->homed ? a->position : 0);
}

static const char *move_id(const struct axis *a)
{
	return a->homing ? "AXISHOME" : "AXISMOVE";
}

static void schedule_report(struct axis *a)
{
	int64_t millihertz = dec_scale(a->rate, 3);

	a->report_at = millihertz > 0 && !a->homing ? now + 1000 * SECOND / millihertz : NEVER;
}

/* Speeds up until it must brake to stop at the target. */
static void advance(struct axis *a)
{
	int64_t left = llabs(a->target - a->position), braking = nm(a->deceleration), step;

	if (muldiv(a->velocity, a->velocity, 2 * braking) >= left)
		a->velocity -= a->velocity > 2 * braking / TICKS ? braking / TICKS : 0;
	else
		a->velocity += nm(a->acceleration) / TICKS;
	if (a->velocity > a->top_speed)
		a->velocity = a->top_speed;
	step = a->velocity / TICKS < left ? a->velocity / TICKS ?: 1 : left;
	a->position += a->target > a->position ? step : -step;

	if (llabs(a->position) > TRAVEL) {
		a->position = a->position > 0 ? TRAVEL : -TRAVEL;
		a->moving = false;
		send_line("%s I", move_id(a));
	} else if (a->position == a->target) {
		a->moving = false;
		a->homed |= a->homing;
		send_line("%s A %s", move_id(a), a->name);
	} else if (now >= a->report_at) {
		schedule_report(a);
		send_line("AXISMOVE B %s %s %s", a->name, position_text(a),
			  mm_text(a->velocity * 60));
	}
}

static void tick(void)
{
	for_each_axis(a) {
		if (a->moving)
			advance(a);
		if (a->moving)
			timer_at(&motor, now + SECOND / TICKS);
	}
}

static struct axis *find(const char *name)
{
	for_each_axis(a)
		if (streq(a->name, name))
			return a;
	return NULL;
}

static bool parse_setting(const char *s, struct dec *value)
{
	struct dec parsed;

	if (!dec_parse(s, &parsed) || dec_scale(parsed, 3) < 1 ||
	    dec_scale(parsed, 0) > MAX_SETTING)
		return false;
	*value = parsed;
	return true;
}

static void start(struct axis *a, int64_t target, const char *speed_text, bool homing)
{
	struct dec speed = a->speed;

	if (*speed_text && !parse_setting(speed_text, &speed)) {
		sics_reply("L");
	} else if (a->moving) {
		sics_reply("I");
	} else if (homing && !a->position) {
		a->homed = true;
		sics_reply("A %s", a->name);
	} else {
		a->moving = true;
		a->homing = homing;
		a->target = target;
		a->velocity = 0;
		a->top_speed = nm(speed) / 60;
		schedule_report(a);
		sics_reply("B %s", a->name);
		timer_at(&motor, now + SECOND / TICKS);
	}
}

static void move(char *args)
{
	struct axis *a = find(next_word(&args));
	const char *how = next_word(&args);
	struct dec distance;

	if (!a || (!streq(how, "BY") && !streq(how, "TO")) ||
	    !dec_parse(next_word(&args), &distance))
		sics_reply("L");
	else if (streq(how, "TO") && !a->homed)
		sics_reply("I");
	else
		start(a, nm(distance) + (streq(how, "BY") ? a->position : 0), args, false);
}

static void home(char *args)
{
	struct axis *a = find(next_word(&args));

	if (a)
		start(a, 0, args, true);
	else
		sics_reply("L");
}

static void list_axes(char *args __maybe_unused)
{
	for_each_axis(a)
		sics_reply("%c %s LIN %s %s mm", sics_list_mark(a == &axes[ARRAY_SIZE(axes) - 1]),
			   a->name, a->description, position_text(a));
}

static void give_position(char *args)
{
	const struct axis *a = find(args);

	sics_reply("%s", a && a->homed ? strf("A %s %s", a->name, position_text(a)) : "L");
}

static void default_speed(char *args)
{
	struct axis *a = find(next_word(&args));

	if (a && !*args)
		sics_reply("A %s %s", a->name, dec_str(a->speed));
	else
		sics_result(a && parse_setting(args, &a->speed));
}

static void ramp(char *args)
{
	struct axis *a = find(next_word(&args));
	const char *first = next_word(&args);
	struct dec up, down;

	if (a && !first) {
		sics_reply("A %s %s %s", a->name, dec_str(a->acceleration),
			   dec_str(a->deceleration));
	} else if (a && parse_setting(first, &up) && parse_setting(*args ? args : first, &down)) {
		a->acceleration = up;
		a->deceleration = down;
		sics_reply("A");
	} else {
		sics_reply("L");
	}
}

static void report_rate(char *args)
{
	struct axis *a = find(next_word(&args));
	struct dec rate;

	if (a && !*args) {
		sics_reply("A %s %s", a->name, dec_str(a->rate));
	} else if (a && dec_parse(args, &rate) && rate.digits >= 0 &&
		   dec_scale(rate, 3) <= MAX_RATE * 1000) {
		a->rate = rate;
		sics_reply("A");
	} else {
		sics_reply("L");
	}
}

/* The motors stop where they are, and need homing again. */
void kcp_axes_reset(void)
{
	timer_stop(&motor);
	for_each_axis(a) {
		a->moving = false;
		a->homed = false;
	}
}

const struct sics_command kcp_axis_commands[] = {
	{ "AXISHOME", 2, home, SICS_ARGS },
	{ "AXISLIST", 2, list_axes },
	{ "AXISMOVE", 2, move, SICS_ARGS },
	{ "AXISPOS", 2, give_position, SICS_ARGS },
	{ "AXISPOSRATE", 2, report_rate, SICS_ARGS },
	{ "AXISRAMP", 2, ramp, SICS_ARGS },
	{ "AXISSPEED", 2, default_speed, SICS_ARGS },
	{}
};

static const char *get_position(int index)
{
	return mm_text(axes[index].position);
}

#define AXIS_STATE EACH(axes), .flags = KEY_STATE | KEY_READ_ONLY

const struct key kcp_axis_keys[] = {
	{ "axis_position", .get = get_position, AXIS_STATE },
	{ "axis_moving", INT(axes[0].moving, 0, 1), AXIS_STATE },
	{ "axis_homed", INT(axes[0].homed, 0, 1), EACH(axes), .flags = KEY_STATE },
	{ "axis_speed", DEC(axes[0].speed), AXIS_STATE },
	{ "axis_acceleration", DEC(axes[0].acceleration), AXIS_STATE },
	{ "axis_deceleration", DEC(axes[0].deceleration), AXIS_STATE },
	{ "axis_rate", DEC(axes[0].rate), AXIS_STATE },
	{}
};
