/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a protocol gives the driver: two functions that find and decode its
 * frames, and tables of its commands and parameters. Protocol code takes no
 * lock, never sleeps and allocates nothing.
 */
#ifndef SERSCALE_PROTOCOL_H
#define SERSCALE_PROTOCOL_H

#include <linux/bits.h>
#include <linux/errno.h>

#include "lib/reading.h"
#include "lib/text.h"

#define SERSCALE_MAX_FRAME	4096
#define SERSCALE_MAX_COMMAND	256
#define SERSCALE_MASSES		8
#define SERSCALE_NUMBERS	28

/* Each protocol's place in serscale_protocols, and then their number. */
enum {
#define SERSCALE_PROTOCOL(id)	SERSCALE_PLACE_##id,
#include "list.h"
#undef SERSCALE_PROTOCOL
	SERSCALE_PROTOCOLS
};

/* The slowest scales take 230 ms to answer, so this much silence means that none will. */
#define SERSCALE_QUIET_MS	300

enum {
	ASCII_SOH = 0x01, ASCII_STX, ASCII_ETX, ASCII_EOT, ASCII_ENQ, ASCII_ACK, ASCII_BEL,
	ASCII_XON = 0x11, ASCII_XOFF = 0x13, ASCII_NAK = 0x15,
};

/* What the front ends can ask for. The names are those of the fields in field.c. */
enum serscale_op {
	SERSCALE_OP_NONE,
	SERSCALE_OP_IDENTIFY,		/* succeeds only on a scale of this protocol */
	SERSCALE_OP_POLL,
	SERSCALE_OP_POLL_STABLE,
	SERSCALE_OP_POLL_PLATFORMS,
	SERSCALE_OP_STREAM,		/* takes interval_ms, chosen_ms and threshold */
	SERSCALE_OP_STREAM_STOP,

	SERSCALE_OP_TARE,		/* the tare family gives, and presets take, tare */
	SERSCALE_OP_TARE_IMMEDIATE,
	SERSCALE_OP_TARE_OR_ZERO,
	SERSCALE_OP_PRESET_TARE,
	SERSCALE_OP_PRESET_EXACT_TARE,
	SERSCALE_OP_GET_TARE,
	SERSCALE_OP_GET_EXACT_TARE,
	SERSCALE_OP_CLEAR_TARE,
	SERSCALE_OP_ZERO,
	SERSCALE_OP_ZERO_IMMEDIATE,

	SERSCALE_OP_MODEL,		/* these three give a result */
	SERSCALE_OP_SERIAL_NUMBER,
	SERSCALE_OP_FIRMWARE_VERSION,
	SERSCALE_OP_CAPACITY,		/* gives value and unit */
	SERSCALE_OP_ADC,		/* these six give value */
	SERSCALE_OP_BRIDGE,		/* millivolts */
	SERSCALE_OP_PIECES,
	SERSCALE_OP_TEMPERATURE,	/* degrees Celsius */
	SERSCALE_OP_HUMIDITY,		/* percent */
	SERSCALE_OP_PRESSURE,		/* kilopascals */

	/* These take load and point. */
	SERSCALE_OP_CALIBRATE_ZERO,
	SERSCALE_OP_CALIBRATE_SPAN,
	SERSCALE_OP_CALIBRATE_POINT,	/* any point; takes stable, gives counts and factor */
	SERSCALE_OP_CALIBRATE_INTERNAL,
	SERSCALE_OP_CALIBRATE_DELETE,
	SERSCALE_OP_CALIBRATE_DELETE_ALL,
	SERSCALE_OP_CALIBRATE_CORRECT,

	/* These take target, low, high, tare, piece_weight, article_id and article_name. */
	SERSCALE_OP_CHECK_LIMITS,
	SERSCALE_OP_CHECK_RELATIVE,
	SERSCALE_OP_CHECK_PERCENT,
	SERSCALE_OP_COUNT_LIMITS,
	SERSCALE_OP_COUNT_RELATIVE,
	SERSCALE_OP_COUNT_PERCENT,
	SERSCALE_OP_GET_CHECK,		/* gives those, and mode and counting */

