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

static bool kcp_take_value(struct serscale_text *t, struct serscale_reading *r,
			   struct serscale_decimal *d)
{
	if (!serscale_take_spaces(t))
		return false;
	if (serscale_sics_take_error(t, r))
		return true;
	if (!serscale_take_number(t, d, true))
		return false;

	/* These stand for decimals that the present range hides. */
	serscale_take_run(t, '_');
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
	struct serscale_decimal unrounded;
	u32 number, range, flags = 0;

	if (!serscale_take_uint(&t, &number) || !kcp_take_value(&t, r, &unrounded) ||
	    !kcp_take_value(&t, r, &r->net) || !kcp_take_value(&t, r, &r->gross) ||
	    !kcp_take_value(&t, r, &r->tare) || !serscale_take_unit(&t, r->unit) ||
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
	return true;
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

static bool kcp_take_event(struct serscale_text t, struct serscale_event *event,
			   enum kcp_event_form form)
{
	if (form == KCP_ID && !serscale_take_uint(&t, &event->id))
		return false;

	if (form == KCP_NAMED && serscale_take_spaces(&t))
		serscale_copy_text(event->name, sizeof(event->name), serscale_take_until(&t, " "));

	while (form >= KCP_NAMED && event->count < SERSCALE_EVENT_VALUES &&
	       serscale_take_spaces(&t) &&
	       serscale_take_number(&t, &event->value[event->count], true))
		event->count++;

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

#define LIST(name, row)	"<more>" name " B " row "|" name " A " row

/* Finds the first sensor of a type, and then asks for its value. */
#define SENSOR(type, unit)								\
	"SENSL\nSENSQ $sensor",								\
	"<more>SENSL B $sensor " type " ...|SENSL A $sensor " type " ...|<more>SENSL B ...|"	\
	"SENSL A ...|<EOPNOTSUPP>SENSL L\nSENSQ A $value " unit "|<ENODATA>SENSQ A ..."

#define MOVES(name)	name " {A,B}[ $axis]"

static const struct serscale_command kcp_commands[] = {
	{ OP(IDENTIFY),		"U", "U A $unit" },
	{ OP(TARE_OR_ZERO),	"TZ", "TZ A Z|{TZ,TA} A T[ $tare $unit]" },
	{ OP(PRESET_EXACT_TARE), "TAI $tare $unit", "TAI A $tare $unit" },
	{ OP(GET_EXACT_TARE),	"TAI", "TAI A $tare $unit" },
	/* The degree sign may be in Latin-1, in UTF-8, in code page 437, or left out. */
	{ OP(TEMPERATURE),	SENSOR("T", "[\xc2][\xb0][\xf8]C") },
	{ OP(HUMIDITY),		SENSOR("H", "%") },
	{ OP(PRESSURE),		SENSOR("P", "$prefix{kPa,hPa,mbar,Pa}"), 0, kcp_kilopascals },
	{ OP(CALIBRATE_INTERNAL), "C3", "<more>C3 B|C3 A|<EOPNOTSUPP>C3 L",
				SERSCALE_CMD_CANCELS | SERSCALE_CMD_SETTLES },
	{ OP(SENSORS_START),	"SENSQR $sensors[ $value]", "SENSQR {A,B}..." },
	{ OP(SENSORS_STOP),	"SENSQR", "SENSQR A..." },
	{ OP(AXIS_HOME),	"AXISHOME $axis[ $value]", MOVES("AXISHOME") },
	{ OP(AXIS_MOVE_BY),	"AXISMOVE $axis BY $value[ $speed]", MOVES("AXISMOVE") },
	{ OP(AXIS_MOVE_TO),	"AXISMOVE $axis TO $value[ $speed]", MOVES("AXISMOVE") },
	{ OP(AXIS_GET_POSITION), "AXISPOS $axis", "AXISPOS A $axis $value" },
	{ OP(AXIS_GET_SPEED),	"AXISSPEED $axis", "AXISSPEED A $axis $value" },
	{ OP(AXIS_SET_SPEED),	"AXISSPEED $axis $value", "AXISSPEED A[ $axis $value]" },
	{ OP(AXIS_GET_RAMP),	"AXISRAMP $axis", "AXISRAMP A $axis $value[ $braking]" },
	{ OP(AXIS_SET_RAMP),	"AXISRAMP $axis $value[ $braking]", "AXISRAMP A[ $axis ...]" },
	{ OP(AXIS_GET_RATE),	"AXISPOSRATE $axis", "AXISPOSRATE A $axis $value" },
	{ OP(AXIS_SET_RATE),	"AXISPOSRATE $axis $value", "AXISPOSRATE A[ $axis $value]" },
	{ OP(LIST_CATEGORIES),	"KCPC", LIST("KCPC", "\"$result\"") },
	{ OP(LIST_ADJUSTMENT_LOADS), "I54", LIST("I54", "$results") },
	{ OP(LIST_RANGES),	"IBRL", LIST("IBRL", "$results") },
	{ OP(LIST_SENSORS),	"SENSL", LIST("SENSL", "$results") "|SENSL L" },
	{ OP(LIST_SENSOR_INFO),	"SENSI $index", LIST("SENSI", "$index $results") },
	{ OP(LIST_AXES),	"AXISLIST", LIST("AXISLIST", "$results") },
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
#define SETTING(file, name, quote, ...)							\
	{ file, __VA_ARGS__, GET(name, name " A " quote "$result" quote),		\
	  SET(name " " quote "$setting" quote, name " A") }
#define WEIGHT(file, name, bits)							\
	{ file, MASS, .flags = (bits), GET(name, name " A $value $unit|<ENODATA>" name " L"), \
	  SET(name " $value $unit", name " A[ $value $unit]") }
#define BATTERY(values)	GET("IBBS", "IBBS A " values "|<EOPNOTSUPP>IBBS L")

static const struct serscale_param kcp_params[] = {
	{ "unit", CHOICE("kg t g mg lb oz ct gn ozt dwt pcs % N kN tf lbf klbf"),
	  GET("U", "U A $result"), SET("U $setting", "U A|<EINVAL>U I") },
	SETTING("display_mode", "DM", "", CHOICE("weight=DEF off=OFF text=TXT")),
	{ "keys", CHOICE("enabled=1 locked=2 report-only=3 report=4"), SET("K $setting", "K A") },
	{ "power", CHOICE("standby=0 on=1 off=2"), .flags = TRANSIENT,
	  GET("PWR", "PWR A $result|<EOPNOTSUPP>PWR L"),
	  SET("PWR $setting", "PWR A", SERSCALE_CMD_SETTLES | SERSCALE_CMD_ENDS_STREAM) },
	{ "peak_mode", CHOICE("off=T peak=P positive=P+ negative=P-"),
	  GET("SIM", "<EBUSY>SIM I|<EOPNOTSUPP>SIM L|SIM [A ]$result"),
	  SET("SIM $setting", "SIM A|<EINVAL>SIM I") },
	/* Setting either of these two also changes the application. */
	WEIGHT("piece_weight", "PW", TRANSIENT),
	WEIGHT("percent_reference", "PCTW", TRANSIENT),
	WEIGHT("adjustment_weight", "M19", METRO),
	/* These three belong to one device, and must not be copied to another. */
	SETTING("verified", "IVERS", "", INT(0, 1), .flags = METRO | TRANSIENT),
	SETTING("serial_number", "IBIS", "\"", TEXT(31), .flags = METRO | TRANSIENT),
	SETTING("model_number", "IBIM", "\"", TEXT(31), .flags = METRO | TRANSIENT),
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
	.decode = kcp_decode,
	.modes = kcp_modes,
	.commands = kcp_commands,
	.params = kcp_params,
};
