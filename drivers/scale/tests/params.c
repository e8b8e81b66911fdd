// SPDX-License-Identifier: GPL-2.0
/* Reading and writing the scales' settings, after the manuals' examples. */
#include <linux/kernel.h>

#include "dialog.h"

enum access { GETS, SETS };

struct param_case {
	const char *protocol;
	const char *name;
	enum access access;
	const char *value;
	const char *dialog;
	int status;
};

#define LOADALL		">LOADALL\n<MODE:1\n<FULL:30.000\n<MID:15.000\n<DECI:3\n<DIV:0\n<DIV2:0\n"
#define CON2_SETTINGS	">{a8 ff 80 60 01 00 c3 a7}\n"					\
			"<{a8 fe 00 60 13 02 03 01 00 02 01 03 04 01 03 01 02 00}979400{c1 d1}"

static const struct param_case param_cases[] = {
	{ "cscp", "platform", GETS, "1", ">SNS\n<SNS 1" },
	{ "cscp", "platform", GETS, "1", ">SNS\n<S 1" },
	{ "cscp", "platform", GETS, "", ">SNS\n<SNS I", -EBUSY },
	{ "cscp", "platform", SETS, "2\n", ">SNS 2\n<SNS A" },
	{ "cscp", "platform", SETS, "5", "", -EINVAL },
	{ "cscp", "update_interval_ms", GETS, "100", ">UPD\n<UPD A 100" },
	{ "cscp", "update_interval_ms", SETS, "50", ">UPD 50\n<UPD A 50" },
	{ "cscp", "update_interval_ms", SETS, "2", ">UPD 2\n<UPD A 25", -EINVAL },
	{ "cscp", "update_interval_ms", SETS, "75", ">UPD 75\n<UPA A" },
	{ "cscp", "platform3_unit", GETS, "", ">3U=?\n<3U=" },
	{ "cscp", "platform4_zero_range", GETS, "", ">4ZR=?\n<4ZR=" },
	{ "cscp", "platform2_point5", GETS, "", ">25A=?\n<25A=\n>25W=?\n<25W=\n>25F=?\n<25F=" },
	{ "cscp", "tare_lock", GETS, "", ">SNS\n<SNS 2\n>2LT=?\n<2LT=" },
	{ "cscp", "error", GETS, "96 No calibration", ">E01\n<E01 96 \"No calibration\"" },
	{ "cscp", "protocol_levels", GETS, "012 2.30 2.22 2.33",
	  ">I1\n<I1 A \"012\" \"2.30\" \"2.22\" \"2.33\"" },
	{ "cscp", "hardware_version", GETS, "1", ">I3\n<I3 A \"1 1.0.0 1.0.0\"" },
	{ "cscp", "firmware_id", GETS, "357940E...F723", ">I5\n<I5 A \"357940E...F723\"" },
	{ "cscp", "filter", GETS, "16", ">FT=?\n<FT A 16" },
	{ "cscp", "filter", GETS, "", ">FT=?\n<FT A 1x", -EIO },
	{ "cscp", "filter", SETS, " 1023 ", ">FT=1023\n<FT A 1023" },
	{ "cscp", "filter", SETS, "64", ">FT=64\n<FT A 16", -EINVAL },
	{ "cscp", "filter", SETS, "1024", "", -EINVAL },
	{ "cscp", "filter", SETS, "0", "", -EINVAL },
	{ "cscp", "filter", SETS, "1.5", "", -EINVAL },
	{ "cscp", "filter", SETS, "18446744073709551617", "", -EINVAL },
	{ "cscp", "filter", SETS, "1\r\nZ", "", -EINVAL },
	{ "cscp", "filter", SETS, "\n", "", -EINVAL },
	{ "cscp", "fine_filter", SETS, "1", ">FC=1\n<FC A 1" },
	{ "cscp", "platform1_division1", GETS, "0.1", ">1D1=?\n<1D1=0.1" },
	{ "cscp", "platform1_division2", GETS, "", ">1D2=?\n<1D2=" },
	{ "cscp", "platform4_division1", GETS, "", ">4D1=?\n<4D1=@-1", -EOPNOTSUPP },
	{ "cscp", "platform1_division1", SETS, "1", ">SSD;1D1=1\n<SSD;1D1=@1\n>IS\n<IS A" },
	{ "cscp", "platform2_division1", SETS, "0,05", ">SSD;2D1=0.05\n<SSD; 2D1=@1;\n>IS\n<IS A" },
	{ "cscp", "platform1_division2", SETS, "\n", ">SSD;1D2=\n<SSD;1D2=@1\n>IS\n<IS A" },
	{ "cscp", "platform1_capacity1", SETS, "1000", ">SSD;1M1=1000\n<SSD;1M1=@-3", -EINVAL },
	{ "cscp", "platform1_unit", SETS, "KG", ">SSD;1U=kg\n<SSD;1U=@1\n>IS\n<IS A" },
	{ "cscp", "unit", GETS, "g", ">SNS\n<SNS 3\n>3U=?\n<3U=g" },
	{ "cscp", "stability_time_ms", SETS, "1000", ">SSD;0SW=1000\n<SSD;0SW=@-1", -EOPNOTSUPP },
	{ "cscp", "platform1_name", SETS, "Deli 2", ">SSD;1N=Deli 2\n<SSD;1N=@1\n>IS\n<IS A" },
	{ "cscp", "platform1_name", SETS, "ninechars", "", -EINVAL },
	{ "cscp", "platform1_name", SETS, "a;1U=t", "", -EINVAL },
	{ "cscp", "name", SETS, "a\nZ", "", -EINVAL },
	{ "cscp", "platform1_point2", GETS, "8607487 500 180.8",
	  ">12A=?\n<12A=8607487\n>12W=?\n<12W=500\n>12F=?\n<12F=180.8" },
	{ "cscp", "platform1_point2", SETS, "8607487 500 180.8",
	  ">SSD;12A=8607487;12W=500;12F=180.8\n<SSD;12A=@1;12W=@1;12F=@1\n>IS\n<IS A" },
	{ "cscp", "platform1_point2", SETS, "1 2", "", -EINVAL },
	{ "cscp", "application", GETS, "counting", ">M26\n<M26 A 1" },
	{ "cscp", "application", SETS, "counting", ">M26 1\n<M26 A" },
	{ "cscp", "application", SETS, "dosing", ">M26 3\n<M26 L", -EINVAL },
	{ "cscp", "application", SETS, "count", "", -EINVAL },
	{ "cscp", "piece_weight", GETS, "0.005001 g", ">PW\n<PW A 0.005001 g" },
	{ "cscp", "piece_weight", SETS, "5 mg",
	  ">TA\n<TA A 0.0 g\n>PW 0.005 g\n<PW A 0.005000 g" },
	{ "cscp", "piece_weight", SETS, "0 g", "", -EINVAL },
	{ "cscp", "piece_weight", SETS, "5 N", "", -EINVAL },
	{ "cscp", "input2_mode", GETS, "switch", ">SIF,2=99\n<RIF,2=M 1,D 5,G 0,F 0" },
	{ "cscp", "input2_debounce_ms", GETS, "5", ">SIF,2=99\n<RIF,2=M 1,D 5,G 0,F 0" },
	{ "cscp", "input2_function", GETS, "zero", ">SIF,2=99\n<RIF,2=M 1,D 20,G 0,F 1" },
	{ "cscp", "input2_debounce_ms", SETS, "20",
	  ">SIF,2=99\n<RIF,2=M 1,D 5,G 0,F 0\n"
	  ">SIF,2=M 1,D 20\n<RIF,2=M 1,D 20,G 0,F 0\n>IIO\n<IIO A" },
	{ "cscp", "input2", GETS, "1", ">SIN,2\n<RIN, 2=1" },
	{ "cscp", "input2", GETS, "", ">SIN,2\n<RIN,2=-1", -ENODATA },
	{ "cscp", "counter2", GETS, "13243", ">DIC,2\n<RIC, 2=13243" },
	{ "cscp", "counter4", SETS, "500", ">SIC,4=500\n<RIC, 4=500" },
	{ "cscp", "counter4", SETS, "50", ">SIC,4=50\n<RIC, 4=500", -EIO },
	{ "cscp", "counter4_clear", SETS, "1", ">CIC,4\n<RIC, 4=0" },
	{ "cscp", "output4", GETS, "0", ">SOT,4=99\n<ROT, 4=0" },
	{ "cscp", "output4", SETS, "1", ">SOT,4=1\n<ROT, 4=1" },
	{ "cscp", "output4_function", GETS, "none", ">SOF,4=99\n<ROF, 4=0" },
	{ "cscp", "output4_function", SETS, "ok", ">SOF,4=1\n<ROF, 4=1\n>IIO\n<IIO A" },

	{ "kcp", "unit", GETS, "kg", ">U\n<U A kg" },
	{ "kcp", "unit", SETS, "g", ">{55 20 67}\n<{55 20 41}" },
	{ "kcp", "unit", SETS, "g", ">U g\n<U L", -EINVAL },
	{ "kcp", "unit", SETS, "%", ">U %\n<U I", -EINVAL },
	{ "kcp", "unit", SETS, "X", "", -EINVAL },
	{ "kcp", "serial_number", SETS, "WX1712345", ">IBIS \"WX1712345\"\n<IBIS A" },
	{ "kcp", "serial_number", GETS, "N/A", ">IBIS\n<IBIS A \"N/A\"" },
	{ "kcp", "model_number", SETS, "IFB 30K-2M", ">IBIM \"IFB 30K-2M\"\n<IBIM A" },
	{ "kcp", "model_number", SETS, "a\"b", "", -EINVAL },
	{ "kcp", "display_mode", GETS, "weight", ">DM\n<DM A DEF" },
	{ "kcp", "display_mode", GETS, "NEW", ">DM\n<DM A NEW" },
	{ "kcp", "display_mode", SETS, "off", ">DM OFF\n<DM A" },
	{ "kcp", "display_mode", SETS, "text", ">DM TXT\n<DM A" },
	{ "kcp", "battery_level", GETS, "85", ">IBBS\n<IBBS A 85 % C" },
	{ "kcp", "battery_status", GETS, "charging", ">IBBS\n<IBBS A 85 % C" },
	{ "kcp", "battery_level", GETS, "", ">IBBS\n<IBBS L", -EOPNOTSUPP },
	{ "kcp", "keys", SETS, "report", ">K 4\n<K B 1\n<K A 1\n<K A" },
	{ "kcp", "power", SETS, "standby", ">PWR 0\n<PWR A" },
	{ "kcp", "range_type", GETS, "floating", ">IBRT\n<IBRT A FR" },
	{ "kcp", "verified", GETS, "1", ">IVERS\n<IVERS A 1" },
	{ "kcp", "adjustment_weight", GETS, "100.123 g", ">M19\n<M19 A 100.123 g" },
	{ "kcp", "percent_reference", GETS, "100.00 g", ">PCTW\n<PCTW A 100.00 g" },
	{ "kcp", "percent_reference", SETS, "100.00 g", ">PCTW 100.00 g\n<PCTW A" },
	{ "kcp", "piece_weight", GETS, "1.2345 g", ">PW\n<PW A 1.2345 g" },
	{ "kcp", "piece_weight", SETS, "1.2345 g", ">PW 1.2345 g\n<PW A" },
	{ "kcp", "peak_mode", GETS, "off", ">SIM\n<SIM T" },
	{ "kcp", "peak_mode", GETS, "positive", ">SIM\n<SIM P+" },
	{ "kcp", "peak_mode", GETS, "negative", ">SIM\n<SIM A P-" },
	{ "kcp", "peak_mode", SETS, "positive", ">SIM P+\n<SIM A" },
	{ "kcp", "peak_mode", SETS, "XYZ", "", -EINVAL },

	{ "radwag", "application", SETS, "counting", ">OMS 2\n<OMS OK" },
	{ "radwag", "application", SETS, "vehicle", ">OMS 21\n<OMS E", -EINVAL },
	{ "radwag", "application", GETS, "counting", ">OMG\n<OMG 2 Parts Counting" },
	{ "radwag", "unit", SETS, "kg", ">US kg\n<US kg OK" },
	{ "radwag", "unit", GETS, "kg", ">UG\n<UG kg OK" },
	{ "radwag", "zero_tracking", SETS, "1", ">A 1\n<A OK" },
	{ "radwag", "keys", SETS, "locked", ">K1\n<K1 I", -EBUSY },
	{ "radwag", "keys", SETS, "enabled", ">K0\n<K0 OK" },
	{ "radwag", "platform", SETS, "2", ">P2\n<P2 OK" },
	{ "radwag", "piece_weight", SETS, "12 g",
	  ">OT\n<OT        0.000 kg{20}\n>SM 0.012\n<SM OK" },
	{ "radwag", "piece_weight", SETS, "7 g",
	  ">OT\n<OT ^       0.00 oz{20}\n>SM 0.2469177\n<SM OK" },
	{ "radwag", "percent_reference", SETS, "2 kg",
	  ">OT\n<OT          0.0 g{20 20}\n>RM 2000\n<RM OK" },
	{ "radwag", "dosing_fast_threshold", GETS, "0.800 kg", ">OD1\n<D1     0.800 kg  " },
	{ "radwag", "dosing_threshold", SETS, "1 kg", ">OT\n<OT        0.000 kg{20}\n>D2 1\n<ES",
	  -EINVAL },

	{ "easy", "zero_point", GETS, "2542", ">{11}\n<{02}002542\r" },
	{ "easy", "span_point", GETS, "202542", ">{12}\n<{02}202542\r" },

	{ "tscale-con1", "range_mode", GETS, "dual-interval", LOADALL },
	{ "tscale-con1", "capacity", GETS, "30.000", LOADALL },
	{ "tscale-con1", "first_range_capacity", GETS, "15.000", LOADALL },
	{ "tscale-con1", "decimals", GETS, "3", LOADALL },
	{ "tscale-con1", "division1_step", GETS, "1", LOADALL },
	{ "tscale-con1", "division2_step", SETS, "20",
	  LOADALL ">SETALL 1 30.000 15.000 3 0 4\n<RET:OK\n" LOADALL },
	/* The first RET:OK belongs to LOADALL. */
	{ "tscale-con1", "decimals", SETS, "5",
	  LOADALL ">SETALL 1 30.000 15.000 5 0 0\n<RET:OK\n>LOADALL\n<RET:NG", -EINVAL },
	{ "tscale-con1", "capacity", SETS, "60", LOADALL ">SETALL 1 60 15.000 3 0 0\n<RET:NG",
	  -EINVAL },
	/* A line of the list is lost. */
	{ "tscale-con1", "capacity", GETS, "", ">LOADALL\n<MODE:1\n<DIV2:0", -EIO },
	{ "tscale-con1", "capacity", SETS, "60", ">LOADALL\n<MODE:1\n<DIV2:0", -ENODATA },
	{ "tscale-con1", "drawer", SETS, "1", ">OPEN\n<RET:OK" },

	{ "tscale-con2", "backlight", GETS, "auto", CON2_SETTINGS },
	{ "tscale-con2", "auto_off", GETS, "30", CON2_SETTINGS },
	{ "tscale-con2", "bluetooth_protocol", GETS, "con1", CON2_SETTINGS },
	{ "tscale-con2", "bluetooth_send_mode", GETS, "continuous", CON2_SETTINGS },
	{ "tscale-con2", "port_protocol", GETS, "con2", CON2_SETTINGS },
	{ "tscale-con2", "send_mode", GETS, "stable", CON2_SETTINGS },
	{ "tscale-con2", "approval", GETS, "ntep", CON2_SETTINGS },
	{ "tscale-con2", "range_mode", GETS, "15000", CON2_SETTINGS },
	{ "tscale-con2", "capacity", GETS, "15", CON2_SETTINGS },
	{ "tscale-con2", "initial_zero_range", GETS, "10", CON2_SETTINGS },
	{ "tscale-con2", "zero_range", GETS, "2", CON2_SETTINGS },
	{ "tscale-con2", "zero_tracking", GETS, "1", CON2_SETTINGS },
	{ "tscale-con2", "multiple_tare", GETS, "0", CON2_SETTINGS },
	{ "tscale-con2", "gravity", GETS, "9.79400", CON2_SETTINGS },
	{ "tscale-con2", "range_mode", SETS, "60000",
	  ">{a8 ff 80 33 01 06 a4 ff}\n<{a8 fe 00 33 00 45 98}" },
	{ "tscale-con2", "capacity", SETS, "6",
	  ">{a8 ff 80 34 01 00 41 a9}\n<{a8 fe 00 34 00 dc 0f}" },
	{ "tscale-con2", "zero_tracking", SETS, "0.5",
	  ">{a8 ff 80 3b 01 01 7d b9}\n<{a8 fe 00 3b 00 cc 31}" },
	{ "tscale-con2", "initial_zero_range", SETS, "100",
	  ">{a8 ff 80 3c 01 06 88 ce}\n<{a8 fe 00 3c 00 55 a6}" },
	{ "tscale-con2", "zero_range", SETS, "4",
	  ">{a8 ff 80 3d 01 02 ff 7a}\n<{a8 fe 00 3d 00 66 97}" },
	{ "tscale-con2", "approval", SETS, "oiml",
	  ">{a8 ff 80 41 01 00 72 51}\n<{a8 fe 00 41 00 2b a3}" },
	{ "tscale-con2", "multiple_tare", SETS, "1",
	  ">{a8 ff 80 49 01 01 cb d1}\n<{a8 fe 00 49 00 a2 0a}" },
	{ "tscale-con2", "backlight", SETS, "on",
	  ">{a8 ff 80 4a 01 01 92 81}\n<{a8 fe 00 4a 00 f7 59}" },
	{ "tscale-con2", "auto_off", SETS, "3",
	  ">{a8 ff 80 4b 01 01 a5 b1}\n<{a8 fe 00 4b 00 c4 68}" },
	{ "tscale-con2", "port", SETS, "bluetooth",
	  ">{a8 ff 80 4c 01 01 20 21}\n<{a8 fe 00 4c 00 5d ff}" },
	{ "tscale-con2", "port_protocol", SETS, "con1",
	  ">{a8 ff 80 4d 01 01 17 11}\n<{a8 fe 00 4d 00 6e ce}" },
	{ "tscale-con2", "cas_mode", SETS, "active",
	  ">{a8 ff 80 4e 01 00 5e 60}\n<{a8 fe 00 4e 00 3b 9d}" },
	{ "tscale-con2", "send_mode", SETS, "continuous",
	  ">{a8 ff 80 4f 01 00 69 50}\n<{a8 fe 00 4f 00 08 ac}" },
	{ "tscale-con2", "capacity", SETS, "30",
	  ">{a8 ff 80 34 01 02 61 eb}\n<{a8 fe c0 34 01 00 85 64}", -EINVAL },
	{ "tscale-con2", "gravity", SETS, "9.794",
	  ">{a8 ff 80 3e 06}979400{d3 69}\n<{a8 fe 00 3e 00 33 c4}" },
	{ "tscale-con2", "gravity", SETS, "9.806651", "", -EINVAL },
	{ "tscale-con2", "unit_price", SETS, "1500",
	  ">{a8 ff 80 65 08}00001500{fc af}\n<{a8 fe 00 65 00 e1 81}" },
	{ "tscale-con2", "total_price", SETS, "1500",
	  ">{a8 ff 80 66 08}00001500{4d 60}\n<{a8 fe 00 66 00 b4 d2}" },
	{ "tscale-con2", "platform", GETS, "1", "" },
};

