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
#define STORED(ask, is, key)								\
	GET(ask key "=?", is VALUE_IS(key)),						\
	SET(ask "SSD;" key "=%s\nIS",							\
	    is "SSD;" key "=@1[;]|<EOPNOTSUPP>SSD;" key "=@-1[;]|<EINVAL>SSD;" key "=@%*\nIS A", \
	    APPLIES)

#define EACH(file, key, kind, bits) \
	{ "platform#_" file, PLATFORMS, kind, .flags = (bits), STORED("", "", "%n" key) }
#define IN_USE(file, key, kind, bits) \
	{ file, kind, .flags = (bits) | TRANSIENT, STORED(ASK_PLATFORM, PLATFORM_IS, "%n" key) }
#define BOTH(file, key, kind, bits) EACH(file, key, ARGS(kind), bits), \
				    IN_USE(file, key, ARGS(kind), bits)
#define ARGS(...)	__VA_ARGS__

/* A calibration point: counts, load and factor. */
#define POINT(n)									\
	{ "platform#_point" n, PLATFORMS, SERSCALE_PARAM_TRIPLE, .flags = METRO | OPTIONAL, \
	  GET("%n" n "A=?\n%n" n "W=?\n%n" n "F=?",					\
	      VALUE_IS("%n" n "A") "\n" VALUE_IS("%n" n "W") "\n" VALUE_IS("%n" n "F")),	\
	  SET("SSD;%n" n "A=[%0];%n" n "W=[%1];%n" n "F=[%2]\nIS",			\
	      "SSD;%n" n "A=@1;%n" n "W=@1;%n" n "F=@1[;]|<EINVAL>SSD;%n" n "A=@%*\nIS A", APPLIES) }

#define FILTER(command)	GET(command "=?", command " A %w"), \
			SET(command "=%s", command " A %s|<EINVAL>" command " A %*")

/* An input's mode must be sent with every change, so it is read first. */
#define RIF(m, d, g, f)	"RIF,%n=M{ ,_}" m ",D{ ,_}" d ",G{ ,_}" g ",F{ ,_}" f
#define INPUT(field, change)								\
	GET("SIF,%n=99", INPUT_##field("%w")),					\
	SET("SIF,%n=99\nSIF,%n=" change "\nIIO",					\
	    RIF("%0", "%_", "%_", "%_") "\n" INPUT_##field("%s") "|<EINVAL>RIF,%n=%*\nIIO A")
#define INPUT_M(x)	RIF(x, "%_", "%_", "%_")
#define INPUT_D(x)	RIF("%_", x, "%_", "%_")
#define INPUT_G(x)	RIF("%_", "%_", x, "%_")
#define INPUT_F(x)	RIF("%_", "%_", "%_", x)

#define LARGEST		999999999

const struct serscale_param serscale_cscp_params[] = {
	{ "platform", INT(1, PLATFORMS), .flags = TRANSIENT,
	  GET("SNS", "<EBUSY>SNS I|SNS [A ]%w|S %w"), SET("SNS %s", "SNS A") },
	{ "application", CHOICE("weighing=0 counting=1 check-weighing=2 dosing=3"),
	  GET("M26", "M26 A %w"), SET("M26 %s", "M26 A") },
	{ "piece_weight", MASS, .flags = TRANSIENT,
	  GET("PW", "PW A %m|<ENODATA>PW L"), SET(ASK_UNIT "PW %0 %u", UNIT_IS "PW A[ %m]") },
	{ "update_interval_ms", INT(1, 65535),
	  GET("UPD", "{UPD,UPA} A %w"), SET("UPD %s", "{UPD,UPA} A[ %_]") },
	{ "error",		GET("E01", "<EBUSY>E01 I|E01 %f") },
	{ "protocol_levels",	GET("I1", "I1 A %f") },
	{ "hardware_version",	GET("I3", "I3 A \"%w%*") },
	{ "firmware_id",	GET("I5", "I5 A %f") },
	{ "stability_time_ms", INT(0, 65535), .flags = METRO, STORED("", "", "0SW") },

	{ "filter", INT(1, 1023), .flags = METRO | TRANSIENT, FILTER("FT") },
	{ "fine_filter", INT(0, 1), .flags = METRO | TRANSIENT, FILTER("FC") },
	EACH("filter",			"FT",	INT(0, 1023),		METRO),
	EACH("fine_filter",		"FC",	INT(0, 1),		METRO),
	BOTH("name",			"N",	TEXT(8),		OPTIONAL),
	BOTH("unit",			"U",	CHOICE("kg g mg t lb oz ct"), METRO),
	BOTH("ranges",			"R",	INT(1, 3),		METRO | OPTIONAL),
	BOTH("capacity1",		"M1",	DECIMAL(0, LARGEST),	METRO | OPTIONAL),
	BOTH("capacity2",		"M2",	DECIMAL(0, LARGEST),	METRO | OPTIONAL),
	BOTH("capacity3",		"M3",	DECIMAL(0, LARGEST),	METRO | OPTIONAL),
	BOTH("division1",		"D1",	DECIMAL(0, LARGEST),	METRO | OPTIONAL),
	BOTH("division2",		"D2",	DECIMAL(0, LARGEST),	METRO | OPTIONAL),
	BOTH("division3",		"D3",	DECIMAL(0, LARGEST),	METRO | OPTIONAL),
	BOTH("stability_divisions",	"DS",	INT(0, 255),		METRO),
	BOTH("zero_tracking",		"ZT",	INT(0, 99),		METRO),
	BOTH("zero_range",		"ZR",	INT(0, 100),		METRO),
	BOTH("initial_zero_range",	"OZ",	INT(0, 50),		METRO),
	BOTH("command_timeout_s",	"CW",	INT(1, 65535),		0),
	BOTH("tare_lock",		"LT",	INT(0, 1),		0),
	BOTH("count_decimals",		"ACD",	INT(0, 10),		0),
	BOTH("piece_weight_decimals",	"ACAD",	INT(0, 10),		OPTIONAL),
	EACH("zero_point",		"ZP",	DECIMAL(0, U32_MAX),	METRO | OPTIONAL),
	POINT("1"), POINT("2"), POINT("3"), POINT("4"),
	POINT("5"), POINT("6"), POINT("7"), POINT("8"),

	{ "input#", IO_LINES, INT(0, 1), .flags = GPIO,
	  GET("SIN,%n", "<ENODATA>RIN,%n={-1,#}%*|RIN,%n=%w") },
	{ "input#_mode", IO_LINES, CHOICE("disabled=0 switch=1 counter=2"), .flags = IO,
	  INPUT(M, "M %s") },
	{ "input#_debounce_ms", IO_LINES, INT(0, 65535), .flags = IO, INPUT(D, "M %0,D %s") },
	{ "input#_glitch_us", IO_LINES, INT(0, 65535), .flags = IO, INPUT(G, "M %0,G %s") },
	{ "input#_function", IO_LINES, CHOICE("none=0 zero=1 tare=2"), .flags = IO,
	  INPUT(F, "M %0,F %s") },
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
