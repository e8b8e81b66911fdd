// SPDX-License-Identifier: GPL-2.0
/* T-Scale's text protocols: CON1, which streams, and ASK mode, which is polled. */
#include <string.h>
#include <strings.h>

#include "protocols.h"

struct command {
	const char *name;
	void (*run)(char *args);
	bool takes_args;
};

static const int divisions[] = { 1, 2, 5, 10, 20, 50, 100 };

/* A single range ignores the first two, but keeps them for LOADALL. */
static int64_t spare_mid;
static int spare_div2, range_mode;
static uint64_t drawer_opened;
static int64_t cal_weight;

void wgt_frame(void)
{
	struct reading r = scale_read();
	const char *net = wire_number(r.net), *tare = wire_number(r.tare);
	int width = 6 + variant(WIDE);
	int status = r.stable | !r.net.digits << 1 | r.tared << 2;

	if (device.error)
		return;
	if (r.over || r.under || strlen(net) > 7) {
		net = "--OL--";
		status &= 4;
	}
	send_line("WGT:%d%*sP%*s", status, width, net, width, tare);
}

/* The manual gives ASK mode no acknowledgements. */
static void result(bool ok)
{
	if (protocol == &con1_protocol)
		send_line("RET:%s", ok ? "OK" : "NG");
}

static void zero_done(bool stable)
{
	result(stable && !scale_zero(scale));
}

static void zero(char *args __maybe_unused)
{
	task_when_stable(scale, zero_done);
}

static void tare_done(bool stable)
{
	result(stable && !scale_tare(scale));
}

static void tare(char *args __maybe_unused)
{
	task_when_stable(scale, tare_done);
}

static void pause_stream(char *args __maybe_unused)
{
	stream_stop(&weights);
}

static void resume_stream(char *args __maybe_unused)
{
	if (!weights.name)
		stream_start(&weights, "weight", wgt_frame, 0);
}

static void open_drawer(char *args __maybe_unused)
{
	drawer_opened++;
	result(true);
}

static int division_index(int range)
{
	int64_t step = dec_scale(scale->range[range].division, scale->range[0].division.places);
	size_t i = 0;

	while (i < ARRAY_SIZE(divisions) - 1 && divisions[i] < step)
		i++;
	return i;
}

/* The six values of LOADALL, in its order. */
static const char *parameter(int index)
{
	int places = scale->range[0].division.places;
	bool dual = scale->ranges > 1;
	int64_t masses[] = { scale_capacity(scale), dual ? scale->range[0].max : spare_mid };
	int numbers[] = {
		dual ? range_mode ?: 1 : 0, [3] = places, division_index(0),
		dual ? division_index(1) : spare_div2,
	};

	if (index == 1 || index == 2)
		return dec_str(mass_places(masses[index - 1], scale->base_unit, places));
	return strf("%d", numbers[index]);
}

static const char *const parameter_names[] = { "MODE", "FULL", "MID", "DECI", "DIV", "DIV2", NULL };

static void load_all(char *args __maybe_unused)
{
	for (int i = 0; parameter_names[i]; i++)
		send_line("%s:%s", parameter_names[i], parameter(i));
	if (variant(LIST_OK))
		send_line("RET:OK");
}

static bool apply_all(char *args)
{
	int last = ARRAY_SIZE(divisions) - 1, mode, places, div, div2;
	struct range range[2];
	int64_t full, mid;

	if (!parse_int(next_word(&args), 0, 2, &mode) ||
	    !mass_parse(next_word(&args), scale->base_unit, &full) ||
	    !mass_parse(next_word(&args), scale->base_unit, &mid) ||
	    !parse_int(next_word(&args), 0, 4, &places) ||
	    !parse_int(next_word(&args), 0, last, &div) || !parse_int(args, 0, last, &div2))
		return false;
	range[0] = (struct range){ mode ? mid : full, { divisions[div], places } };
	range[1] = (struct range){ full, { divisions[div2], places } };
	if (!scale_set_ranges(scale, range, mode ? 2 : 1, scale->base_unit))
		return false;
	range_mode = mode;
	spare_mid = mid;
	spare_div2 = div2;
	return true;
}

static void set_all(char *args)
{
	result(apply_all(args));
}

static void calibrate_done(bool stable)
{
	result(stable && scale_calibrate(scale, !!cal_weight, cal_weight));
}

static void calibrate_zero(char *args __maybe_unused)
{
	cal_weight = 0;
	task_when_stable(scale, calibrate_done);
}

static void calibrate_span(char *args)
{
	if (mass_parse(args, scale->base_unit, &cal_weight) && cal_weight > 0)
		task_when_stable(scale, calibrate_done);
	else
		result(false);
}

/* The manual does not say what W returns. */
static void weigh(char *args __maybe_unused)
{
	if (variant(ST_GS))
		st_gs_frame();
	else if (variant(CON2))
		con2_frame();
	else
		wgt_frame();
}

static const struct command con1_commands[] = {
	{ "ZERO", zero }, { "TARE", tare }, { "PAUSE", pause_stream }, { "RESUME", resume_stream },
	{ "OPEN", open_drawer }, { "LOADALL", load_all }, { "SETALL", set_all, true },
	{ "CALZ", calibrate_zero }, { "CALL", calibrate_span, true }, {}
};

static const struct command ask_commands[] = {
	{ "ZERO", zero }, { "TARE", tare }, { "W", weigh }, {}
};

static const struct command *commands(void)
{
	return protocol == &con1_protocol ? con1_commands : ask_commands;
}

static void list(struct text *out)
{
	for (const struct command *c = commands(); c->name; c++)
		text_add(out, " %s", c->name);
}

static void dispatch(char *args)
{
	const struct command *c = commands();
	const char *name = next_word(&args) ?: "";
	bool immediate;

	while (c->name && strcasecmp(c->name, name))
		c++;
	if (!c->name || (*args && !c->takes_args)) {
		result(false);
		return;
	}
	if (!command_accept(c->name))
		return;
	/* These have no way to refuse. */
	immediate = c->run == pause_stream || c->run == resume_stream ||
		    (c->run == weigh && !faults.busy);
	if (!immediate && (device_unable() || task_running()))
		result(false);
	else
		c->run(trim(args));
}

static void con1_init(void)
{
	spare_mid = scale_capacity(scale) / 2;
}

static const char *con1_get(const char *name)
{
	int i = name_index(parameter_names, name);

	return i < 0 ? NULL : parameter(i);
}

static const char *con1_set(const char *name, const char *value)
{
	char *args = "";

	for (int i = 0; parameter_names[i]; i++)
		args = strf("%s %s", args, streq(name, parameter_names[i]) ? value : parameter(i));
	return apply_all(args) ? NULL : "the value does not fit the other parameters";
}

static const struct key con1_keys[] = {
	{ "drawer", COUNT(drawer_opened), .flags = KEY_STATE },
	{ "parameter", .get = parameter, .count = 6, .flags = KEY_STATE },
	{}
};

const struct protocol con1_protocol = {
	.name = "tscale-con1",
	.variants = V(WIDE) | V(COMMA) | V(LIST_OK),
	.keys = { con1_keys },
	.init = con1_init,
	.line = dispatch,
	.list = list,
	.frame = wgt_frame,
	.talks = true,
	.get = con1_get,
	.set = con1_set,
};

const struct protocol ask_protocol = {
	.name = "tscale-ask",
	.variants = V(WIDE) | V(COMMA) | V(ST_GS) | V(CON2) | V(COLON) | V(NO_SEPARATOR),
	.line = dispatch,
	.list = list,
};
