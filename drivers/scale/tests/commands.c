// SPDX-License-Identifier: GPL-2.0
/*
 * The bytes of each command, and what its replies mean. The rows follow the
 * manuals' examples and their lists of replies.
 *
 * Arguments and results are fields with '|' between them, each a key, '=' and a
 * value. The keys are 0 to 7 for the numbers, u (unit), t and T (the texts),
 * i (index), o (the table of results) and h (all that was heard).
 */
#include <linux/kernel.h>

#include "dialog.h"

struct command_case {
	const char *protocol;
	enum serscale_op op;
	const char *arguments;
	const char *dialog;
	const char *results;
	int status;
	const char *mode;
	const struct serscale_format *format;
};

static const struct serscale_format capacity_30_lb = { "", -1, { { 30, 0 }, "lb" } };
static const struct serscale_format capacity_15_kg = { "", 2, { { 15000, 3 }, "kg" } };

#define CSCP_IN_GRAMS	">SNS\n<SNS 1\n>1U=?\n<1U=g\n"
#define RADWAG_IN_KG	">OT\n<OT        0.000 kg{20}\n"
#define EASY_POINTS	">{11}\n<{02}002542\r\n>{12}\n<{02}202542\r\n"
#define SENSORS		">SENSL\n<SENSL B 0 T EnvTemp 22.00 {b0}C\n"	\
			"<SENSL B 1 H EnvHumi 50.00 %\n"		\
			"<SENSL B 2 P EnvPres 106545.00 Pa\n"		\
			"<SENSL A 3 P EnvPres 256512.00 Pa\n"
#define LOADALL		">LOADALL\n<MODE:1\n<FULL:30.000\n<MID:15.000\n<DECI:3\n<DIV:0\n<DIV2:0"