	/* In the order of enum serscale_action_id. They take value and text, and give value. */
	SERSCALE_OP_DISPLAY_TEXT,
	SERSCALE_OP_DISPLAY_WEIGHT,
	SERSCALE_OP_BEEP,
	SERSCALE_OP_PRINT,
	SERSCALE_OP_LOGIN,
	SERSCALE_OP_LOGOUT,
	SERSCALE_OP_CANCEL,
	SERSCALE_OP_RESET,
	SERSCALE_OP_PAUSE,
	SERSCALE_OP_RESUME,
	SERSCALE_OP_REFERENCE,
	SERSCALE_OP_NEXT_UNIT,
	SERSCALE_OP_FIRMWARE_UPDATE,
	SERSCALE_OP_SENSORS_START,
	SERSCALE_OP_SENSORS_STOP,

	/* In the order of enum serscale_axis_op. They take axis, value, and speed or braking. */
	SERSCALE_OP_AXIS_HOME,
	SERSCALE_OP_AXIS_MOVE_BY,
	SERSCALE_OP_AXIS_MOVE_TO,
	SERSCALE_OP_AXIS_GET_POSITION,
	SERSCALE_OP_AXIS_GET_SPEED,
	SERSCALE_OP_AXIS_SET_SPEED,
	SERSCALE_OP_AXIS_GET_RAMP,
	SERSCALE_OP_AXIS_SET_RAMP,
	SERSCALE_OP_AXIS_GET_RATE,
	SERSCALE_OP_AXIS_SET_RATE,

	/* In the order of enum serscale_report_id. They take index, and give results. */
	SERSCALE_OP_LIST_COMMANDS,
	SERSCALE_OP_LIST_CATEGORIES,
	SERSCALE_OP_LIST_APPLICATIONS,
	SERSCALE_OP_LIST_UNITS,
	SERSCALE_OP_LIST_PARAMETERS,
	SERSCALE_OP_LIST_CALIBRATION,
	SERSCALE_OP_LIST_ADJUSTMENT_LOADS,
	SERSCALE_OP_LIST_RANGES,
	SERSCALE_OP_LIST_SENSORS,
	SERSCALE_OP_LIST_SENSOR_INFO,
	SERSCALE_OP_LIST_AXES,
	SERSCALE_OP_LIST_MEMORY,

	SERSCALE_OP_COUNT
};

/* The lists come last among the ops. */
#define serscale_op_lists(op)	((op) >= SERSCALE_OP_LIST_COMMANDS)

/* It changes nothing, so a read-only file may send it. */
#define SERSCALE_CMD_QUERY	BIT(0)
/* A reading is its answer. */
#define SERSCALE_CMD_READING	BIT(1)
/* The scale may wait for the load to settle before it answers. */
#define SERSCALE_CMD_SETTLES	BIT(2)
/* It may take a minute. */
#define SERSCALE_CMD_LONG	BIT(3)
#define SERSCALE_CMD_SLOW	(SERSCALE_CMD_SETTLES | SERSCALE_CMD_LONG)
/* It takes CAP_SYS_ADMIN. */
#define SERSCALE_CMD_ADMIN	BIT(4)
/* It takes that too, and a sealed scale refuses it. */
#define SERSCALE_CMD_METRO	BIT(5)
/* No reply confirms it. It ends when none has come for a while. */
#define SERSCALE_CMD_MUTE	BIT(6)
/* Its list may have no last line, so silence after a row ends it. */
#define SERSCALE_CMD_OPEN_ENDED	BIT(7)
/* The scale may stop streaming when it gets this. */
#define SERSCALE_CMD_ENDS_STREAM BIT(8)
/* If its caller gives up, send SERSCALE_OP_CANCEL. */
#define SERSCALE_CMD_CANCELS	BIT(9)
/* It must reach no log or trace. */
#define SERSCALE_CMD_SECRET	BIT(10)
/* Its refusal may hide its cause, which is then taken from the last reading. */
#define SERSCALE_CMD_VAGUE	BIT(11)
/* The stream that it starts may rightly be silent for long. */
#define SERSCALE_CMD_SPARSE	BIT(12)
/* The stream that it starts runs at a rate of the scale's choosing. */
#define SERSCALE_CMD_OWN_RATE	BIT(13)

struct serscale_layout;
struct serscale_request;

