// SPDX-License-Identifier: GPL-2.0
/*
 * CloudScale's CSCP: SICS, with frames that hold gross, net and tare.
 *
 *	SX S 1045.0 g 945.0 g 100.0 g
 *	SIX1 S 0 N N R 0 0 0 1 M 1045.0 945.0 100.0 g
 *	CWX S OK 1045.0 945.0 100.0 g NO "id" NA "name"
 *	PCSX S OK 189 5.000 1045.0 945.0 100.0 g NO "id" NA "name"
 */
#include <linux/kernel.h>

#include "cscp.h"

static bool take_number(struct serscale_text *t, struct serscale_decimal *d)
{
	return serscale_take_spaces(t) && serscale_take_number(t, d, true);
}

static struct serscale_text next_word(struct serscale_text *t)
{
	serscale_take_spaces(t);
	return serscale_take_until(t, " ");
}

/* Takes a weight in the unit of @r. Only pounds with ounces need the dearer way. */
static bool take_alike(struct serscale_text *t, struct serscale_decimal *d,
		       const struct serscale_reading *r)
{
	struct serscale_text start = *t;
	char unit[SERSCALE_UNIT_SIZE];

	if (take_number(t, d)) {
		serscale_take_spaces(t);
		if (serscale_take_word(t, r->unit))
			return true;
	}
	*t = start;
	return serscale_take_weight(t, d, unit) && !strcmp(unit, r->unit);
}

static bool cscp_take_sx(struct serscale_text *t, struct serscale_reading *r)
{
	return serscale_take_weight(t, &r->gross, r->unit) && take_alike(t, &r->net, r) &&
	       take_alike(t, &r->tare, r);
}

static bool cscp_take_weights(struct serscale_text *t, struct serscale_reading *r)
{
	return take_number(t, &r->gross) && take_number(t, &r->net) && take_number(t, &r->tare) &&
	       serscale_take_unit(t, r->unit);
}

static bool cscp_take_six1(struct serscale_text *t, struct serscale_reading *r)
{
	enum { AT_ZERO = 1, AT_RANGE = 7, FIELDS = 9 };
	char fields[FIELDS];
	struct serscale_text word;
	unsigned int i;

	for (i = 0; i < FIELDS; i++) {
		word = next_word(t);
		if (serscale_left(&word) != 1)
			return false;
		fields[i] = *word.pos;
	}
	if (!cscp_take_weights(t, r))
		return false;

	if (fields[AT_ZERO] == 'Z' && !r->gross.value)
		r->flags |= SERSCALE_FLAG_ZERO;
	if (fields[AT_RANGE] >= '1' && fields[AT_RANGE] <= '3')
		r->range = fields[AT_RANGE] - '0';
	return true;
}

static bool cscp_take_tolerance(struct serscale_text *t, struct serscale_reading *r)
{
	static const struct serscale_word results[] = {
		{ "NA" }, { "LO", SERSCALE_FLAG_LOW }, { "OK", SERSCALE_FLAG_OK },
		{ "HI", SERSCALE_FLAG_HIGH }, { }
	};
	const struct serscale_word *result = serscale_find_word(results, next_word(t));

	if (result)
		r->flags |= result->flags;
	return result;
}

/* The article is had with PMI, so here it is only passed over. */
static bool cscp_take_article(struct serscale_text *t)
{
	bool valid = serscale_matches(*t, "[ NO \"$word\"][ NA \"$word\"]");

	t->pos = t->end;
	return valid;
}

static bool cscp_take_cwx(struct serscale_text *t, struct serscale_reading *r)
{
	return cscp_take_tolerance(t, r) && cscp_take_weights(t, r) && cscp_take_article(t);
}

static bool cscp_take_pcsx(struct serscale_text *t, struct serscale_reading *r)
{
	struct serscale_decimal piece_weight;

	if (!cscp_take_tolerance(t, r) || !take_number(t, &r->pieces) ||
	    !take_number(t, &piece_weight))
		return false;

	if (!piece_weight.value)
		r->pieces = SERSCALE_NONE;
	return cscp_take_weights(t, r) && cscp_take_article(t);
}