static void describe_param(const struct param_case *row, char *desc)
{
	char prefix[SERSCALE_TEXT_SIZE];

	scnprintf(prefix, sizeof(prefix), "%s %s %s", row->protocol,
		  row->access == SETS ? "sets" : "gets", row->name);
	rig_describe(desc, prefix, row->value);
}

KUNIT_ARRAY_PARAM(param, param_cases, describe_param);

/* Also gives the rig's request the index that is in the name. */
static const struct serscale_param *find_param(struct rig *rig, const char *wanted)
{
	const struct serscale_param *param;
	char name[SERSCALE_TEXT_SIZE];
	unsigned int index;

	for (param = rig->link.proto->params; param->name; param++) {
		for (index = !!param->count; index <= param->count; index++) {
			serscale_param_name(param, index, name, sizeof(name));
			rig->request.index = index;
			if (!strcmp(name, wanted))
				return param;
		}
	}
	return NULL;
}

static int set(struct rig *rig, const struct serscale_param *param, const struct param_case *row,
	       enum dialog_way way)
{
	int ret = serscale_param_parse(param, row->value, &rig->request);

	if (!ret)
		return dialog_run(rig, row->dialog, way);
	KUNIT_EXPECT_STREQ(rig->test, row->dialog, "");
	return ret;
}

