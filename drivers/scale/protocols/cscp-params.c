// SPDX-License-Identifier: GPL-2.0
/* The parameters and the digital inputs and outputs of a CSCP scale. */
#include <linux/kernel.h>

#include "cscp.h"

#define PLATFORMS	4
#define IO_LINES	6
#define GPIO		(IO | SERSCALE_PARAM_GPIO | TRANSIENT)

/* What SSD stores takes effect only with IS, which takes seconds. */
#define APPLIES		(SERSCALE_CMD_SETTLES | SERSCALE_CMD_ENDS_STREAM)
#define STORED		"<EOPNOTSUPP>$key=@-...|$key=$rest"
#define SAVED		"$key=@1[;]|<EOPNOTSUPP>$key=@-1[;]|<EINVAL>$key=@...\nIS A"

/* A file for each platform. */
#define EACH(file, key, bits, ...)						\
	{ "platform#_" file, PLATFORMS, __VA_ARGS__, .flags = (bits),		\
	  GET("$index" key "=?", STORED), SET("SSD;$index" key "=$setting\nIS", SAVED, APPLIES) }

/* A file for each platform, and one for the platform in use. */
#define BOTH(file, key, bits, ...)						\
	{ "platform#_" file, PLATFORMS, __VA_ARGS__, .flags = (bits),		\
	  GET("$index" key "=?", STORED), SET("SSD;$index" key "=$setting\nIS", SAVED, APPLIES) }, \
	{ file, __VA_ARGS__, .flags = (bits) | TRANSIENT,			\
	  GET(ASK_PLATFORM "$index" key "=?", PLATFORM_IS STORED),		\
	  SET(ASK_PLATFORM "SSD;$index" key "=$setting\nIS", PLATFORM_IS SAVED, APPLIES) }

#define POINT(n)									\
	{ "platform#_point" n, PLATFORMS, SERSCALE_PARAM_TRIPLE, .flags = METRO | OPTIONAL, \
	  GET("$index" n "A=?\n$index" n "W=?\n$index" n "F=?", STORED "\n" STORED "\n" STORED), \
	  SET("SSD;$index" n "A=[$counts];$index" n "W=[$load];$index" n "F=[$factor]\nIS",	\
	      "$key=@1;$index" n "W=@1;$index" n "F=@1[;]|<EINVAL>$key=@...\nIS A", APPLIES) }

#define FILTER(name)	.flags = METRO | TRANSIENT, GET(name "=?", "$key A $result"), \
			SET(name "=$setting", "$key A $setting|<EINVAL>$key A ...")

/* One field of "M 1,D 5,G 0,F 0". The mode must be sent with every change, so it is read first. */
#define INPUT(before, after, change)							\
	.flags = IO, GET("SIF,$index=99", "RIF,$index=" before "{ ,_}$result" after),	\
	SET("SIF,$index=99\nSIF,$index=" change " $setting\nIIO",			\
	    "RIF,$index=M{ ,_}$mode,...\n"						\
	    "RIF,$index=" before "{ ,_}$setting" after "|<EINVAL>RIF,$index=...\nIIO A")

#define UNITS		"kg g mg t lb oz ct"
#define LARGEST		999999999

const struct serscale_param serscale_cscp_params[] = {
	{ "platform", INT(1, PLATFORMS), .flags = TRANSIENT,
	  GET("SNS", "<EBUSY>SNS I|SNS [A ]$result|S $result"), SET("SNS $setting", "SNS A") },
	{ "application", CHOICE("weighing=0 counting=1 check-weighing=2 dosing=3 4 5 6 7 8 9"),
	  GET("M26", "M26 A $result"), SET("M26 $setting", "M26 A") },
	{ "piece_weight", MASS, .flags = TRANSIENT,
	  GET("PW", "PW A $value $unit|<ENODATA>PW L"),
	  SET(ASK_UNIT "PW $value $unit", UNIT_IS "PW A[ $value $unit]") },
	{ "update_interval_ms", INT(1, 65535),
	  GET("UPD", "{UPD,UPA} A $result"),
	  SET("UPD $setting", "{UPD,UPA} A[ $setting]|<EINVAL>{UPD,UPA} A ...") },
	{ "error",		GET("E01", "<EBUSY>E01 I|E01 $results") },
	SICS_PROTOCOL_LEVELS,
	{ "hardware_version",	GET("I3", "I3 A \"$result...") },
	SICS_FIRMWARE_ID,
	{ "stability_time_ms", INT(0, 65535), .flags = METRO,
	  GET("0SW=?", STORED), SET("SSD;0SW=$setting\nIS", SAVED, APPLIES) },

	{ "filter", INT(1, 1023), FILTER("FT") },
	{ "fine_filter", INT(0, 1), FILTER("FC") },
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
	  GET("SIN,$index", "<ENODATA>RIN,$index={-1,#}...|RIN,$index=$result") },
	{ "input#_mode", IO_LINES, CHOICE("disabled=0 switch=1 counter=2"),
	  INPUT("M", ",...", "M") },
	{ "input#_debounce_ms", IO_LINES, INT(0, 65535),
	  INPUT("M{ ,_}$word,D", ",...", "M $mode,D") },
	{ "input#_glitch_us", IO_LINES, INT(0, 65535),
	  INPUT("M{ ,_}$word,D{ ,_}$word,G", ",...", "M $mode,G") },
	{ "input#_function", IO_LINES, CHOICE("none=0 zero=1 tare=2"),
	  INPUT("M{ ,_}$word,D{ ,_}$word,G{ ,_}$word,F", "", "M $mode,F") },
	{ "counter#", IO_LINES, INT(0, U32_MAX), .flags = IO | TRANSIENT,
	  GET("DIC,$index", "<ENODATA>RIC,$index=-1|RIC,$index=[#]$result"),
	  SET("SIC,$index=$setting",
	      "RIC,$index=[#]$setting|<ENODATA>RIC,$index=-1|<EIO>RIC,$index=...") },
	{ "counter#_clear", IO_LINES, INT(1, 1), .flags = IO,
	  SET("CIC,$index", "RIC,$index=[#]0|<ENODATA>RIC,$index=-1|<EIO>RIC,$index=...") },
	{ "output#", IO_LINES, INT(0, 1), .flags = GPIO,
	  GET("SOT,$index=99", "ROT,$index=$result"),
	  SET("SOT,$index=$setting", "ROT,$index=$setting|<EBUSY>ROT,$index=...") },
	{ "output#_function", IO_LINES, CHOICE("none=0 ok=1 low=2 high=3"), .flags = IO,
	  GET("SOF,$index=99", "ROF,$index=$result"),
	  SET("SOF,$index=$setting\nIIO", "ROF,$index=$setting|<EINVAL>ROF,$index=...\nIIO A") },
	{ }
};
