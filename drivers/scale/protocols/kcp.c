// SPDX-License-Identifier: GPL-2.0
/*
 * KERN's KCP: SICS, with a status stream, keys, sensors and axes.
 *
 *	ETLS 7 945.013 945.0_ 1045.0_ 100.0_ g 0 1 SN 0 0
 *	     | |       net    gross   tare   | | | |  | hash
 *	     | unrounded                  unit | | |  message
 *	     number          insignificant digits | flags, perhaps none
 *	                                    range
 */
#include <linux/kernel.h>

#include "sics.h"

/* A number, and how many of its last digits are hidden with no point before them. */
struct kcp_value {
	struct serscale_decimal number;
	size_t hidden;
};

static bool kcp_take_value(struct serscale_text *t, struct serscale_reading *r, struct kcp_value *v)
{
	struct serscale_text digits = *t;

	*v = (struct kcp_value){ };
	if (!serscale_take_spaces(t))
		return false;
	if (serscale_sics_take_error(t, r))
		return true;
	if (!serscale_take_number(t, &v->number, true))
		return false;

	digits.end = t->pos;
	if (serscale_take_run(t, '_') && v->number.value && !serscale_has_point(digits))
		v->hidden = t->pos - digits.end;
	return true;
}

/* Whether rounding could have made @shown of @exact. */
static bool kcp_is_near(struct serscale_decimal exact, s64 shown)
{
	return !serscale_rescale(&exact, 0) &&
	       !serscale_subtract(&exact, &SERSCALE_DECIMAL(shown, 0)) &&
	       abs(exact.value) <= abs(shown) / 2;
}

/*
 * An underscore is a digit that the present range hides. "200__" may be 20000,
 * or 200 without its point and decimal, so the unrounded net weight decides.
 */
static bool kcp_restore(struct serscale_reading *r, const struct serscale_decimal *unrounded,
			const struct kcp_value *net, const struct kcp_value *gross,
			const struct kcp_value *tare)
{
	size_t zeros;

	r->net = net->number;
	r->gross = gross->number;
	r->tare = tare->number;
	for (zeros = 0; net->hidden && !kcp_is_near(*unrounded, r->net.value); zeros++)
		if (zeros == net->hidden || serscale_multiply(r->net.value, 10, 0, &r->net.value) ||
		    serscale_multiply(r->gross.value, gross->hidden ? 10 : 1, 0, &r->gross.value) ||
		    serscale_multiply(r->tare.value, tare->hidden ? 10 : 1, 0, &r->tare.value))
			return false;

	if ((gross->hidden && gross->hidden != net->hidden) ||
	    (tare->hidden && tare->hidden != net->hidden)) {
		r->gross = SERSCALE_NONE;
		r->tare = SERSCALE_NONE;
	}
	return true;
}

static bool kcp_take_indicators(struct serscale_text *t, u32 *flags)
{
	static const u32 meanings[8] = {
		SERSCALE_FLAG_STABLE, SERSCALE_FLAG_ZERO, SERSCALE_FLAG_NET
	};
	int i;

	/* With none lit, only the message and the hash are left. */
	if (serscale_matches(*t, " $word $word"))
		return true;

	serscale_take_spaces(t);
	while ((i = serscale_take_one_of(t, "S0NZTPC")) >= 0)
		*flags |= meanings[i];
	return serscale_matches(*t, " $word $word");
}

static bool kcp_decode_status(struct serscale_frame *frame, struct serscale_text t)
{
	struct serscale_reading *r = serscale_add_reading(frame, 0);
	struct kcp_value unrounded, net, gross, tare;
	u32 number, range, flags = 0;

	if (!serscale_take_uint(&t, &number) || !kcp_take_value(&t, r, &unrounded) ||
	    !kcp_take_value(&t, r, &net) || !kcp_take_value(&t, r, &gross) ||
	    !kcp_take_value(&t, r, &tare) || !serscale_take_unit(&t, r->unit) ||
	    !serscale_take_uint(&t, &number) || !serscale_take_uint(&t, &range) ||
	    range >= U8_MAX || !kcp_take_indicators(&t, &flags))
		return false;

	if (!serscale_sics_take_error(&t, r)) {
		if (!serscale_take_uint(&t, &number))
			return false;
		if (number) {
			r->flags = SERSCALE_FLAG_ERROR;
			r->error_code = min_t(u32, number, U16_MAX);
		}
	}

	r->range = range + 1;
	r->flags |= flags & SERSCALE_FLAG_STABLE ? flags : flags | SERSCALE_FLAG_MOTION;
	return (r->flags & SERSCALE_FLAG_ERROR) ||
	       kcp_restore(r, &unrounded.number, &net, &gross, &tare);
}

