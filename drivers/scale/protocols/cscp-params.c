// SPDX-License-Identifier: GPL-2.0
/* The parameters and the digital inputs and outputs of a CSCP scale. */
#include <linux/kernel.h>

#include "cscp.h"

#define PLATFORMS	4
#define IO_LINES	6
#define GPIO		(IO | SERSCALE_PARAM_GPIO | TRANSIENT)

/* What SSD stores takes effect only with IS, which takes seconds. */
#define APPLIES		(SERSCALE_CMD_SETTLES | SERSCALE_CMD_ENDS_STREAM)
#define VALUE_IS(key)	"<EOPNOTSUPP>" key "=@-%*|" key "=%r"
#define SAVED(key)	"SSD;" key "=@1[;]|<EOPNOTSUPP>SSD;" key "=@-1[;]|<EINVAL>SSD;" key "=@%*"
#define STORED(file, files, ask, is, key, bits, ...)			\
	{ file, files, __VA_ARGS__, .flags = (bits),			\
	  GET(ask key "=?", is VALUE_IS(key)),				\
	  SET(ask "SSD;" key "=%s\nIS", is SAVED(key) "\nIS A", APPLIES) }

/* A file for each platform; with BOTH, also one for the platform in use. */
#define EACH(file, key, bits, ...) \
	STORED("platform#_" file, PLATFORMS, "", "", "%n" key, bits, __VA_ARGS__)
#define BOTH(file, key, bits, ...)					\
	EACH(file, key, bits, __VA_ARGS__),				\
	STORED(file, 0, ASK_PLATFORM, PLATFORM_IS, "%n" key, (bits) | TRANSIENT, __VA_ARGS__)

/* A calibration point: counts, load and factor. */
#define POINT(n)									\
	{ "platform#_point" n, PLATFORMS, SERSCALE_PARAM_TRIPLE, .flags = METRO | OPTIONAL, \
	  GET("%n" n "A=?\n%n" n "W=?\n%n" n "F=?",					\
	      VALUE_IS("%n" n "A") "\n" VALUE_IS("%n" n "W") "\n" VALUE_IS("%n" n "F")),	\
	  SET("SSD;%n" n "A=[%0];%n" n "W=[%1];%n" n "F=[%2]\nIS",			\
	      "SSD;%n" n "A=@1;%n" n "W=@1;%n" n "F=@1[;]|<EINVAL>SSD;%n" n "A=@%*\nIS A",	\
	      APPLIES) }

#define FILTER(file, command, ...)							\
	{ file, __VA_ARGS__, .flags = METRO | TRANSIENT, GET(command "=?", command " A %w"), \
	  SET(command "=%s", command " A %s|<EINVAL>" command " A %*") }

/* An input's mode must be sent with every change, so it is read first. */
#define RIF(m, d, g, f)	"RIF,%n=M{ ,_}" m ",D{ ,_}" d ",G{ ,_}" g ",F{ ,_}" f
#define INPUT(file, field, change, ...)							\
	{ "input#_" file, IO_LINES, __VA_ARGS__, .flags = IO, GET("SIF,%n=99", field("%w")), \
	  SET("SIF,%n=99\nSIF,%n=" change "\nIIO",					\
	      INPUT_M("%0") "\n" field("%s") "|<EINVAL>RIF,%n=%*\nIIO A") }
#define INPUT_M(x)	RIF(x, "%_", "%_", "%_")
#define INPUT_D(x)	RIF("%_", x, "%_", "%_")
#define INPUT_G(x)	RIF("%_", "%_", x, "%_")
#define INPUT_F(x)	RIF("%_", "%_", "%_", x)

#define UNITS		"kg g mg t lb oz ct"
#define LARGEST		999999999

