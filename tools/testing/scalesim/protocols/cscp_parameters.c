// SPDX-License-Identifier: GPL-2.0
/* CSCP's stored parameters: RSD, SSD, name=?, FT, FC and IS. */
#include <ctype.h>
#include <string.h>

#include "cscp.h"

#define VALUE_SIZE	32

enum kind { NAME, WHOLE, UNIT, DIVISION, MAXIMUM, RANGE_COUNT, COUNTS, WEIGHT, FACTOR };
enum status { STORED = 1, NO_SUCH_PARAMETER = -1, BAD_CHARACTER = -2, BAD_VALUE = -3 };

struct parameter {
	const char *name;
	enum kind kind;
	int index;		/* of the range or the calibration point */
	int min, max;
	const char *initial;	/* for those that the model has no use for */
	int *setting;		/* of the first channel, the next being stride bytes on */
	size_t stride;
	int factor;
};

#define IN_SCALE(field, by)	.setting = &platforms[0].field, sizeof(platforms[0]), by
#define IN_CHANNEL(field)	.setting = &channels[0].field, sizeof(channels[0]), 1

static const struct parameter parameters[] = {
	{ "D1", DIVISION, 0 }, { "D2", DIVISION, 1 }, { "D3", DIVISION, 2 },
	{ "M1", MAXIMUM, 0 }, { "M2", MAXIMUM, 1 }, { "M3", MAXIMUM, 2 },
	{ "R", RANGE_COUNT, 0, 1, RANGES },
	{ "U", UNIT },
	{ "N", NAME, .initial = "" },
	{ "FT", WHOLE, 0, 1, 1023, "1" },
	{ "FC", WHOLE, 0, 0, 1, "0" },
	{ "DS", WHOLE, 0, 0, 255, "0" },
	{ "ZT", WHOLE, 0, 0, 99, "0" },
	{ "ZR", WHOLE, 0, 0, 100, IN_SCALE(zero_range, 1) },
	{ "OZ", WHOLE, 0, 0, 50, IN_SCALE(initial_zero_range, 1) },
	{ "CW", WHOLE, 0, 1, 65535, IN_SCALE(stable_timeout_ms, 1000) },
	{ "LT", WHOLE, 0, 0, 1, IN_CHANNEL(keep_tare) },
	{ "ACD", WHOLE, 0, 0, 10, IN_CHANNEL(count_places) },
	{ "ACAD", WHOLE, 0, 0, 10, IN_CHANNEL(piece_places) },
	{ "ZP", COUNTS, 0 },
	{ "1A", COUNTS, 1 }, { "1W", WEIGHT, 1 }, { "1F", FACTOR, 1 },
	{ "2A", COUNTS, 2 }, { "2W", WEIGHT, 2 }, { "2F", FACTOR, 2 },
	{ "3A", COUNTS, 3 }, { "3W", WEIGHT, 3 }, { "3F", FACTOR, 3 },
	{ "4A", COUNTS, 4 }, { "4W", WEIGHT, 4 }, { "4F", FACTOR, 4 },
	{ "5A", COUNTS, 5 }, { "5W", WEIGHT, 5 }, { "5F", FACTOR, 5 },
	{ "6A", COUNTS, 6 }, { "6W", WEIGHT, 6 }, { "6F", FACTOR, 6 },
	{ "7A", COUNTS, 7 }, { "7W", WEIGHT, 7 }, { "7F", FACTOR, 7 },
	{ "8A", COUNTS, 8 }, { "8W", WEIGHT, 8 }, { "8F", FACTOR, 8 },
};

/* Where the rows that describe the ranges are. They take effect together. */
enum { ROW_D1, ROW_M1 = ROW_D1 + RANGES, ROW_R = ROW_M1 + RANGES, ROW_U, METROLOGY_ROWS };

static const struct parameter window = { "SW", WHOLE, 0, 0, 65535, "500" };

/*
 * What the host stored, which takes effect at IS. Calibration and the control commands change the
 * model directly: when it no longer shows what was last seen, the stored value follows it.
 */
struct slot {
	const struct parameter *parameter;
	struct platform *platform;
	char name[8], stored[VALUE_SIZE], seen[VALUE_SIZE];
	bool pending;
};

static struct slot slots[PLATFORMS * ARRAY_SIZE(parameters) + 1];
static int init_ms = 200;