enum kcp_event_form { KCP_BARE, KCP_ID, KCP_NAMED, KCP_VALUES };

static const struct {
	const char *start;
	enum serscale_event_type type;
	enum serscale_event_phase phase;
	enum kcp_event_form form;
} kcp_events[] = {
	{ "K R",	SERSCALE_EVENT_KEY,		SERSCALE_PHASE_STARTED,	 KCP_ID },
	{ "K C",	SERSCALE_EVENT_KEY,		SERSCALE_PHASE_DONE,	 KCP_ID },
	{ "K B",	SERSCALE_EVENT_FUNCTION,	SERSCALE_PHASE_STARTED,	 KCP_ID },
	{ "K A",	SERSCALE_EVENT_FUNCTION,	SERSCALE_PHASE_DONE,	 KCP_ID },
	{ "K I",	SERSCALE_EVENT_FUNCTION,	SERSCALE_PHASE_FAILED,	 KCP_ID },
	{ "C3 B",	SERSCALE_EVENT_CALIBRATION,	SERSCALE_PHASE_STARTED,	 KCP_BARE },
	{ "C3 A",	SERSCALE_EVENT_CALIBRATION,	SERSCALE_PHASE_DONE,	 KCP_BARE },
	{ "C3 I",	SERSCALE_EVENT_CALIBRATION,	SERSCALE_PHASE_FAILED,	 KCP_BARE },
	{ "AXISMOVE B",	SERSCALE_EVENT_AXIS,		SERSCALE_PHASE_STARTED,	 KCP_NAMED },
	{ "AXISMOVE A",	SERSCALE_EVENT_AXIS,		SERSCALE_PHASE_DONE,	 KCP_NAMED },
	{ "AXISMOVE I",	SERSCALE_EVENT_AXIS,		SERSCALE_PHASE_FAILED,	 KCP_NAMED },
	{ "AXISHOME B",	SERSCALE_EVENT_AXIS,		SERSCALE_PHASE_STARTED,	 KCP_NAMED },
	{ "AXISHOME A",	SERSCALE_EVENT_AXIS,		SERSCALE_PHASE_DONE,	 KCP_NAMED },
	{ "AXISHOME I",	SERSCALE_EVENT_AXIS,		SERSCALE_PHASE_FAILED,	 KCP_NAMED },
	{ "SENSQR B",	SERSCALE_EVENT_SENSORS,		SERSCALE_PHASE_PROGRESS, KCP_VALUES },
	{ "SENSQR A",	SERSCALE_EVENT_SENSORS,		SERSCALE_PHASE_DONE,	 KCP_VALUES },
};

/* A sensor's value may have its unit after it, which need not be ASCII. */
static void kcp_skip_unit(struct serscale_text *t)
{
	struct serscale_text rest = *t;

	if (serscale_take_spaces(&rest) && !strchr("+-.,0123456789", serscale_peek(&rest))) {
		serscale_take_until(&rest, " ");
		*t = rest;
	}
}

static bool kcp_take_event(struct serscale_text t, struct serscale_event *event,
			   enum kcp_event_form form)
{
	if (form == KCP_ID && !serscale_take_uint(&t, &event->id))
		return false;

	if (form == KCP_NAMED && serscale_take_spaces(&t))
		serscale_copy_text(event->name, sizeof(event->name), serscale_take_until(&t, " "));

	while (form >= KCP_NAMED && event->count < SERSCALE_EVENT_VALUES &&
	       serscale_take_spaces(&t) &&
	       serscale_take_number(&t, &event->value[event->count], true)) {
		event->count++;
		if (form == KCP_VALUES)
			kcp_skip_unit(&t);
	}

	if (event->count && event->phase == SERSCALE_PHASE_STARTED)
		event->phase = SERSCALE_PHASE_PROGRESS;
	return serscale_finished(&t);
}

static bool kcp_decode(struct serscale_frame *frame)
{
	struct serscale_text t = frame->text;
	struct serscale_event *event;
	unsigned int i;

	if (serscale_take(&t, "ETLS "))
		return kcp_decode_status(frame, t);
	if (serscale_sics_decode(frame))
		return true;

	frame->readings = 0;
	for (i = 0; i < ARRAY_SIZE(kcp_events) && !frame->partial; i++) {
		if (serscale_take(&t, kcp_events[i].start)) {
			event = serscale_add_event(frame, kcp_events[i].type, kcp_events[i].phase);
			return kcp_take_event(t, event, kcp_events[i].form);
		}
	}
	return false;
}