/* "PCS" also names the reply that holds only a count, which is no reading. */
static const struct {
	const char *name;
	bool (*take)(struct serscale_text *t, struct serscale_reading *r);
	bool borrowed;
} cscp_frames[] = {
	{ "SX",		cscp_take_sx },
	{ "SXI",	cscp_take_sx },
	{ "SXIR",	cscp_take_sx },
	{ "SIX1 A",	cscp_take_six1 },
	{ "SIX1",	cscp_take_six1 },
	{ "CWX",	cscp_take_cwx },
	{ "PCSX",	cscp_take_pcsx },
	{ "PCS",	cscp_take_cwx, true },
	{ "PCS",	cscp_take_pcsx, true },
};

static bool cscp_decode_weights(struct serscale_frame *frame)
{
	struct serscale_reading *r;
	struct serscale_text t;
	unsigned int i;
	u32 flags;

	for (i = 0; i < ARRAY_SIZE(cscp_frames); i++) {
		t = frame->text;
		if (!serscale_take(&t, cscp_frames[i].name))
			continue;

		if (!serscale_sics_take_status(&t, &flags)) {
			if (!cscp_frames[i].borrowed && serscale_sics_refusal(frame, t))
				return true;
			continue;
		}

		r = serscale_add_reading(frame, flags);
		if (flags & SERSCALE_FLAGS_FAULT) {
			if (!cscp_frames[i].borrowed || serscale_matches(t, " {NA,OK,LO,HI} ..."))
				return true;
		} else if (cscp_frames[i].take(&t, r) && serscale_finished(&t) &&
			   (r->tare.value || !serscale_compare(&r->gross, &r->net))) {
			return true;
		}
		frame->readings = 0;
	}
	return false;
}

/* CAL=@status,platform,repetition,point,load,counts,factor */
static bool cscp_decode_calibration(struct serscale_frame *frame)
{
	enum { AT_REPETITION = 1, AT_POINT, AT_COUNTS = 4, FIELDS };
	struct serscale_decimal fields[FIELDS];
	struct serscale_text t = frame->text;
	struct serscale_event *event;
	unsigned int i;
	int phase;

	if (!serscale_take(&t, "CAL=@"))
		return false;

	/* In the order of enum serscale_event_phase. */
	phase = serscale_take_one_of(&t, "SCFE");
	for (i = 0; i < FIELDS; i++)
		if (phase < 0 || !serscale_take_char(&t, ',') ||
		    !serscale_take_number(&t, &fields[i], false))
			return false;

	event = serscale_add_event(frame, SERSCALE_EVENT_CALIBRATION, phase);
	event->id = fields[AT_POINT].value;
	event->value[event->count++] = fields[AT_REPETITION];
	event->value[event->count++] = fields[AT_COUNTS];
	return true;
}

static bool cscp_decode(struct serscale_frame *frame)
{
	return cscp_decode_weights(frame) || cscp_decode_calibration(frame) ||
	       serscale_sics_decode(frame);
}

#define STREAM(command)	"[UPD $chosen_ms]\n" command, "{UPD,UPA} A[ $word]"
#define TARE		"[ T $tare]"
#define PIECE		"[ U $unit][ A $piece_weight]"
#define ARTICLE		"[ NO \"$article_id\"][ NA \"$article_name\"]"
#define CHECK_IS(limits) "{PMI,PMC} $counting{W,C} " limits TARE "[ A $piece_weight]" ARTICLE
#define CAL_ENDS	"CAL=@F,$word,$word,$word,$word,$counts,$factor"
/* It gives up on a load that has not settled in ten repetitions. */
#define CAL_FAILS	"<EAGAIN>CAL=@E,$word,10,...|<EIO>CAL=@E..."
/* The stability letter may be one more word, so the millivolts are found from the right. */
#define QASI_IS(more) \
	"{QASI1,QASI} $word $word $word $word $word $word $word $word " more "$value $unit"

