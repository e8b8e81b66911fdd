// SPDX-License-Identifier: GPL-2.0
/* CloudScale's CSCP: weighing, channels and identity. */
#include <string.h>

#include "cscp.h"

/* The converter of the manual's examples: 24 bits with zero in the middle, 4.66 nV a count. */
#define ADC_MIDDLE	(1 << 23)
#define PV_PER_COUNT	4657

#define ASK_PARAMETER	"<parameter>=?"

enum { NO_ERROR = 1, SENSE_ERROR = 93, ADC_ERROR, NO_METROLOGY, NO_CALIBRATION };

struct channel channels[PLATFORMS];
static int shortest_interval_ms = 1;

static int cscp_error(void)
{
	if (device.error > NO_ERROR)
		return device.error;
	if (this_channel->bad_metrology)
		return NO_METROLOGY;
	return scale_calibrated(scale) ? 0 : NO_CALIBRATION;
}

static void give_error(char *args __maybe_unused)
{
	static const char *const texts[] = {
		[0] = "No error", [SENSE_ERROR] = "Sense error", [ADC_ERROR] = "ADC error",
		[NO_METROLOGY] = "No metrological data", [NO_CALIBRATION] = "No calibration",
	};
	size_t code = cscp_error();

	sics_reply("%zu %s", code ?: NO_ERROR,
		   code < ARRAY_SIZE(texts) && texts[code] ? texts[code] : "Error");
}

static void cancel(char *args __maybe_unused)
{
	task_cancel();
	streams_stop();
	sics_reply("A");
}

static void restart(char *args __maybe_unused)
{
	device_restart();
}

static long long counts(void)
{
	return scale_counts(scale, scale_signal(scale));
}

static void give_counts(char *args __maybe_unused)
{
	sics_reply("A %lld", counts());
}

static void give_versions(char *args __maybe_unused)
{
	sics_reply("A \"1 %s 1.0.0\"", device.firmware_version);
}

static void give_checksum(char *args __maybe_unused)
{
	sics_reply("A \"5CA1E51A0C0FFEE1\"");
}

static void send_three_weights(void)
{
	struct reading r = scale_read();

	if (cscp_error() || faults.busy)
		send_line("SX I");
	else if (r.over || r.under)
		send_line("SX %c", sics_status(&r));
	else
		send_line("SX %c %s %s %s", sics_status(&r), sics_weight(&r, r.gross),
			  sics_weight(&r, r.net), sics_weight(&r, r.tare));
}

static void three_weights_now(char *args __maybe_unused)
{
	send_three_weights();
}

static void three_weights_stable(char *args __maybe_unused)
{
	sics_when_stable(send_three_weights);
}

static void three_weights_repeatedly(char *args __maybe_unused)
{
	stream_start(&weights, "SXIR", send_three_weights, 0);
}

static void all_weighing_data(char *args __maybe_unused)
{
	struct reading r = scale_read();

	sics_reply("%s%c 0 %c N R 0 0 0 %d %c %s %s %s", variant(ALT_REPLIES) ? "A " : "",
		   sics_status(&r), r.centre ? 'Z' : 'N', r.range + 1,
		   !r.tared ? 'N' : scale->preset ? 'P' : 'M', sics_number(&r, r.gross),
		   sics_number(&r, r.net), sics_weight(&r, r.tare));
}

static void all_information(char *args __maybe_unused)
{
	struct reading r = scale_read();
	struct dec fine = mass_places(scale_gross(scale), r.unit, r.gross.places + 2);
	struct dec millivolts = { muldiv(counts() - ADC_MIDDLE, PV_PER_COUNT, 100000), 4 };
	const char *status = strf(variant(QASI_REAL) ? "3 %c" : "%c", sics_status(&r));
	bool example = variant(QASI_EXAMPLE);

	sics_reply("%d %d %s %s %s %s %10s %10lld %10s %s", (int)(scale - platforms) + 1,
		   r.range + 1, example ? "3" : status, sics_number(&r, r.gross),
		   sics_number(&r, example ? r.tare : r.net),
		   sics_number(&r, example ? r.net : r.tare), wire_number(fine), counts(),
		   wire_number(millivolts), wire_unit(r.unit));
}

static void select_channel(char *args)
{
	int number = scale - platforms + 1;

	if (*args) {
		sics_result(parse_int(args, 1, PLATFORMS, &number));
		scale = &platforms[number - 1];
	} else {
		send_line("%s %d", variant(ALT_REPLIES) ? "S" : "SNS", number);
	}
}