static const struct command_case command_cases[] = {
	{ "cscp", OP(POLL_STABLE), "", ">S\n<S S     100.00 g", "h=100.00 g stable", 0, "net" },
	{ "cscp", OP(POLL_STABLE), "", ">S\n<S I", "", -EBUSY, "net" },
	{ "cscp", OP(POLL_STABLE), "", ">SX\n<SX D 5.0 g 5.0 g 0.0 g\n<SX S 6.0 g 6.0 g 0.0 g" },
	{ "cscp", OP(POLL), "", ">SI\n<SI +", "h=- - overload", 0, "net" },
	{ "cscp", OP(POLL), "", ">SXI\n<SXI I", "", -EBUSY },
	{ "cscp", OP(POLL), "", ">SXI\n<ES", "", -EOPNOTSUPP },
	{ "cscp", OP(POLL), "", ">SIX1\n<SIX1 I", "", -EBUSY, "status" },
	{ "cscp", OP(POLL), "", ">PCSX\n<PCSX I", "", -EBUSY, "count" },
	{ "cscp", OP(POLL), "", ">CWX\n<CWX I", "", -EBUSY, "check" },
	{ "cscp", OP(STREAM), "0=100", ">SIR\n<S S 100.00 g", "h=100.00 g stable", 0, "net" },
	{ "cscp", OP(STREAM), "0=50|1=50", ">UPD 50\n<UPA A 50\n>SXIR\n<SX S 0.0 g 0.0 g 0.0 g" },
	{ "cscp", OP(STREAM_STOP), "", ">C\n<C A" },
	{ "cscp", OP(IDENTIFY), "", ">1D1=?\n<1D1=0.1" },
	{ "cscp", OP(CANCEL), "", ">@\n<I4 A \"N7W2KL\"" },
	{ "cscp", OP(RESET), "", ">RST\n<I4 A \"N7W2KL\"" },
	{ "cscp", OP(ADC), "", ">ADC\n<ADC A 866585", "0=866585" },
	{ "cscp", OP(DISPLAY_TEXT), "t=Text", ">D \"Text\"\n<D A" },
	{ "cscp", OP(DISPLAY_TEXT), "t=Text", ">D \"Text\"\n<D L", "", -EINVAL },
	{ "cscp", OP(DISPLAY_WEIGHT), "", ">DW\n<DW I", "", -EBUSY },
	{ "cscp", OP(LIST_COMMANDS), "", ">I0\n<I0 B 0 \"I1\"\n<I0 B 0 \"I2\"", "o=I1\nI2\n",
	  UNANSWERED },
	{ "cscp", OP(MODEL), "", ">I2\n<I2 A \"CS-NEUTRON 1000.0 g\"", "o=CS-NEUTRON" },
	{ "cscp", OP(CAPACITY), "", ">I2\n<I2 A \"CS-NEUTRON 1000.0 g\"", "0=1000.0|u=g" },
	{ "cscp", OP(FIRMWARE_VERSION), "", ">I3\n<I3 A \"1 1.0.0 1.0.0\"", "o=1.0.0\n" },
	{ "cscp", OP(FIRMWARE_VERSION), "", ">I3\n<I3 A \"2 3.4.5 6.7.8\"", "o=3.4.5\n" },
	{ "cscp", OP(SERIAL_NUMBER), "", ">I4\n<I4 A \"ABC2KL \"", "o=ABC2KL\n" },
	{ "cscp", OP(SERIAL_NUMBER), "", ">I4\n<I4 I", "", -EBUSY },
	{ "cscp", OP(TARE), "", ">T\n<T S     100.00 g", "0=100.00|u=g" },
	{ "cscp", OP(TARE), "", ">T\n<T S    1152.05 kg", "0=1152.05|u=kg" },
	{ "cscp", OP(TARE), "", ">T\n<T I", "", -EBUSY },
	{ "cscp", OP(TARE), "", ">T\n<T +", "", -ERANGE },
	{ "cscp", OP(TARE), "", ">T\n<T -", "", -ERANGE },
	{ "cscp", OP(GET_TARE), "", ">TA\n<T A     100.00 g", "0=100.00|u=g" },
	{ "cscp", OP(PRESET_TARE), "0=100|u=g", CSCP_IN_GRAMS ">TA 100 g\n<TA A     100.00 g",
	  "0=100.00|u=g" },
	{ "cscp", OP(PRESET_TARE), "0=150.11|u=g", CSCP_IN_GRAMS ">TA 150.11 g\n<T A     150.11 g",
	  "0=150.11|u=g" },
	{ "cscp", OP(PRESET_TARE), "0=0.15075|u=kg",
	  ">SNS\n<S 2\n>2U=?\n<2U=g\n>TA 150.75 g\n<T A 151 g", "0=151|u=g" },
	{ "cscp", OP(PRESET_TARE), "0=1|u=g", CSCP_IN_GRAMS ">TA 1 g\n<T L", "", -EINVAL },
	{ "cscp", OP(CLEAR_TARE), "", ">TAC\n<TAC A" },
	{ "cscp", OP(TARE_IMMEDIATE), "", ">TI\n<T S 100.00 g", "0=100.00|u=g" },
	{ "cscp", OP(TARE_IMMEDIATE), "", ">TI\n<T D 1152.05 kg", "0=1152.05|u=kg" },
	{ "cscp", OP(TARE_IMMEDIATE), "", ">TI\n<T +", "", -ERANGE },
	{ "cscp", OP(BRIDGE), "", ">QASI1\n<QASI1 1 1 3 0.0 0.0 0.0 0.002 8517221 0.5989 g",
	  "0=0.5989" },
	{ "cscp", OP(BRIDGE), "",
	  ">QASI1\n<QASI1 1 1 3 1000.00 100.00 900.00 999.9999 8698107 1.4411 g", "0=1.4411" },
	{ "cscp", OP(BRIDGE), "", ">QASI1\n<QASI 1 1 1 S 7.0 7.0 0.0 7.001 8520000 0.6021 g",
	  "0=0.6021" },
	{ "cscp", OP(LIST_PARAMETERS), "", ">RSD\n<RSD;1D1=0.1;1D2=;1M1=1000;1U=g;",
	  "o=1D1\t0.1\n1D2\t\n1M1\t1000\n1U\tg\n" },
	{ "cscp", OP(LIST_CALIBRATION), "i=1", ">GCAL=1\n<GCAL=1ZP=8517075, 11W=500",
	  "o=1ZP\t8517075\n11W\t500\n" },
	{ "cscp", OP(CALIBRATE_POINT), "0=0|6=0",
	  CSCP_IN_GRAMS ">CAL=0,0\n<CAL=@S,1,0,0,0.00,0,0\n<CAL=@C,1,1,0,0.00,8517076.76,0\n"
	  "<CAL=@C,1,2,0,0.00,8517075.26,0\n<CAL=@F,1,2,0,0.00,8517075.98,0", "6=8517075.98|7=0" },
	{ "cscp", OP(CALIBRATE_POINT), "0=500|u=g|6=1",
	  CSCP_IN_GRAMS ">CAL=1,500\n<CAL=@S,1,0,1,500.00,0,0\n<CAL=@C,1,1,1,500.00,8607489.80,0\n"
	  "<CAL=@F,1,2,1,500.00,8607487.56,180.82401", "6=8607487.56|7=180.82401" },
	{ "cscp", OP(CALIBRATE_POINT), "0=2|u=kg|5=0|6=2",
	  CSCP_IN_GRAMS ">CAL=2,2000,0\n<CAL=@E,1,1,2,2000.00,0,0", "", -EIO },
	{ "cscp", OP(CALIBRATE_POINT), "0=5|u=g|6=1",
	  CSCP_IN_GRAMS ">CAL=1,5\n<CAL=@E,1,10,1,5.00,0,0", "", -EAGAIN },
	{ "cscp", OP(CALIBRATE_DELETE), "6=3", ">DCAL=3\n<DCAL=E", "", -EINVAL },
	{ "cscp", OP(CALIBRATE_DELETE_ALL), "", ">DCAL=99\n<DCAL=A" },
	{ "cscp", OP(LIST_APPLICATIONS), "",
	  ">M25\n<M25 B 0 \"Weighing\"\n<M25 B 2 \"Check weighing\"",
	  "o=0\tWeighing\n2\tCheck weighing\n", UNANSWERED },
	{ "cscp", OP(GET_CHECK), "",
	  ">PMI\n<PMI W ABS g 10.00 20.00 T 0.0 NO \"3185\" NA \"Screw M5, inox metric\"",
	  "0=-|1=10.00|2=20.00|3=0.0|4=-|5=0|6=0|u=g|t=3185|T=Screw M5, inox metric" },
	{ "cscp", OP(GET_CHECK), "", ">PMI\n<PMI C REL g 100.0 0.0 2.0 T 115.3 A 0.500000",
	  "0=100.0|1=0.0|2=2.0|3=115.3|4=0.500000|5=1|6=1|u=g|t=|T=" },
	{ "cscp", OP(GET_CHECK), "", ">PMI\n<PMC W PER kg 8 1.5 2", "0=8|1=1.5|2=2|5=2|6=0|u=kg" },
	{ "cscp", OP(GET_CHECK), "", ">PMI\n<PMC I", "", -EBUSY },
	{ "cscp", OP(REFERENCE), "0=100000", ">REF 100000\n<REF A 0.004997 g", "0=0.004997|u=g" },
	{ "cscp", OP(PIECES), "", ">PCS\n<PCS S 189", "0=189" },
	{ "cscp", OP(PIECES), "", ">PCS\n<PCS + 0", "", -ERANGE },
	{ "cscp", OP(COUNT_LIMITS), "1=10|2=11", ">PMC ABS 10 11\n<PMC A" },
	{ "cscp", OP(COUNT_RELATIVE), "0=10|1=0|2=1|3=0.513|4=0.003|u=kg",
	  ">PMC REL 10 0 1 U kg A 0.003 T 0.513\n<PMC A" },
	{ "cscp", OP(CHECK_PERCENT), "0=16.3|1=10.2|2=10.9|u=lb",
	  ">PMW PER 16.3 10.2 10.9 lb\n<PMW A" },
	{ "cscp", OP(CHECK_LIMITS), "1=10.2|2=10.4|u=kg", ">PMW ABS 10.2 10.4 kg\n<PMW A" },
	{ "cscp", OP(CHECK_RELATIVE), "0=100|1=4.1|2=4.5|u=kg", ">PMW REL 100 4.1 4.5 kg\n<PMW A" },
	{ "cscp", OP(CHECK_PERCENT), "0=100|1=1.1|2=2|u=kg", ">PMW PER 100 1.1 2 kg\n<PMW A" },
	{ "cscp", OP(CHECK_LIMITS), "1=1|2=2|3=0.5|u=g|t=7|T=a, b",
	  ">PMW ABS 1 2 g T 0.5 NO \"7\" NA \"a, b\"\n<PMW L", "", -EINVAL },

	{ "kcp", OP(IDENTIFY), "", ">U\n<U A g" },
	{ "kcp", OP(IDENTIFY), "", ">U\n<ES", "", -EOPNOTSUPP },
	{ "kcp", OP(POLL), "", ">SI\n<S D     129.07 g", "h=129.07 g motion" },
	{ "kcp", OP(POLL_STABLE), "", ">S\n<S S     100.00 g", "h=100.00 g stable" },
	{ "kcp", OP(STREAM), "0=100", ">SIR 100\n<S D     129.08 g", "h=129.08 g motion" },
	{ "kcp", OP(STREAM), "2=10.00|u=g", ">SR 10.00 g\n<S S     100.00 g", "", 0, "on-change" },
	{ "kcp", OP(STREAM), "", ">SR", "", UNANSWERED, "on-change" },
	{ "kcp", OP(STREAM), "", ">ETLS 1\n<ETLS A", "", 0, "status" },
	{ "kcp", OP(STREAM_STOP), "", ">ETLS 0\n<ETLS A", "", 0, "status" },
	{ "kcp", OP(STREAM_STOP), "", ">SI\n<S S 1.0 g" },
	{ "kcp", OP(CANCEL), "", ">@\n<I4 A \"B021002593\"" },
	{ "kcp", OP(LIST_COMMANDS), "",
	  ">I0\n<I0 B 0 \"I0\"\n<I0 B 0 \"@\"\n<I0 B 1 \"D\"\n<I0 A 3 \"SM4\"",
	  "o=I0\n@\nD\nSM4\n" },
	{ "kcp", OP(LIST_CATEGORIES), "",
	  ">KCPC\n<KCPC B \"Device\"\n<KCPC B \"Counting\"\n<KCPC A \"Weighing Basic\"",
	  "o=Device\nCounting\nWeighing Basic\n" },
	{ "kcp", OP(MODEL), "", ">I2\n<I2 A \"GAT 6K-4 6000.00 g\"", "o=GAT 6K-4" },
	{ "kcp", OP(CAPACITY), "", ">I2\n<I2 A \"GAT 6K-4 6000.00 g\"", "0=6000.00|u=g" },
	{ "kcp", OP(FIRMWARE_VERSION), "", ">I3\n<I3 A \"4.10\"", "o=4.10\n" },
	{ "kcp", OP(FIRMWARE_VERSION), "", ">I3\n<I3 A \"4.10 10.142\"", "o=4.10 10.142\n" },
	{ "kcp", OP(FIRMWARE_VERSION), "", ">I3\n<I3 A \"4.10 10.142\" \"2.141\"",
	  "o=4.10 10.142\t2.141\n" },
	{ "kcp", OP(SERIAL_NUMBER), "", ">I4\n<I4 A \"WX1712345\"", "o=WX1712345\n" },
	{ "kcp", OP(SERIAL_NUMBER), "", ">I4\n<I4 A \"N/A\"", "", -EOPNOTSUPP },
	{ "kcp", OP(DISPLAY_TEXT), "t=HELLO", ">D \"HELLO\"\n<D A" },
	{ "kcp", OP(DISPLAY_TEXT), "t= ", ">D \" \"\n<D A" },
	{ "kcp", OP(DISPLAY_WEIGHT), "", ">DW\n<DW A" },
	{ "kcp", OP(TARE), "", ">T\n<T S     100.00 g", "0=100.00|u=g" },
	{ "kcp", OP(TARE), "", ">T\n<T A", "0=-" },
	{ "kcp", OP(TARE_IMMEDIATE), "", ">TI\n<TI D     117.57 g", "0=117.57|u=g" },
	{ "kcp", OP(TARE_IMMEDIATE), "", ">TI\n<TI L", "", -EPERM },
	{ "kcp", OP(TARE_OR_ZERO), "", ">TZ\n<TZ A Z", "0=-" },
	{ "kcp", OP(TARE_OR_ZERO), "", ">TZ\n<TA A T     100.00 g", "0=100.00|u=g" },
	{ "kcp", OP(TARE_OR_ZERO), "", ">TZ\n<TZ -", "", -ERANGE },
	{ "kcp", OP(ZERO), "", ">Z\n<Z A" },
	{ "kcp", OP(ZERO), "", ">Z\n<Z I", "", -EBUSY },
	{ "kcp", OP(ZERO), "", ">Z\n<Z -", "", -ERANGE },
	{ "kcp", OP(ZERO_IMMEDIATE), "", ">ZI\n<ZI D" },
	{ "kcp", OP(PRESET_TARE), "0=100.00|u=g", ">TA 100.00 g\n<TA A     100.00 g", "0=100.00" },
	{ "kcp", OP(PRESET_EXACT_TARE), "0=100.123|u=g", ">TAI 100.123 g\n<TAI A 100.123 g",
	  "0=100.123|u=g" },
	{ "kcp", OP(GET_EXACT_TARE), "", ">TAI\n<TAI A 100.123 g", "0=100.123|u=g" },
	{ "kcp", OP(CLEAR_TARE), "", ">TAC\n<TAC A" },
	{ "kcp", OP(LIST_RANGES), "", ">IBRL\n<IBRL B 0 3 kg 1 g\n<IBRL A 1 6 kg 2 g",
	  "o=0\t3\tkg\t1\tg\n1\t6\tkg\t2\tg\n" },
	{ "kcp", OP(CALIBRATE_INTERNAL), "", ">C3\n<C3 B\n<C3 A" },
	{ "kcp", OP(CALIBRATE_INTERNAL), "", ">C3\n<C3 B\n<C3 I", "", -EBUSY },
	{ "kcp", OP(CALIBRATE_INTERNAL), "", ">C3\n<C3 L", "", -EOPNOTSUPP },
	{ "kcp", OP(LIST_ADJUSTMENT_LOADS), "", ">I54\n<I54 A 1000.0 3000.0 750.0 g",
	  "o=1000.0\t3000.0\t750.0\tg\n" },
	{ "kcp", OP(LIST_SENSORS), "",
	  ">SENSL\n<SENSL B 0 T EnvTemp 22.00 {b0}C\n<SENSL A 1 H EnvHumi 50.00 %",
	  "o=0\tT\tEnvTemp\t22.00\t?C\n1\tH\tEnvHumi\t50.00\t%\n" },
	{ "kcp", OP(LIST_SENSOR_INFO), "i=1",
	  ">SENSI 1\n<SENSI B 1 max 1000 N\n<SENSI B 1 min 10 N\n<SENSI A 1 d 0.1 N",
	  "o=max\t1000\tN\nmin\t10\tN\nd\t0.1\tN\n" },
	{ "kcp", OP(TEMPERATURE), "", SENSORS ">SENSQ 0\n<SENSQ A 22.00 {b0}C", "0=22.00" },
	{ "kcp", OP(TEMPERATURE), "", SENSORS ">SENSQ 0\n<SENSQ A -4.5 {c2 b0}C", "0=-4.5" },
	{ "kcp", OP(TEMPERATURE), "", SENSORS ">SENSQ 0\n<SENSQ A 71.6 {b0}F", "", -ENODATA },
	{ "kcp", OP(HUMIDITY), "", SENSORS ">SENSQ 1\n<SENSQ A 50.00 %", "0=50.00" },
	{ "kcp", OP(HUMIDITY), "", ">SENSL\n<SENSL A 0 T EnvTemp 22.00 C", "", -ENODATA },
	{ "kcp", OP(PRESSURE), "", SENSORS ">SENSQ 2\n<SENSQ A 106545.00 Pa", "0=106.54500" },
	{ "kcp", OP(PRESSURE), "", SENSORS ">SENSQ 2\n<SENSQ A 1013.2 hPa", "0=101.32" },
	{ "kcp", OP(SENSORS_START), "t=0,1,5|0=10",
	  ">SENSQR 0,1,5 10\n<SENSQR B 22.10 252.26 -53.51" },
	{ "kcp", OP(SENSORS_STOP), "",
	  ">SENSQR\n<SENSQR B 22.21 251.31 -53.52\n<SENSQR A 25.81 249.89 -53.55" },
	{ "kcp", OP(AXIS_MOVE_BY), "t=X|0=100", ">AXISMOVE X BY 100\n<AXISMOVE B X" },
	{ "kcp", OP(AXIS_MOVE_TO), "t=X|0=-2.5|1=20", ">AXISMOVE X TO -2.5 20\n<AXISMOVE I", "",
	  -EBUSY },
	{ "kcp", OP(AXIS_MOVE_BY), "t=X|0=1", ">AXISMOVE X BY 1\n<AXISMOVE A Y", "", UNANSWERED },
	{ "kcp", OP(LIST_AXES), "",
	  ">AXISLIST\n<AXISLIST B X LIN SpindleZ 51 mm\n<AXISLIST A Y LIN TableX 151.3 mm",
	  "o=X\tLIN\tSpindleZ\t51\tmm\nY\tLIN\tTableX\t151.3\tmm\n" },
	{ "kcp", OP(AXIS_HOME), "t=X", ">AXISHOME X\n<AXISHOME B X" },
	{ "kcp", OP(AXIS_HOME), "t=Y", ">AXISHOME Y\n<AXISHOME A Y" },
	{ "kcp", OP(AXIS_GET_POSITION), "t=X", ">AXISPOS X\n<AXISPOS A X 13.22", "0=13.22" },
	{ "kcp", OP(AXIS_SET_SPEED), "t=X|0=2", ">AXISSPEED X 2\n<AXISSPEED A" },
	{ "kcp", OP(AXIS_GET_SPEED), "t=X", ">AXISSPEED X\n<AXISSPEED A X 2", "0=2" },
	{ "kcp", OP(AXIS_SET_RAMP), "t=X|0=2", ">AXISRAMP X 2\n<AXISRAMP A" },
	{ "kcp", OP(AXIS_GET_RAMP), "t=X", ">AXISRAMP X\n<AXISRAMP A X 2", "0=2" },
	{ "kcp", OP(AXIS_SET_RATE), "t=X|0=2", ">AXISPOSRATE X 2\n<AXISPOSRATE A" },
	{ "kcp", OP(AXIS_GET_RATE), "t=X", ">AXISPOSRATE X\n<AXISPOSRATE A X 2", "0=2" },
	{ "kcp", OP(AXIS_SET_RATE), "t=X|0=0", ">AXISPOSRATE X 0\n<AXISPOSRATE A X 0" },
	{ "kcp", OP(LIST_MEMORY), "",
	  ">SMEM\n<SMEM A START\n<Number Date Time Mode Indication\n"
	  "<     1 2016-01-13 12:34:56 T     12.3456 N\n"
	  "<     3 2016-03-31 12:39:41 P-   -1234.56 N\n<SMEM A END",
	  "o=Number\tDate\tTime\tMode\tIndication\n1\t2016-01-13\t12:34:56\tT\t12.3456\tN\n"
	  "3\t2016-03-31\t12:39:41\tP-\t-1234.56\tN\n" },

	{ "sics", OP(STREAM), "", ">SIR\n<S D 1.0 g" },
	{ "sics", OP(MODEL), "", ">I2\n<I2 A \"XR 20 Bench 2100.0 g\"", "o=XR 20 Bench" },
	{ "sics", OP(CAPACITY), "", ">I2\n<I2 A \"XR 20 Bench 2100.0 g\"", "0=2100.0|u=g" },
	{ "sics", OP(MODEL), "", ">I2\n<I2 A \"XR 20 Bench\"", "o=XR 20 Bench\n" },
	{ "sics", OP(CAPACITY), "", ">I2\n<I2 A \"XR 20 Bench\"", "", -ENODATA },
	{ "sics", OP(MODEL), "", ">I2\n<I2 A \"A{e9}2J\tB\"", "o=A?2J?B\n" },
	/* Neither a greeting nor a refusal of a weight answers a tare. */
	{ "sics", OP(TARE), "", ">T\n<I4 A \"1\"\n<S I\n<T S 5.0 g", "0=5.0|u=g" },
	{ "sics", OP(TARE), "", ">T\n<ET", "", -EIO },

	{ "radwag", OP(ZERO), "", ">Z\n<Z A\n<Z D" },
	{ "radwag", OP(ZERO), "", ">Z\n<Z A\n<Z ^", "", -ERANGE },
	{ "radwag", OP(ZERO), "", ">Z\n<Z A\n<Z E", "", -EAGAIN },
	{ "radwag", OP(ZERO), "", ">Z\n<Z I", "", -EBUSY },
	{ "radwag", OP(TARE), "", ">T\n<T A\n<T D" },
	{ "radwag", OP(TARE), "", ">T\n<T A\n<T v", "", -ERANGE },
	{ "radwag", OP(TARE), "", ">T\n<T A", "", UNANSWERED },
	{ "radwag", OP(GET_TARE), "", ">OT\n<OT ?      0.125 kg ", "0=0.125|u=kg" },
	{ "radwag", OP(PRESET_TARE), "0=250|u=g",
	  RADWAG_IN_KG ">UT 0.25\n<UT OK\n>OT\n<OT        0.250 kg ", "0=0.250|u=kg" },
	{ "radwag", OP(CLEAR_TARE), "", ">UT 0\n<UT OK" },
	{ "radwag", OP(POLL_STABLE), "", ">S\n<S A\n<S    -      8.5 g  ", "h=-8.5 g stable" },
	{ "radwag", OP(POLL_STABLE), "", ">S\n<S A\n<S E", "", -EAGAIN },
	{ "radwag", OP(POLL), "", ">SI\n<SI ?       18.5 kg ", "h=18.5 kg motion" },
	{ "radwag", OP(POLL), "", ">SI\n<SI I", "", -EBUSY },
	{ "radwag", OP(POLL_PLATFORMS), "", ">SIA\n<P1 ?      118.5 g  ;P2         36.2 kg ",
	  "h=118.5 g motion platform=1 | 36.2 kg stable platform=2" },
	{ "radwag", OP(POLL_STABLE), "", ">SU\n<SU A\n<SU   -  172.135 N  ", "", 0, "displayed" },
	{ "radwag", OP(POLL), "", ">SUI\n<SUI? -   58.237 kg ", "", 0, "displayed" },
	{ "radwag", OP(STREAM), "", ">C1\n<C1 A" },
	{ "radwag", OP(STREAM_STOP), "", ">C0\n<C0 A" },
	{ "radwag", OP(STREAM), "", ">CU1\n<CU1 I", "", -EBUSY, "displayed" },
	{ "radwag", OP(STREAM_STOP), "", ">CU0\n<CU0 A", "", 0, "displayed" },
	{ "radwag", OP(CHECK_LIMITS), "1=900|2=1100|u=g",
	  RADWAG_IN_KG ">DH 0.9\n<DH OK\n>UH 1.1\n<UH OK" },
	{ "radwag", OP(CHECK_LIMITS), "1=1|2=2|u=kg", RADWAG_IN_KG ">DH 1\n<ES", "", -EINVAL },
	{ "radwag", OP(CHECK_LIMITS), "1=1|2=2|3=0.1|u=kg", "", "", -EOPNOTSUPP },
	{ "radwag", OP(GET_CHECK), "", ">ODH\n<DH     0.900 kg{20 20}\n>OUH\n<UH     1.100 kg  ",
	  "1=0.900|2=1.100|u=kg" },
	{ "radwag", OP(SERIAL_NUMBER), "", ">NB\n<NB A \"123456\"", "o=123456\n" },
	{ "radwag", OP(PRINT), "", ">SS", "", UNANSWERED },
	{ "radwag", OP(BEEP), "0=350", ">BP 350\n<BP OK" },
	{ "radwag", OP(LIST_APPLICATIONS), "", ">OMI\n<OMI\n<1 Weighing\n<2 Parts Counting\n<OK",
	  "o=1\tWeighing\n2\tParts Counting\n" },
	{ "radwag", OP(LIST_UNITS), "", ">UI\n<UI \"kg,N,lb,u1,u2\" OK", "o=kg\nN\nlb\nu1\nu2\n" },
	{ "radwag", OP(NEXT_UNIT), "", ">US next\n<US next OK\n>UG\n<UG lb OK", "u=lb" },
	{ "radwag", OP(MODEL), "", ">BN\n<BN A \"HX7\"", "o=HX7\n" },
	{ "radwag", OP(CAPACITY), "", RADWAG_IN_KG ">FS\n<FS A \"3.000\"", "0=3.000|u=kg" },
	{ "radwag", OP(FIRMWARE_VERSION), "", ">RV\n<RV A \"1.0.0\"", "o=1.0.0\n" },
	{ "radwag", OP(LOGIN), "t=Ann|T=Pw 1", ">LOGIN Ann,Pw 1\n<LOGIN OK" },
	{ "radwag", OP(LOGIN), "t=Ann|T=x", ">LOGIN Ann,x\n<LOGIN E", "", -EPERM },
	{ "radwag", OP(LOGOUT), "", ">LOGOUT\n<LOGOUT OK" },
	{ "radwag", OP(LIST_COMMANDS), "", ">PC\n<PC A \"Z,T,OD1, OD2,PC\"",
	  "o=Z\nT\nOD1\nOD2\nPC\n" },
	{ "radwag", OP(LIST_COMMANDS), "", ">PC\n<PC A \",Z,T\"", "o=Z\nT\n" },

	{ "toledo", OP(POLL), "", ">W\n<{02}02130\r", "h=21.30 lb stable", 0, NULL, &rig_lb_2 },
	{ "toledo", OP(TARE), "", ">T", "", UNANSWERED },
	{ "toledo", OP(CLEAR_TARE), "", ">C", "", UNANSWERED },
	{ "toledo", OP(ZERO), "", ">Z", "", UNANSWERED },

	{ "nci", OP(POLL), "", ">W\r\n<{0a}021.30LB{0d 0a}S00{0d 03}", "h=21.30 lb stable" },
	{ "nci", OP(POLL), "", ">W\r\n<{0a}?{0d 03}", "", -EOPNOTSUPP },
	/* This status does not say that anything was zeroed. */
	{ "nci", OP(ZERO), "", ">Z\r\n<{0a}S00{0d 03}", "", UNANSWERED },

	{ "tec", OP(POLL), "", ">{05}\n<{06}\n>{12}\n<{02}E25005{77 03}\n>{06}",
	  "h=250.05 lb stable" },
	{ "tec", OP(POLL), "", ">{05}\n<{07}", "h=- - motion" },
	{ "tec", OP(POLL), "", ">{05}\n<{15}", "", -EBUSY },
	{ "ecr0", OP(POLL), "", ">{05}\n<{06}\n>{12}\n<{02}E01234{71 03}", "h=12.34 lb" },

	/* (22130 - 2542) / (202542 - 2542) * 30 lb is 2.9382 lb. */
	{ "easy", OP(POLL), "", EASY_POINTS ">R\n<{02}022130\r", "h=2.938 lb computed adc=22130",
	  0, NULL, &capacity_30_lb },
	{ "easy", OP(POLL), "", EASY_POINTS ">R\n<{02}022130\r", "h=1.47 kg computed adc=22130",
	  0, NULL, &capacity_15_kg },
	{ "easy", OP(POLL), "", EASY_POINTS ">R\n<{02}002532\r", "h=-0.002 lb computed adc=2532",
	  0, NULL, &capacity_30_lb },
	{ "easy", OP(POLL), "", EASY_POINTS ">R\n<{02}202542\r", "h=30.000 lb computed adc=202542",
	  0, NULL, &capacity_30_lb },
	{ "easy", OP(POLL), "", EASY_POINTS ">R\n<{02}250000\r", "h=- - overload adc=250000",
	  0, NULL, &capacity_30_lb },
	{ "easy", OP(POLL), "", EASY_POINTS ">R\n<{02}022130\r", "h=- - needs-format adc=22130" },
	{ "easy", OP(POLL), "", ">{11}\n<{02}002542\r\n>{12}\n<{02}002542\r\n>R\n<{02}022130\r",
	  "h=- - error adc=22130", 0, NULL, &capacity_30_lb },
	{ "easy", OP(ADC), "", ">R\n<{02}022130\r", "0=22130|h=" },

	{ "cas-passive", OP(POLL), "", ">{05}\n<{06}\n>{11}\n<{01 02}S 02.735kg{62 03 04}",
	  "h=2.735 kg stable" },
	{ "cas-passive", OP(POLL), "", ">{05}\n<{15}", "", -EBUSY },
	{ "cas-passive", OP(TARE), "", ">{3c 54 4b 3e 09}", "", UNANSWERED },
	{ "cas-active", OP(ZERO), "", ">{3c 5a 4b 3e 09}", "", UNANSWERED },

	{ "tscale-con1", OP(ZERO), "", ">ZERO\n<RET:OK" },
	{ "tscale-con1", OP(TARE), "", ">TARE\n<RET:NG", "", -ERANGE },
	{ "tscale-con1", OP(PAUSE), "", ">PAUSE", "", UNANSWERED },
	{ "tscale-con1", OP(RESUME), "", ">RESUME", "", UNANSWERED },
	{ "tscale-con1", OP(CAPACITY), "", LOADALL, "0=30.000|u=kg", 0, NULL, &rig_kg },
	{ "tscale-con1", OP(CAPACITY), "", LOADALL, "", -ENODATA },
	{ "tscale-con1", OP(LIST_PARAMETERS), "", LOADALL,
	  "o=MODE\t1\nFULL\t30.000\nMID\t15.000\nDECI\t3\nDIV\t0\nDIV2\t0\n", UNANSWERED },
	{ "tscale-con1", OP(CALIBRATE_ZERO), "", ">CALZ\n<RET:OK" },
	{ "tscale-con1", OP(CALIBRATE_SPAN), "0=10000|u=g", ">CALL 10\n<RET:OK", "", 0, NULL,
	  &rig_kg },
	{ "tscale-con1", OP(CALIBRATE_SPAN), "0=10|u=kg", "", "", -ENODATA },

	{ "tscale-ask", OP(POLL), "", ">W\n<ST,NT,+  6.284kg", "h=6.284 kg stable net" },
	{ "tscale-ask", OP(TARE), "", ">TARE", "", UNANSWERED },
	{ "tscale-ask", OP(ZERO), "", ">ZERO\n<RET:OK" },

	{ "tscale-con2", OP(ZERO), "", ">{a8 ff 80 03 01 00 01 9c}\n<{a8 fe 00 03 00 40 0d}" },
	{ "tscale-con2", OP(ZERO), "", ">{a8 ff 80 03 01 00 01 9c}\n<{a8 fe c0 03 01 00 c5 51}", "",
	  -ERANGE },
	{ "tscale-con2", OP(ZERO), "", ">{a8 ff 80 03 01 00 01 9c}\n<{a8 fe c0 03 01 01 d5 70}", "",
	  -EAGAIN },
	{ "tscale-con2", OP(ZERO), "", ">{a8 ff 80 03 01 00 01 9c}\n<{a8 fe 00 04 00 d9 9a}", "",
	  UNANSWERED },
	{ "tscale-con2", OP(TARE), "",
	  ">{a8 ff 80 04 01 00 84 0c}\n<{a8 fe 00 04 07}123.456{62 84}" },
	/* The scale asks for a command again. */
	{ "tscale-con2", OP(CALIBRATE_ZERO), "",
	  ">{a8 ff 80 39 01 00 03 f8}\n<{a8 fe 80 ff 00 2d fb}\n"
	  ">{a8 ff 80 39 01 00 03 f8}\n<{a8 fe 00 39 00 aa 53}" },
	{ "tscale-con2", OP(CALIBRATE_CORRECT), "",
	  ">{a8 ff 80 3f 01 00 b1 58}\n<{a8 fe 80 ff 00 2d fb}\n"
	  ">{a8 ff 80 3f 01 00 b1 58}\n<{a8 fe 80 ff 00 2d fb}\n"
	  ">{a8 ff 80 3f 01 00 b1 58}\n<{a8 fe 80 ff 00 2d fb}", "", -EIO },
	{ "tscale-con2", OP(CALIBRATE_SPAN), "0=10000|u=g",
	  ">{a8 ff 80 3a 07}010.000{02 2c}\n<{a8 fe 00 3a 00 ff 00}" },
	{ "tscale-con2", OP(CALIBRATE_SPAN), "0=10.000001|u=kg", "", "", -EINVAL },
	{ "tscale-con2", OP(ADC), "", ">{a8 ff 80 40 01 00 45 61}\n<{a8 fe 00 40 06}123456{f4 0e}",
	  "0=123456" },
	{ "tscale-con2", OP(FIRMWARE_UPDATE), "",
	  ">{a8 ff 80 42 00 33 1e}\n<{a8 fe c0 42 00 58 07}",
	  "", -EPERM },

	/* Text that would end its field, or start another command, is never sent. */
	{ "sics", OP(DISPLAY_TEXT), "t=a\r\nZ", "", "", -EINVAL },
	{ "sics", OP(DISPLAY_TEXT), "t=a\nZ", "", "", -EINVAL },
	{ "sics", OP(DISPLAY_TEXT), "t=a\" Z", "", "", -EINVAL },
	{ "sics", OP(DISPLAY_TEXT), "t=a\\", "", "", -EINVAL },
	{ "sics", OP(DISPLAY_TEXT), "t=a\x8dZ", "", "", -EINVAL },
	{ "sics", OP(DISPLAY_TEXT), "t=5%0 [;]", ">D \"5%0 [;]\"\n<D A" },
	{ "cscp", OP(CHECK_LIMITS), "1=1|2=2|u=g|T=a\" T 9", "", "", -EINVAL },
	{ "radwag", OP(LOGIN), "t=a,b|T=c", "", "", -EINVAL },
	{ "radwag", OP(LOGIN), "t=a|T=c\rT", "", "", -EINVAL },
	{ "kcp", OP(AXIS_HOME), "t=X 900", "", "", -EINVAL },
	{ "kcp", OP(AXIS_HOME), "", "", "", -EINVAL },
	{ "kcp", OP(SENSORS_START), "t=0,,1", "", "", -EINVAL },
	{ "kcp", OP(SENSORS_START), "t=0 1", "", "", -EINVAL },
	{ "kcp", OP(PRESET_TARE), "0=5", "", "", -EINVAL },
	{ "kcp", OP(PRESET_TARE), "u=g", "", "", -EINVAL },
};