/**
 * struct serscale_command - how a protocol does one thing
 * @op: which; unused in a &struct serscale_param
 * @send: a template (see template.c) for each step, with '\n' between them;
 *	NULL hides a row of a later table
 * @reply: a pattern (see reply.c) for each step, likewise
 * @flags: SERSCALE_CMD_* bits beyond those that @op implies
 * @finish: if set, works on the results of a success, and returns the status
 */
struct serscale_command {
	enum serscale_op op;
	const char *send;
	const char *reply;
	unsigned int flags;
	int (*finish)(struct serscale_request *req);
};

/* Starts a row of a command table. The table ends with an empty row. */
#define OP(name)	SERSCALE_OP_##name

/**
 * struct serscale_format - what the user has said about a scale that does not say it
 * @unit: or empty
 * @decimals: or -1
 * @capacity: or unknown
 * @layout: for the custom protocol, or NULL
 */
struct serscale_format {
	char unit[SERSCALE_UNIT_SIZE];
	int decimals;
	struct serscale_mass capacity;
	const struct serscale_layout *layout;
};

/**
 * struct serscale_checkout - what a till tells a scale that works out prices, and is told
 * @price: of one unit of weight
 * @short_price: it is sent with five digits
 * @tare: in the weight's last digit, or 0
 * @taken: the tare that the scale has last acknowledged
 * @amount: what the last weight costs
 * @priced: that was at @price
 * @polynomial: for the handshake, or 0
 */
struct serscale_checkout {
	u32 price;
	bool short_price;
	u16 tare;
	u16 taken;
	u32 amount;
	bool priced;
	u32 polynomial;
};

/**
 * struct serscale_session - what a protocol remembers between frames
 * @format: the user's settings
 * @capacity: where frames carry it, else unknown
 * @zero_point: converter counts when empty; forgotten whenever the line has been idle
 * @span_point: counts at capacity, or 0 while both are unknown
 * @decimals: those of the last weight; -1 if it had no point, 0 before the first
 * @unit: that of the last weight, if its frame had one
 * @standing: the last weight as it was sent, while the scale is known to indicate it still
 * @standing_flags: its flags
 * @given_decimals: the user's decimals, as they were when last used
 * @given_unit: the unit that they were first used with, or empty
 * @in_step: the next byte is known to start a frame, unless there has been damage
 * @platform: the one to address, from 1, where each frame names one
 * @address: on a bus, that of the first frame plus 1; else 0
 * @column: where the number ended in the last line that had no header, or 0
 * @doubted: the same for a line that was dropped for ending it elsewhere
 * @padded: that last line had something before its first digit
 * @sums: a bit for each rule of a checksum that the frames so far obey
 * @misses: how many frames in a row have been refused for breaking what was learnt
 * @till: prices
 */
struct serscale_session {
	const struct serscale_format *format;
	struct serscale_mass capacity;
	s64 zero_point;
	s64 span_point;
	int decimals;
	char unit[SERSCALE_UNIT_SIZE];
	struct serscale_decimal standing;
	u32 standing_flags;
	int given_decimals;
	char given_unit[SERSCALE_UNIT_SIZE];
	bool in_step;
	unsigned int platform;
	u8 address;
	u16 column;
	u16 doubted;
	bool padded;
	u8 sums;
	u8 misses;
	struct serscale_checkout till;
};

/**
 * struct serscale_request - a command with its arguments, and then its results
 * @command: the row
 * @session: of the link that it is sent on
 * @flags: SERSCALE_CMD_* bits of the row and its op
 * @step: the step that was last sent
 * @resends: how often the scale has asked for it again
 * @status: once done, 0 or a negative errno
 * @index: a platform, input, point or the like
 * @numbers: all the named numbers, which are unknown at first
 * @unit: of those that are masses
 * @text: the text, setting, axis, user or article_id; and the password or article_name
 * @out: a table of text, with tabs between columns and a newline after each row
 * @out_size: room in @out, counting a NUL
 * @out_len: its length
 * @out_full: something did not fit
 */