/* The manual's example of setting has an A before the value, and its syntax has none. */
static void update_interval(char *args)
{
	int ms;

	if (*args) {
		if (!parse_int(args + (strncmp(args, "A ", 2) ? 0 : 2), 1, 65535, &ms)) {
			sics_reply("L");
			return;
		}
		device_set_period((ms > shortest_interval_ms ? ms : shortest_interval_ms) * MS);
	}
	sics_reply("A %lld", (long long)muldiv(device.period, 1, MS));
}

static const struct sics_command commands[] = {
	{ "@", 0, sics_cancel, SICS_ALWAYS },
	{ "C", 0, cancel, SICS_ALWAYS },
	{ "RST", 0, restart },
	{ "ADC", 0, give_counts },
	{ "E01", 0, give_error },
	{ "I3", 0, give_versions },
	{ "I5", 0, give_checksum },
	{ "TI", 0, sics_tare_now, SICS_WEIGHS, "T", "TI" },
	{ "TA", 1, sics_preset_tare, SICS_ARGS, "TA", "T" },
	{ "SNS", 1, select_channel, SICS_ARGS },
	{ "UPD", 1, update_interval, SICS_ARGS, "UPD", "UPA" },
	{ "SX", 2, three_weights_stable, SICS_WEIGHS },
	{ "SXI", 2, three_weights_now, SICS_WEIGHS },
	{ "SXIR", 2, three_weights_repeatedly, 0, "SX" },
	{ "SIX1", 2, all_weighing_data, SICS_WEIGHS },
	{ "QASI1", 2, all_information, 0, "QASI1", "QASI" },
	{}
};

static const struct sics_dialect dialect = {
	.tables = {
		commands, cscp_parameter_commands, cscp_calibration_commands,
		cscp_application_commands, cscp_io_commands,
	},
	.levels = "\"0123\" \"1.00\" \"1.00\" \"1.00\" \"1.00\"",
	.open_lists = true,
	.error = cscp_error,
};

static void cscp_line(char *s)
{
	size_t len = strlen(s);
	const char *value = NULL;

	if (len > 2 && streq(s + len - 2, "=?"))
		value = cscp_parameter_get(strf("%.*s", (int)len - 2, s));
	if (!value)
		sics_line(s);
	else if (command_accept(ASK_PARAMETER))
		send_line("%.*s%s", (int)len - 1, s, value);
}

static void cscp_list(struct text *out)
{
	sics_list(out);
	text_add(out, " %s", ASK_PARAMETER);
}

/* With LT at 0, a tare goes when a platform that was loaded returns to zero. */
static void cscp_changed(void)
{
	static bool loaded[PLATFORMS];

	for (int i = 0; i < PLATFORMS; i++) {
		struct platform *p = &platforms[i];
		bool empty;

		if (channels[i].keep_tare || !scale_stable(p))
			continue;
		empty = !scale_read_in(p, p->unit).gross.digits;
		if (empty && loaded[i])
			scale_clear_tare(p);
		loaded[i] = !empty;
	}
}

static void cscp_init(void)
{
	sics_dialect = &dialect;
	copy_text(device.model, sizeof(device.model), "CS-SIM");
	scale->underload_d = 20;
	scale->adc_zero = 8500000;
	scale->adc_span = 3000000;
	cscp_parameters_init();
}

static void cscp_reset(void)
{
	sics_reset();
	cscp_parameters_apply();
	cscp_applications_reset();
	cscp_io_reset();
}

static const struct key cscp_keys[] = {
	{ "shortest_interval_ms", INT(shortest_interval_ms, 1, 65535) },
	{}
};

const struct protocol cscp_protocol = {
	.name = "cscp",
	.platforms = PLATFORMS,
	.variants = V(ALT_REPLIES) | V(CLOSED_LISTS) | V(QASI_EXAMPLE) | V(QASI_REAL) | V(COMMA) |
		    V(UPPER) | V(UNSET) | V(KEEP_POINTS) | SICS_VARIANTS,
	.keys = {
		sics_keys, cscp_parameter_keys, cscp_calibration_keys, cscp_application_keys,
		cscp_io_keys, cscp_keys,
	},
	.init = cscp_init,
	.reset = cscp_reset,
	.greet = sics_greet,
	.line = cscp_line,
	.list = cscp_list,
	.frame = sics_frame,
	.changed = cscp_changed,
	.get = cscp_parameter_get,
	.set = cscp_parameter_set,
};