/* The prefix says whether the pressure is in kPa, hPa, mbar or Pa. */
static int kcp_kilopascals(struct serscale_request *req)
{
	static const u8 shifts[] = { 0, 1, 1, 3 };

	req->value.decimals += shifts[req->prefix.value];
	return 0;
}

/* Finds the first sensor of a type, and then asks for its value. */
#define SENSOR(type, unit)								\
	"SENSL\nSENSQ $sensor",								\
	"<more>SENSL B $sensor " type " ...|SENSL A $sensor " type " ...|<more>SENSL B ...|"	\
	"SENSL A...|<EOPNOTSUPP>SENSL L\nSENSQ A $value " unit "|<ENODATA>SENSQ A ...", WAITS

#define MOVES(name)	name " {A,B}[ $axis]"

static const struct serscale_command kcp_commands[] = {
	{ OP(IDENTIFY),		"IBIM", "IBIM {A,I,L}..." },
	{ OP(TARE_OR_ZERO),	"TZ", "TZ A Z|{TZ,TA} A T[ $tare $unit]" },
	{ OP(PRESET_EXACT_TARE), "TAI $tare $unit", "TAI A $tare $unit", WAITS },
	{ OP(GET_EXACT_TARE),	"TAI", "TAI A $tare $unit", WAITS },
	/* The degree sign may be in Latin-1, in UTF-8, in code page 437, or left out. */
	{ OP(TEMPERATURE),	SENSOR("T", "[\xc2][\xb0][\xf8]C") },
	{ OP(HUMIDITY),		SENSOR("H", "%") },
	{ OP(PRESSURE),		SENSOR("P", "$prefix{kPa,hPa,mbar,Pa}"), kcp_kilopascals },
	{ OP(CALIBRATE_INTERNAL), "C3", "<more>C3 B|C3 A|<EOPNOTSUPP>C3 L",
				SERSCALE_CMD_CANCELS | SERSCALE_CMD_SETTLES },
	{ OP(SENSORS_START),	"SENSQR $sensors[ $value]", "SENSQR {A,B}..." },
	{ OP(SENSORS_STOP),	"SENSQR", "SENSQR A..." },
	{ OP(AXIS_HOME),	"AXISHOME $axis[ $value]", MOVES("AXISHOME") },
	{ OP(AXIS_MOVE_BY),	"AXISMOVE $axis BY $value[ $speed]", MOVES("AXISMOVE") },
	{ OP(AXIS_MOVE_TO),	"AXISMOVE $axis TO $value[ $speed]", MOVES("AXISMOVE") },
	{ OP(AXIS_GET_POSITION), "AXISPOS $axis", "AXISPOS A $axis $value" },
	{ OP(AXIS_GET_SPEED),	"AXISSPEED $axis", "AXISSPEED A $axis $value" },
	{ OP(AXIS_SET_SPEED),	"AXISSPEED $axis $value", "AXISSPEED A[ $axis $echo]" },
	{ OP(AXIS_GET_RAMP),	"AXISRAMP $axis", "AXISRAMP A $axis $value[ $braking]" },
	{ OP(AXIS_SET_RAMP),	"AXISRAMP $axis $value[ $braking]", "AXISRAMP A[ $axis ...]" },
	{ OP(AXIS_GET_RATE),	"AXISPOSRATE $axis", "AXISPOSRATE A $axis $value" },
	{ OP(AXIS_SET_RATE),	"AXISPOSRATE $axis $value", "AXISPOSRATE A[ $axis $echo]" },
	{ OP(LIST_CATEGORIES),	"KCPC", SICS_LIST("KCPC", "\"$result\"") },
	{ OP(LIST_ADJUSTMENT_LOADS), "I54", SICS_LIST("I54", "$results") },
	{ OP(LIST_RANGES),	"IBRL", SICS_LIST("IBRL", "$results") },
	{ OP(LIST_SENSORS),	"SENSL", SICS_LIST("SENSL", "$results") "|SENSL L" },
	{ OP(LIST_SENSOR_INFO),	"SENSI $index", SICS_LIST("SENSI", "$index $results") },
	{ OP(LIST_AXES),	"AXISLIST", SICS_LIST("AXISLIST", "$results") },
	/* Its rows have no header, so refusals must be told from them first. */
	{ OP(LIST_MEMORY),	"SMEM",
	  "<more>SMEM A START|SMEM A END|<EBUSY>SMEM I|<EOPNOTSUPP>{SMEM L,ES}|<more>$results" },
	{ }
};