static void describe_command(const struct command_case *row, char *desc)
{
	rig_describe(desc, row->protocol, *row->dialog ? row->dialog : row->arguments);
}

KUNIT_ARRAY_PARAM(command, command_cases, describe_command);

/* Copies the next field's value, and returns its key. A bar between spaces is no separator. */
static char take_field(const char **fields, char *value)
{
	const char *start = *fields, *end = start;

	while (*end && (*end != '|' || end[1] == ' '))
		end++;
	scnprintf(value, RIG_TEXT, "%.*s", (int)(end - start - 2), start + 2);
	*fields = end + !!*end;
	return *start;
}

/* Returns NULL for a number. */
static char *text_field(struct rig *rig, char key)
{
	switch (key) {
	case 'u':
		return rig->request.unit;
	case 't':
		return rig->request.text[0];
	case 'T':
		return rig->request.text[1];
	case 'o':
		return rig->out;
	case 'h':
		return rig->heard;
	default:
		return NULL;
	}
}

static void set_arguments(struct rig *rig, const char *fields, char *value)
{
	char key;

	while (*fields) {
		key = take_field(&fields, value);
		if (key == 'i')
			rig->request.index = rig_number(value).value;
		else if (text_field(rig, key))
			memcpy(text_field(rig, key), value, strlen(value));
		else
			rig->request.num[key - '0'] = rig_number(value);
	}
}