static int get(struct rig *rig, const struct serscale_param *param, const struct param_case *row,
	       enum dialog_way way)
{
	char *line = rig_alloc(rig->test, RIG_TEXT);
	int ret;

	serscale_request_use(&rig->request, &param->get);
	ret = dialog_run(rig, row->dialog, way) ?:
	      serscale_param_print(param, &rig->request, line, RIG_TEXT);
	if (ret <= 0)
		return ret ?: -EINVAL;

	KUNIT_EXPECT_EQ(rig->test, line[ret - 1], '\n');
	line[ret - 1] = '\0';
	KUNIT_EXPECT_STREQ(rig->test, line, row->value);
	return 0;
}

static void param_has_its_dialog(struct kunit *test)
{
	const struct param_case *row = test->param_value;
	struct rig *rig = rig_new(test, row->protocol, NULL);
	const struct serscale_param *param = find_param(rig, row->name);
	u32 index = rig->request.index;
	enum dialog_way way;

	KUNIT_ASSERT_NOT_NULL(test, param);
	for (way = 0; way < DIALOG_WAYS; way++) {
		rig_restart(rig);
		rig->request.index = index;
		KUNIT_EXPECT_EQ_MSG(test, (row->access == SETS ? set : get)(rig, param, row, way),
				    row->status, "in way %d", way);
	}
}