struct serscale_request {
	const struct serscale_command *command;
	struct serscale_session *session;
	unsigned int flags;
	unsigned int step;
	unsigned int resends;
	int status;
	u32 index;
	union {
		struct serscale_decimal numbers[SERSCALE_NUMBERS];
		/* private: field.c says what each is. The masses come first. */
		struct {
			struct serscale_decimal value, tare, load, target, low, high, piece_weight,
				threshold, interval_ms, chosen_ms, point, stable, counts, factor,
				mode, counting, speed, braking, echo, zero_point, span_point,
				sensor, prefix, capacity, first_range, decimals, first_step,
				second_step;
		};
		/* public: */
	};
	char unit[SERSCALE_UNIT_SIZE];
	char text[2][SERSCALE_TEXT_SIZE];
	char *out;
	size_t out_size;
	size_t out_len;
	bool out_full;
};

/* What a frame did for a request. */
enum serscale_progress {
	SERSCALE_IGNORED,
	SERSCALE_MORE,		/* part of its answer */
	SERSCALE_SEND,		/* its step must now be sent */
	SERSCALE_DONE,
};

/**
 * struct serscale_frame - a frame, and what it meant
 * @session: in: of its link
 * @request: in: the request that awaits an answer, or NULL
 * @overdue: in: a request that timed out and has first claim on a reply, or NULL
 * @text: in: its bytes, without parity or a line's terminator
 * @partial: in: it follows damage, and may be the tail of something else
 * @before: in: if so, the byte before it
 * @after: in: the bytes that have come since, with any parity
 * @paused: in: no more will come soon
 * @waits: it cannot be judged until more have, and is to be offered again
 * @doubted: it has the form of a weight but is not believed, and so is no reply either
 * @extra: this many of @after belong to it
 * @vague: it could as well be from another device, and so proves nothing to detection
 * @readings: how many of @reading it holds
 * @reading: see serscale_add_reading()
 * @event: if its type is not 0; see serscale_add_event()
 * @refusal: a negative errno that the scale sent in place of a weight
 * @respond: a byte to send back, or 0
 * @progress: what it did for @request
 * @overdue_progress: what it did for @overdue
 */
struct serscale_frame {
	struct serscale_session *session;
	struct serscale_request *request;
	struct serscale_request *overdue;
	struct serscale_text text;
	bool partial;
	char before;
	struct serscale_text after;
	bool paused;
	bool waits;
	bool doubted;
	u8 extra;
	bool vague;
	unsigned int readings;
	struct serscale_reading reading[2];
	struct serscale_event event;
	int refusal;
	u8 respond;
	enum serscale_progress progress;
	enum serscale_progress overdue_progress;
};

/**
 * struct serscale_mode - one way to fetch readings
 * @name: for the reading_mode file; NULL ends a table
 * @commands: its polling and streaming commands, or NULL
 */
struct serscale_mode {
	const char *name;
	const struct serscale_command *commands;
};

enum serscale_param_type {
	SERSCALE_PARAM_TEXT,	/* up to max characters */
	SERSCALE_PARAM_INT,	/* from min to max */
	SERSCALE_PARAM_DECIMAL,	/* likewise */
	SERSCALE_PARAM_CHOICE,
	SERSCALE_PARAM_MASS,	/* passed in value and unit, not as text */
	SERSCALE_PARAM_TRIPLE,	/* passed in counts, load and factor */
};

/* See SERSCALE_SETTING_METROLOGICAL. */
#define SERSCALE_PARAM_METRO	BIT(0)
/* It does not belong in a backup. */
#define SERSCALE_PARAM_TRANSIENT BIT(1)
/* It may be written empty. */
#define SERSCALE_PARAM_OPTIONAL	BIT(2)
/* It lives under io/. */
#define SERSCALE_PARAM_IO	BIT(3)
/* It is also a GPIO line: an output if it can be set. */
#define SERSCALE_PARAM_GPIO	BIT(4)

/**
 * struct serscale_param - a setting of the scale, which becomes a sysfs file
 * @name: of the file; NULL ends a table
 * @count: if not 0, there are this many files, and '#' in @name is the index, from 1
 * @type: what it holds
 * @min: see @type
 * @max: see @type
 * @choices: words with spaces between, each "name" or "name=what is sent"
 * @flags: SERSCALE_PARAM_* bits
 * @get: gives the value in out, if it can be read
 * @set: takes the value in the first text, if it can be written
 */
struct serscale_param {
	const char *name;
	unsigned int count;
	enum serscale_param_type type;
	s64 min;
	s64 max;
	const char *choices;
	unsigned int flags;
	struct serscale_command get;
	struct serscale_command set;
};