static void expect_results(struct rig *rig, const char *fields, char *value)
{
	const char *got;
	char key;

	while (*fields) {
		key = take_field(&fields, value);
		got = text_field(rig, key) ?: rig_text(rig->test, &rig->request.num[key - '0']);
		KUNIT_EXPECT_STREQ_MSG(rig->test, got, value, "field %c", key);
	}
}

static void command_has_its_dialog(struct kunit *test)
{
	const struct command_case *row = test->param_value;
	struct rig *rig = rig_new(test, row->protocol, row->format);
	char *value = rig_alloc(test, RIG_TEXT);
	enum dialog_way way;

	for (way = 0; way < DIALOG_WAYS; way++) {
		rig_restart(rig);
		rig_choose(rig, row->mode, row->op);
		set_arguments(rig, row->arguments, value);
		KUNIT_EXPECT_EQ_MSG(test, dialog_run(rig, row->dialog, way), row->status,
				    "in way %d", way);
		expect_results(rig, row->results ?: "", value);
	}
}

static void limits_in_two_units_are_never_mixed(struct kunit *test)
{
	struct rig *rig = rig_new(test, "radwag", NULL);
	const struct serscale_request *req = &rig->request;
	s64 low, high;

	rig_choose(rig, NULL, OP(GET_CHECK));
	rig_send(rig);
	rig_say(rig, "DH     1.000 kg  \r\nUH      2000 g   \r\n");
	serscale_micrograms(&req->num[1], req->unit, &low);
	serscale_micrograms(&req->num[2], req->unit, &high);

	KUNIT_EXPECT_FALSE(test, rig->waiting);
	KUNIT_EXPECT_TRUE(test, req->status || (low == 1000000000 && high == 2000000000));
}