static void con2_platform_is_a_bit_in_each_frame(struct kunit *test)
{
	struct rig *rig = rig_new(test, "tscale-con2", NULL);

	KUNIT_ASSERT_EQ(test, serscale_param_parse(find_param(rig, "platform"), "2", &rig->request),
			0);
	KUNIT_EXPECT_EQ(test, dialog_run(rig, "", DIALOG_PLAIN), 0);

	rig_choose(rig, NULL, OP(ZERO));
	rig_send(rig);
	rig_expect_sent(rig, "{a8 ff a0 03 01 00 36 d2}");
	rig_say(rig, "{a8 fe 00 02 10}ST,NT:+001.000kg{8d 30}");
	rig_say(rig, "{a8 fe 20 02 10}ST,NT:+002.000kg{35 08}");
	KUNIT_EXPECT_STREQ(test, (const char *)rig->heard,
			   "1.000 kg stable net platform=1 | 2.000 kg stable net");
}

/* What sysfs and the request's buffers rely on. */
static void every_param_is_well_formed(struct kunit *test)
{
	const struct serscale_protocol * const *proto;
	const struct serscale_param *param, *other;
	char *words = rig_alloc(test, RIG_TEXT);

	for (proto = serscale_protocols; *proto; proto++) {
		for (param = (*proto)->params; param && param->name; param++) {
			serscale_param_describe(param, words, RIG_TEXT);
			KUNIT_EXPECT_LT_MSG(test, strlen(words), RIG_TEXT - 1, "%s", param->name);
			KUNIT_EXPECT_TRUE_MSG(test, (param->get.send || param->set.send) &&
					      !param->count == !strchr(param->name, '#') &&
					      (param->type != SERSCALE_PARAM_TEXT ||
					       param->max < SERSCALE_TEXT_SIZE), "%s", param->name);
			for (other = (*proto)->params; other < param; other++)
				KUNIT_EXPECT_STRNEQ(test, other->name, param->name);
		}
	}
}

static struct kunit_case params_cases[] = {
	KUNIT_CASE_PARAM(param_has_its_dialog, param_gen_params),
	KUNIT_CASE(con2_platform_is_a_bit_in_each_frame),
	KUNIT_CASE(every_param_is_well_formed),
	{ }
};

static struct kunit_suite params_suite = {
	.name = "serscale-params",
	.test_cases = params_cases,
};

kunit_test_suite(params_suite);