#define for_each_slot(slot) \
	for (struct slot *slot = slots; slot < slots + ARRAY_SIZE(slots); slot++)

static int *setting_of(const struct slot *slot)
{
	const struct parameter *parameter = slot->parameter;

	return (int *)((char *)parameter->setting +
		       (slot->platform - platforms) * parameter->stride);
}

static const char *in_model(const struct slot *slot)
{
	const struct parameter *parameter = slot->parameter;
	const struct platform *p = slot->platform;
	int i = parameter->index;

	if (parameter->initial)
		return parameter->initial;
	switch (parameter->kind) {
	case UNIT:
		return p->base_unit->name;
	case DIVISION:
		return i < p->ranges ? dec_str(p->range[i].division) : "";
	case MAXIMUM:
		return i < p->ranges ? dec_str(mass_exact(p->range[i].max, p->base_unit, 0)) : "";
	case RANGE_COUNT:
		return strf("%d", p->ranges);
	case COUNTS:
		return cscp_point_counts(p, i);
	case WEIGHT:
		return cscp_point_weight(p, i);
	case FACTOR:
		return cscp_point_factor(p, i);
	default:
		return strf("%d", (*setting_of(slot) + parameter->factor - 1) / parameter->factor);
	}
}

static const char *value_of(struct slot *slot)
{
	const char *value = in_model(slot);

	if (!streq(value, slot->seen)) {
		copy_text(slot->seen, VALUE_SIZE, value);
		copy_text(slot->stored, VALUE_SIZE, value);
		slot->pending = false;
	}
	return slot->stored;
}

static struct slot *find(const char *name)
{
	for_each_slot(slot)
		if (streq(slot->name, name))
			return slot;
	return NULL;
}

static bool valid(const struct parameter *parameter, const char *value)
{
	struct dec number;
	int whole;

	switch (parameter->kind) {
	case NAME:
		return strlen(value) <= 8;
	case UNIT:
		return strlen(value) <= 2 && unit_find(value);
	case WHOLE:
	case RANGE_COUNT:
		return parse_int(value, parameter->min, parameter->max, &whole);
	case COUNTS:
		return !*value || parse_int(value, 0, INT32_MAX, &whole);
	default:
		return !*value || (dec_parse(value, &number) && number.digits >= 0);
	}
}

static enum status store(struct slot *slot, const char *value)
{
	if (!slot)
		return NO_SUCH_PARAMETER;
	for (const char *p = value; *p; p++)
		if (!isprint((uint8_t)*p) || strchr(";=", *p))
			return BAD_CHARACTER;
	if (streq(value_of(slot), value))
		return STORED;
	if (!valid(slot->parameter, value) || !copy_text(slot->stored, VALUE_SIZE, value))
		return BAD_VALUE;
	slot->pending = true;
	return STORED;
}

static bool apply_metrology(struct slot *row)
{
	const struct unit *unit = unit_find(row[ROW_U].stored);
	struct range range[RANGES];
	int count = 0;

	parse_int(row[ROW_R].stored, 1, RANGES, &count);
	for (int i = 0; i < count; i++)
		if (!dec_parse(row[ROW_D1 + i].stored, &range[i].division) ||
		    !mass_parse(row[ROW_M1 + i].stored, unit, &range[i].max))
			return false;
	return scale_set_ranges(row->platform, range, count, unit);
}

/* A point needs its counts and its weight. The factor follows from them. */
static void apply_point(struct slot *slot)
{
	struct platform *p = slot->platform;
	int i = slot->parameter->index, counts;
	struct cal_point *point = &p->cal[i];
	struct slot *counts_slot = slot - (slot->parameter->kind == WEIGHT);

	if (slot != counts_slot)
		mass_parse(slot->stored, p->base_unit, &point->weight);
	else if (parse_int(slot->stored, 0, INT32_MAX, &counts))
		point->signal = muldiv(counts - p->adc_zero, p->cell_capacity, p->adc_span);
	point->valid = *counts_slot->stored && (!i || *counts_slot[1].stored);
}

static void apply_channel(struct slot *row)
{
	bool metrology = false;

	for (int i = 0; i < METROLOGY_ROWS; i++)
		metrology |= row[i].pending;
	if (metrology)
		channels[row->platform - platforms].bad_metrology = !apply_metrology(row);
	for (struct slot *slot = row; slot < row + ARRAY_SIZE(parameters); slot++) {
		const struct parameter *parameter = slot->parameter;
		int whole;

		if (!slot->pending)
			continue;
		if (parameter->kind == COUNTS || parameter->kind == WEIGHT)
			apply_point(slot);
		else if (parameter->setting && parse_int(slot->stored, 0, INT32_MAX, &whole))
			*setting_of(slot) = whole * parameter->factor;
	}
}