/* Its frames use all eight bits, so it never has parity in software. */
#define SERSCALE_PROTO_BINARY	BIT(0)
/* Its frames are bare digits, which mean something only as the answer to a request. */
#define SERSCALE_PROTO_BARE	BIT(1)
/* A scale that can be polled may be set to talk, and then gets the reading mode "listen". */
#define SERSCALE_PROTO_MAY_TALK	BIT(2)
/* Nothing is ever sent to it, whatever rows it has. */
#define SERSCALE_PROTO_DEAF	BIT(3)

enum serscale_risk {
	SERSCALE_RISK_NONE,	/* no scale is documented to be changed by it */
	SERSCALE_RISK_SOME,	/* one may lose a weighing, or be changed by a part of it */
	SERSCALE_RISK_GRAVE,	/* one may be adjusted, locked, restarted or tared */
};

/**
 * struct serscale_probe - what detection sends to a scale that it does not know yet
 * @bytes: a whole line, or characters that act at once
 * @upsets: the protocols whose scales must not get it, with spaces between; or NULL
 * @risk: what it does to those
 * @weighs: its answer is a reading
 * @any_reply: its answer can be any line
 */
struct serscale_probe {
	const char *bytes;
	const char *upsets;
	enum serscale_risk risk;
	bool weighs;
	bool any_reply;
};

/* For a scan function: the first byte ends a line. */
#define SERSCALE_SCAN_BREAK	S32_MIN

/**
 * struct serscale_protocol - one protocol
 * @name: as users see it
 * @aliases: other names, with spaces between, or NULL
 * @flags: SERSCALE_PROTO_* bits
 * @starts: for detection, the bytes that its frames can start with, or NULL. A frame
 *	that starts with a control byte must end with one, or with the byte after.
 * @line_starts: the same for frames that are lines. With neither, it is never detected.
 * @probes: what makes such a scale send a valid frame, if only a refusal; none if it talks
 * @scan: measures the frame that the bytes start with, each seen through the
 *	mask. Returns its length, 0 if more bytes are needed, minus the number
 *	of bytes that start no frame, or %SERSCALE_SCAN_BREAK.
 * @measure: replaces @scan where that depends on the user's settings. Detection
 *	never chooses such a protocol.
 * @traits: if set, gives the SERSCALE_PROTO_* bits that depend on those, in place of @flags
 * @decode: says what a frame means by itself. Returns false if nothing; it
 *	may then still be the reply to a request.
 * @answer: if set, replaces serscale_match_reply()
 * @prepare: if set, adjusts a request before its first step; returns 0 or an errno
 * @wrap: if set, makes a frame of the expanded template, in place, in a buffer
 *	of %SERSCALE_MAX_COMMAND bytes; returns its length or an errno
 * @terminator: what follows each command, or NULL
 * @widest_number: if not 0, a number in a command is rounded to this many characters
 * @refusals: a pattern for the refusals that any command can get, or NULL
 * @modes: the first is the default; NULL if there is only one
 * @commands: its own, or NULL
 * @shared: those of its family, which its own override, or NULL
 * @params: or NULL
 */
struct serscale_protocol {
	const char *name;
	const char *aliases;
	unsigned int flags;
	const char *starts;
	const char *line_starts;
	const struct serscale_probe *probes[2];
	int (*scan)(const u8 *data, size_t len, u8 mask);
	int (*measure)(struct serscale_session *session, const u8 *data, size_t len);
	unsigned int (*traits)(const struct serscale_format *format);
	bool (*decode)(struct serscale_frame *frame);
	enum serscale_progress (*answer)(const struct serscale_protocol *proto,
					 struct serscale_request *req, struct serscale_text text);
	int (*prepare)(struct serscale_request *req);
	int (*wrap)(const struct serscale_request *req, u8 *buf, size_t len);
	const char *terminator;
	unsigned int widest_number;
	const char *refusals;
	const struct serscale_mode *modes;
	const struct serscale_command *commands;
	const struct serscale_command *shared;
	const struct serscale_param *params;
};

static inline unsigned int serscale_traits(const struct serscale_protocol *proto,
					   const struct serscale_format *format)
{
	return proto->traits ? proto->traits(format) : proto->flags;
}