const struct serscale_param serscale_cscp_params[] = {
	{ "platform", INT(1, PLATFORMS), .flags = TRANSIENT,
	  GET("SNS", "<EBUSY>SNS I|SNS [A ]%w|S %w"), SET("SNS %s", "SNS A") },
	{ "application", CHOICE("weighing=0 counting=1 check-weighing=2 dosing=3 4 5 6 7 8 9"),
	  GET("M26", "M26 A %w"), SET("M26 %s", "M26 A") },
	{ "piece_weight", MASS, .flags = TRANSIENT,
	  GET("PW", "PW A %m|<ENODATA>PW L"), SET(ASK_UNIT "PW %0 %u", UNIT_IS "PW A[ %m]") },
	{ "update_interval_ms", INT(1, 65535),
	  GET("UPD", "{UPD,UPA} A %w"), SET("UPD %s", "{UPD,UPA} A[ %_]") },
	{ "error",		GET("E01", "<EBUSY>E01 I|E01 %f") },
	SICS_PROTOCOL_LEVELS,
	{ "hardware_version",	GET("I3", "I3 A \"%w%*") },
	SICS_FIRMWARE_ID,
	STORED("stability_time_ms", 0, "", "", "0SW", METRO, INT(0, 65535)),

	FILTER("filter", "FT", INT(1, 1023)),
	FILTER("fine_filter", "FC", INT(0, 1)),
	EACH("filter",			"FT",	METRO,			INT(0, 1023)),
	EACH("fine_filter",		"FC",	METRO,			INT(0, 1)),
	BOTH("name",			"N",	OPTIONAL,		TEXT(8)),
	BOTH("unit",			"U",	METRO,			CHOICE(UNITS)),
	BOTH("ranges",			"R",	METRO | OPTIONAL,	INT(1, 3)),
	BOTH("capacity1",		"M1",	METRO | OPTIONAL,	DECIMAL(0, LARGEST)),
	BOTH("capacity2",		"M2",	METRO | OPTIONAL,	DECIMAL(0, LARGEST)),
	BOTH("capacity3",		"M3",	METRO | OPTIONAL,	DECIMAL(0, LARGEST)),
	BOTH("division1",		"D1",	METRO | OPTIONAL,	DECIMAL(0, LARGEST)),
	BOTH("division2",		"D2",	METRO | OPTIONAL,	DECIMAL(0, LARGEST)),
	BOTH("division3",		"D3",	METRO | OPTIONAL,	DECIMAL(0, LARGEST)),
	BOTH("stability_divisions",	"DS",	METRO,			INT(0, 255)),
	BOTH("zero_tracking",		"ZT",	METRO,			INT(0, 99)),
	BOTH("zero_range",		"ZR",	METRO,			INT(0, 100)),
	BOTH("initial_zero_range",	"OZ",	METRO,			INT(0, 50)),
	BOTH("command_timeout_s",	"CW",	0,			INT(1, 65535)),
	BOTH("tare_lock",		"LT",	0,			INT(0, 1)),
	BOTH("count_decimals",		"ACD",	0,			INT(0, 10)),
	BOTH("piece_weight_decimals",	"ACAD",	OPTIONAL,		INT(0, 10)),
	EACH("zero_point",		"ZP",	METRO | OPTIONAL,	DECIMAL(0, U32_MAX)),
	POINT("1"), POINT("2"), POINT("3"), POINT("4"),
	POINT("5"), POINT("6"), POINT("7"), POINT("8"),

	{ "input#", IO_LINES, INT(0, 1), .flags = GPIO,
	  GET("SIN,%n", "<ENODATA>RIN,%n={-1,#}%*|RIN,%n=%w") },
	INPUT("mode",		INPUT_M, "M %s", CHOICE("disabled=0 switch=1 counter=2")),
	INPUT("debounce_ms",	INPUT_D, "M %0,D %s", INT(0, 65535)),
	INPUT("glitch_us",	INPUT_G, "M %0,G %s", INT(0, 65535)),
	INPUT("function",	INPUT_F, "M %0,F %s", CHOICE("none=0 zero=1 tare=2")),
	{ "counter#", IO_LINES, INT(0, U32_MAX), .flags = IO | TRANSIENT,
	  GET("DIC,%n", "<ENODATA>RIC,%n=-1|RIC,%n=[#]%w"),
	  SET("SIC,%n=%s", "RIC,%n=[#]%s|<ENODATA>RIC,%n=-1|<EIO>RIC,%n=%*") },
	{ "counter#_clear", IO_LINES, INT(1, 1), .flags = IO,
	  SET("CIC,%n", "RIC,%n=[#]0|<ENODATA>RIC,%n=-1|<EIO>RIC,%n=%*") },
	{ "output#", IO_LINES, INT(0, 1), .flags = GPIO,
	  GET("SOT,%n=99", "ROT,%n=%w"), SET("SOT,%n=%s", "ROT,%n=%s|<EBUSY>ROT,%n=%*") },
	{ "output#_function", IO_LINES, CHOICE("none=0 ok=1 low=2 high=3"), .flags = IO,
	  GET("SOF,%n=99", "ROF,%n=%w"),
	  SET("SOF,%n=%s\nIIO", "ROF,%n=%s|<EINVAL>ROF,%n=%*\nIIO A") },
	{ }
};