static void table_that_does_not_fit_is_refused(struct kunit *test)
{
	struct rig *rig = rig_new(test, "radwag", NULL);

	rig_choose(rig, NULL, OP(LIST_UNITS));
	rig->request.out_size = sizeof("kg\nN\n");
	KUNIT_EXPECT_EQ(test, dialog_run(rig, ">UI\n<UI \"kg,N\" OK", DIALOG_PLAIN), 0);

	rig_choose(rig, NULL, OP(LIST_UNITS));
	rig->request.out_size = sizeof("kg\nN\n");
	KUNIT_EXPECT_EQ(test, dialog_run(rig, ">UI\n<UI \"kg,lb\" OK", DIALOG_PLAIN), -EMSGSIZE);
}

static void easy_keeps_its_points_until_the_line_is_idle(struct kunit *test)
{
	static const char * const dialogs[] = {
		EASY_POINTS ">R\n<{02}102542\r", ">R\n<{02}052542\r",
		EASY_POINTS ">R\n<{02}002542\r"
	};
	struct rig *rig = rig_new(test, "easy", &capacity_30_lb);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(dialogs); i++) {
		if (i == 2)
			serscale_link_forget(&rig->link, true);
		rig_choose(rig, NULL, OP(POLL));
		KUNIT_EXPECT_EQ(test, dialog_run(rig, dialogs[i], DIALOG_PLAIN), 0);
	}

	/* Unasked counts could be any of the three. */
	rig_say(rig, "{02}202542\r");
	KUNIT_EXPECT_STREQ(test, (const char *)rig->weights, "15.000 lb;7.500 lb;0.000 lb;");
}