void cscp_parameters_apply(void)
{
	for_each_slot(slot)
		value_of(slot);
	for (int i = 0; i < PLATFORMS; i++)
		apply_channel(&slots[i * ARRAY_SIZE(parameters)]);
	/* What the host wrote reads back as it was written. */
	for_each_slot(slot) {
		if (slot->pending)
			copy_text(slot->seen, VALUE_SIZE, in_model(slot));
		slot->pending = false;
	}
}

static void slot_init(struct slot *slot, int number, const struct parameter *parameter)
{
	slot->parameter = parameter;
	slot->platform = &platforms[number ? number - 1 : 0];
	copy_text(slot->name, sizeof(slot->name), strf("%d%s", number, parameter->name));
}

void cscp_parameters_init(void)
{
	int places = scale->range[0].division.places + 2;
	struct slot *slot = slots;

	for (int i = 0; i < PLATFORMS; i++) {
		channels[i].keep_tare = 1;
		channels[i].piece_places = places < 10 ? places : 10;
		for (size_t row = 0; row < ARRAY_SIZE(parameters); row++)
			slot_init(slot++, i + 1, &parameters[row]);
	}
	slot_init(slot, 0, &window);
}

static const char *shown_value(struct slot *slot)
{
	return variant(UNSET) && slot->platform != platforms ? "" : value_of(slot);
}

const char *cscp_parameter_get(const char *name)
{
	struct slot *slot = find(name);

	return slot ? shown_value(slot) : NULL;
}

const char *cscp_parameter_set(const char *name, const char *value)
{
	if (store(find(name), value) != STORED)
		return strf("the scale does not take that value for %s", name);
	cscp_parameters_apply();
	return NULL;
}

static const char *all_parameters(int index __maybe_unused)
{
	static struct text out;

	text_clear(&out);
	for_each_slot(slot)
		text_add(&out, ";%s=%s", slot->name, shown_value(slot));
	return out.s + 1;
}

static void read_all(char *args __maybe_unused)
{
	send_line("RSD;%s", all_parameters(0));
}

static void store_list(char *args)
{
	static struct text out;

	text_clear(&out);
	while (args) {
		char *value = strsep(&args, ";");
		const char *name = trim(strsep(&value, "="));

		if (*name)
			text_add(&out, ";%s=@%d", name,
				 value ? store(find(name), value) : NO_SUCH_PARAMETER);
	}
	send_line("SSD%s", out.len ? out.s : " L");
}

static void filter(char *args)
{
	struct slot *slot = find(strf("%d%s", (int)(scale - platforms) + 1, sics_command->name));

	if (streq(args, "?") || store(slot, args) == STORED)
		sics_reply("A %s", value_of(slot));
	else
		sics_reply("L");
}

static void initialised(bool stable __maybe_unused)
{
	cscp_parameters_apply();
	send_line("IS A");
}

static void initialise(char *args __maybe_unused)
{
	task_after(init_ms, initialised);
}

const struct sics_command cscp_parameter_commands[] = {
	{ "RSD", 2, read_all },
	{ "SSD", 2, store_list, SICS_ARGS, .separator = ';' },
	{ "IS", 2, initialise },
	{ "FT", 1, filter, SICS_ARGS, .separator = '=' },
	{ "FC", 1, filter, SICS_ARGS, .separator = '=' },
	{}
};

static const char *get_stored_unit(int index __maybe_unused)
{
	return value_of(find(strf("%dU", (int)(scale - platforms) + 1)));
}

/* As SSD with no IS after it. */
static const char *set_stored_unit(int index __maybe_unused, char *value)
{
	if (store(find(strf("%dU", (int)(scale - platforms) + 1)), value) != STORED)
		return "the scale does not take that unit";
	return NULL;
}

const struct key cscp_parameter_keys[] = {
	{ "stored_unit", .get = get_stored_unit, .set = set_stored_unit },
	{ "parameters", .get = all_parameters, .flags = KEY_STATE },
	{ "init_ms", INT(init_ms, 0, DAY_MS) },
	{}
};