static const struct serscale_command cscp_commands[] = {
	{ OP(IDENTIFY),		"1D1=?", "1D1=..." },
	{ OP(STREAM_STOP),	"C", "C A|<more>C B" },
	{ OP(PRESET_TARE),	ASK_UNIT "TA $tare $unit", UNIT_IS SICS_TARE, WAITS },
	{ OP(TARE_IMMEDIATE),	"TI", SICS_TARED_AT_ONCE, WAITS },
	{ OP(FIRMWARE_VERSION),	"I3", "I3 A \"$word $result..." },
	{ OP(ADC),		"ADC", "ADC A $value" },
	{ OP(BRIDGE),		"QASI1", QASI_IS("") "|" QASI_IS("$word ") },
	{ OP(PIECES),		"PCS",
				"PCS {S,D} $value|<ERANGE>PCS {+,-}[ $word]|<ENODATA>PCS L" },
	{ OP(CALIBRATE_POINT),	ASK_UNIT "CAL=$point,$load[,$stable]",
				UNIT_IS "<more>CAL=@{S,C},...|" CAL_ENDS "|" CAL_FAILS,
				SERSCALE_CMD_CANCELS },
	{ OP(CALIBRATE_DELETE),	"DCAL=$point", "DCAL=A|<EINVAL>DCAL=E" },
	{ OP(CALIBRATE_DELETE_ALL), "DCAL=99", "DCAL=A|<EIO>DCAL=E" },
	{ OP(CHECK_LIMITS),	"PMW ABS $low $high $unit" TARE ARTICLE, "PMW A" },
	{ OP(CHECK_RELATIVE),	"PMW REL $target $low $high $unit" TARE ARTICLE, "PMW A" },
	{ OP(CHECK_PERCENT),	"PMW PER $target $low $high $unit" TARE ARTICLE, "PMW A" },
	{ OP(COUNT_LIMITS),	"PMC ABS $low $high" PIECE TARE ARTICLE, "PMC A" },
	{ OP(COUNT_RELATIVE),	"PMC REL $target $low $high" PIECE TARE ARTICLE, "PMC A" },
	{ OP(GET_CHECK),	"PMI", CHECK_IS("$mode{ABS} $unit $low $high[ $value]") "|"
				CHECK_IS("$mode{ABS,REL,PER} $unit $target $low $high")
				"|<ENODATA>{PMI,PMC} L" },
	{ OP(CANCEL),		"@", SICS_GREETING },
	{ OP(RESET),		"RST", SICS_GREETING },
	{ OP(REFERENCE),	"REF $value", "REF A $value $unit", SERSCALE_CMD_CANCELS },
	{ OP(LIST_APPLICATIONS), "M25", SICS_LIST("M25", "$result \"$result\""),
				SERSCALE_CMD_OPEN_ENDED },
	{ OP(LIST_PARAMETERS),	"RSD", "RSD;$rows" },
	{ OP(LIST_CALIBRATION),	"GCAL=$index", "<EINVAL>GCAL=E|GCAL=$rows" },
	{ }
};

static const struct serscale_command cscp_full[] = {
	{ OP(POLL),		"SXI" },
	{ OP(POLL_STABLE),	"SX", NULL, SERSCALE_CMD_ENDS_STREAM },
	{ OP(STREAM),		STREAM("SXIR") },
	{ }
};

static const struct serscale_command cscp_net[] = {
	{ OP(STREAM),		STREAM("SIR") },
	{ }
};

/* A row with nothing to send hides the shared one. */
#define POLL_ONLY(command) \
	((const struct serscale_command[]){ { OP(POLL), command }, { OP(STREAM) }, { } })

static const struct serscale_mode cscp_modes[] = {
	{ "full",	cscp_full },
	{ "net",	cscp_net },
	{ "status",	POLL_ONLY("SIX1") },
	{ "count",	POLL_ONLY("PCSX") },
	{ "check",	POLL_ONLY("CWX") },
	{ }
};

const struct serscale_protocol serscale_cscp = {
	.name = "cscp",
	SICS_GRAMMAR,
	.line_starts = "CEIPS",
	.decode = cscp_decode,
	.modes = cscp_modes,
	.commands = cscp_commands,
	.params = serscale_cscp_params,
};