static void capabilities_follow_the_scales_own_list(struct kunit *test)
{
	const struct serscale_protocol *radwag = serscale_find_protocol("radwag");
	const struct serscale_protocol *toledo = serscale_find_protocol("toledo");
	const struct serscale_protocol *st_gs = serscale_find_protocol("st-gs");

	KUNIT_EXPECT_EQ(test, serscale_capabilities(st_gs, serscale_modes(st_gs), NULL), 0);
	KUNIT_EXPECT_EQ(test, serscale_capabilities(toledo, serscale_modes(toledo), NULL),
			SERSCALE_CAP_TARE | SERSCALE_CAP_CLEAR_TARE | SERSCALE_CAP_ZERO);
	KUNIT_EXPECT_EQ(test, serscale_capabilities(radwag, serscale_modes(radwag), "Z\nOT\nBP\n"),
			SERSCALE_CAP_ZERO | SERSCALE_CAP_GET_TARE | SERSCALE_CAP_BEEP);
}

static struct kunit_case commands_cases[] = {
	KUNIT_CASE_PARAM(command_has_its_dialog, command_gen_params),
	KUNIT_CASE(limits_in_two_units_are_never_mixed),
	KUNIT_CASE(table_that_does_not_fit_is_refused),
	KUNIT_CASE(easy_keeps_its_points_until_the_line_is_idle),
	KUNIT_CASE(capabilities_follow_the_scales_own_list),
	{ }
};

static struct kunit_suite commands_suite = {
	.name = "serscale-commands",
	.test_cases = commands_cases,
};

kunit_test_suite(commands_suite);