/* protocols/table.c */
extern const struct serscale_protocol * const serscale_protocols[];
const struct serscale_protocol *serscale_find_protocol(const char *name);

/* protocols/common.c */
extern const struct serscale_command serscale_only_listen[];
extern const struct serscale_mode serscale_ask_or_listen[];
void serscale_session_init(struct serscale_session *session, const struct serscale_format *format);
int serscale_decode(const struct serscale_protocol *proto, struct serscale_frame *frame);
int serscale_scan_line(const u8 *data, size_t len, u8 mask);
int serscale_scan_line_or_ack(const u8 *data, size_t len, u8 mask);
int serscale_scan_between(const u8 *data, size_t len, u8 mask, u8 start, u8 end, size_t longest);
struct serscale_reading *serscale_add_reading(struct serscale_frame *frame, u32 flags);
struct serscale_event *serscale_add_event(struct serscale_frame *frame, u32 type, u32 phase);
void serscale_default_unit(struct serscale_frame *frame, struct serscale_reading *r);
void serscale_default_decimals(struct serscale_frame *frame, struct serscale_reading *r);
bool serscale_take_placeholder(struct serscale_text *t, u32 *flags);
bool serscale_take_address(struct serscale_frame *frame, struct serscale_text *t);
u8 serscale_xor(struct serscale_text t);

/* command.c */
const struct serscale_mode *serscale_modes(const struct serscale_protocol *proto);
const struct serscale_mode *serscale_find_mode(const struct serscale_protocol *proto,
					       const char *name);
const struct serscale_command *serscale_find_command(const struct serscale_protocol *proto,
						     const struct serscale_mode *mode,
						     enum serscale_op op);
u64 serscale_capabilities(const struct serscale_protocol *proto, const struct serscale_mode *mode,
			  const char *listed);
unsigned int serscale_op_flags(enum serscale_op op);
void serscale_request_init(struct serscale_request *req, char *out, size_t out_size);
void serscale_request_use(struct serscale_request *req, const struct serscale_command *command);
struct serscale_text serscale_step(const char *steps, unsigned int step);
bool serscale_last_step(const struct serscale_request *req);
enum serscale_progress serscale_request_done(struct serscale_request *req, int status);
enum serscale_progress serscale_request_advance(struct serscale_request *req);
size_t serscale_request_line(const struct serscale_request *req, char *buf, size_t size);
int serscale_request_convert(struct serscale_request *req, const char *unit);

/* field.c */
enum serscale_field_kind {
	FIELD_UNKNOWN, FIELD_NUMBER, FIELD_FIRST_NUMBER, FIELD_UNIT, FIELD_SCALE_UNIT, FIELD_INDEX,
	FIELD_NEW_INDEX, FIELD_TEXT, FIELD_NAME, FIELD_LIST, FIELD_WORD, FIELD_COMMAND, FIELD_KEY,
	FIELD_RESULT, FIELD_REST, FIELD_RESULTS, FIELD_ROWS,
};

/* A $name in a template or a pattern. The slot is its place among a request's numbers or texts. */
struct serscale_field {
	const char *name;
	enum serscale_field_kind kind;
	unsigned int slot;
};

const struct serscale_field *serscale_take_field(struct serscale_text *t);

/* template.c */
int serscale_expand(const struct serscale_protocol *proto, const struct serscale_request *req,
		    u8 buf[SERSCALE_MAX_COMMAND]);
int serscale_validate(const struct serscale_protocol *proto, const struct serscale_request *req);

/* reply.c */
bool serscale_matches(struct serscale_text text, const char *pattern);
enum serscale_progress serscale_match_reply(const struct serscale_protocol *proto,
					    struct serscale_request *req,
					    struct serscale_text text);

/* param.c */
void serscale_param_name(const struct serscale_param *param, unsigned int index, char *buf,
			 size_t size);
void serscale_param_describe(const struct serscale_param *param, char *buf, size_t size);
int serscale_param_parse(const struct serscale_param *param, const char *value,
			 struct serscale_request *req);
int serscale_param_print(const struct serscale_param *param, const struct serscale_request *req,
			 char *buf, size_t size);

#endif /* SERSCALE_PROTOCOL_H */