static const struct serscale_command kcp_net[] = {
	{ OP(STREAM),		"SIR $interval_ms" },
	{ }
};

static const struct serscale_command kcp_on_change[] = {
	/* Its first reading waits for the load to settle. */
	{ OP(STREAM),		"SR[ $threshold $unit]", NULL,
				SERSCALE_CMD_MUTE | SERSCALE_CMD_SPARSE },
	{ }
};

static const struct serscale_command kcp_status[] = {
	{ OP(STREAM),		"ETLS 1", "ETLS A" },
	{ OP(STREAM_STOP),	"ETLS 0", "ETLS A" },
	/* Only the stream has the gross weight and the tare. */
	{ OP(POLL) },
	{ OP(POLL_STABLE) },
	{ }
};

static const struct serscale_mode kcp_modes[] = {
	{ "net",	kcp_net },
	{ "on-change",	kcp_on_change },
	{ "status",	kcp_status },
	{ }
};

/* A setting that one command both reads and writes. */
#define SETTING(file, name, quote, waits, ...)						\
	{ file, __VA_ARGS__, GET(name, name " A " quote "$result" quote, waits),	\
	  SET(name " " quote "$setting" quote, name " A", waits) }
#define WEIGHT(file, name, waits, bits)							\
	{ file, MASS, .flags = (bits),							\
	  GET(name, name " A $value $unit|<ENODATA>" name " L", waits),			\
	  SET(name " $value $unit", name " A[ $value $unit]", waits) }
#define BATTERY(values)	GET("IBBS", "IBBS A " values "|<EOPNOTSUPP>IBBS L")

static const struct serscale_param kcp_params[] = {
	{ "unit", CHOICE("kg t g mg lb oz ct gn ozt dwt pcs % N kN tf lbf klbf"),
	  GET("U", "U A $result"), SET("U $setting", "U A|<EINVAL>U I") },
	SETTING("display_mode", "DM", "", 0, CHOICE("weight=DEF off=OFF text=TXT")),
	{ "keys", CHOICE("enabled=1 locked=2 report-only=3 report=4"), SET("K $setting", "K A") },
	{ "power", CHOICE("standby=0 on=1 off=2"), .flags = TRANSIENT,
	  GET("PWR", "PWR A $result|<EOPNOTSUPP>PWR L", WAITS),
	  SET("PWR $setting", "PWR A", WAITS | SERSCALE_CMD_ENDS_STREAM) },
	{ "peak_mode", CHOICE("off=T peak=P positive=P+ negative=P-"),
	  GET("SIM", "<EBUSY>SIM I|<EOPNOTSUPP>SIM L|SIM [A ]$result"),
	  SET("SIM $setting", "SIM A|<EINVAL>SIM I") },
	/* Setting either of these two also changes the application. */
	WEIGHT("piece_weight", "PW", 0, TRANSIENT),
	WEIGHT("percent_reference", "PCTW", 0, TRANSIENT),
	WEIGHT("adjustment_weight", "M19", WAITS, METRO),
	/* These three belong to one device, and must not be copied to another. */
	SETTING("verified", "IVERS", "", WAITS, INT(0, 1), .flags = METRO | TRANSIENT),
	SETTING("serial_number", "IBIS", "\"", 0, TEXT(31), .flags = METRO | TRANSIENT),
	SETTING("model_number", "IBIM", "\"", 0, TEXT(31), .flags = METRO | TRANSIENT),
	{ "battery_level", INT(0, 100), BATTERY("$result % $word") },
	{ "battery_status", CHOICE("discharging=N charging=C full=F"), BATTERY("$word % $result") },
	{ "range_type", CHOICE("single=SR multiple=MR floating=FR"),
	  GET("IBRT", "IBRT A $result") },
	SICS_PROTOCOL_LEVELS,
	SICS_FIRMWARE_ID,
	{ }
};

const struct serscale_protocol serscale_kcp = {
	.name = "kcp",
	SICS_GRAMMAR,
	.line_starts = "EIS",
	.decode = kcp_decode,
	.modes = kcp_modes,
	.commands = kcp_commands,
	.params = kcp_params,
};
