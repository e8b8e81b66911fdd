// SPDX-License-Identifier: GPL-2.0
/* Reading and writing a HID scale's reports, as its descriptor lays them out. */
#include <linux/slab.h>

#include "hid.h"

#define MOST_CHOICES	0x0f
#define UNIT_OUNCES	11

/* Finds @usage as a variable, or with @choices an array of the usages that follow it. */
static bool find(struct hid_report *report, u32 usage, bool choices,
		 struct serscale_hid_place *place)
{
	struct hid_field *field;
	unsigned int f, i;

	for (f = 0; f < report->maxfield; f++) {
		field = report->field[f];
		if (!field->report_size || field->report_size > 32 || !field->report_count)
			continue;

		for (i = 0; i < field->maxusage; i++) {
			if (field->flags & HID_MAIN_ITEM_VARIABLE ?
			    field->usage[i].hid == usage && i < field->report_count :
			    choices && field->usage[i].hid - usage - 1 < MOST_CHOICES) {
				place->field = field;
				place->index = field->flags & HID_MAIN_ITEM_VARIABLE ? i : 0;
				return true;
			}
		}
	}
	return false;
}

/* Fills an empty map. Returns false if no report has all that a weight needs. */
bool serscale_hid_map_fill(struct serscale_hid_map *map, struct hid_device *hdev)
{
	struct hid_report_enum *reports = hdev->report_enum;
	struct hid_report *report;
	int type;

	map->hdev = hdev;
	for (type = HID_OUTPUT_REPORT; type <= HID_FEATURE_REPORT; type++)
		list_for_each_entry(report, &reports[type].report_list, list)
			if (!map->zero.field)
				find(report, USAGE_ZERO, false, &map->zero);

	list_for_each_entry(report, &reports[HID_INPUT_REPORT].report_list, list)
		if (find(report, USAGE_WEIGHT, false, &map->weight) &&
		    find(report, USAGE_EXPONENT, false, &map->exponent) &&
		    find(report, USAGE_UNIT, true, &map->unit) &&
		    find(report, USAGE_STATUS, true, &map->status))
			return true;
	return false;
}

static unsigned int offset_of(const struct serscale_hid_place *place)
{
	return place->field->report_offset + place->index * place->field->report_size;
}

static s64 value_at(const struct serscale_hid_map *map, const struct serscale_hid_place *place,
		    u8 *data, bool is_signed)
{
	unsigned int size = place->field->report_size;
	u32 bits = hid_field_extract(map->hdev, data, offset_of(place), size);

	is_signed |= place->field->logical_minimum < 0;
	return is_signed ? sign_extend64(bits, size - 1) : bits;
}

/* Which of the usages that follow @usage the report chooses, from 1; or 0. */
static u8 choice_at(const struct serscale_hid_map *map, const struct serscale_hid_place *place,
		    u8 *data, u32 usage)
{
	const struct hid_field *field = place->field;
	s64 choice = value_at(map, place, data, false);
	u64 index = choice - field->logical_minimum;

	if (!(field->flags & HID_MAIN_ITEM_VARIABLE))
		choice = index < field->maxusage && choice <= field->logical_maximum ?
			 field->usage[index].hid - usage : 0;
	return choice > 0 && choice <= MOST_CHOICES ? choice : 0;
}

/**
 * serscale_hid_decode() - take the fields out of an input report
 * @map: the scale's
 * @report: which one it is
 * @data: as it came, since HID itself would make up for a short report with zeros
 * @size: of @data
 * @frame: the result
 *
 * Return: false if it is another report than the weight's, or too short.
 */
bool serscale_hid_decode(const struct serscale_hid_map *map, const struct hid_report *report,
			 u8 *data, int size, struct serscale_hid_frame *frame)
{
	bool numbered = map->hdev->report_enum[HID_INPUT_REPORT].numbered;
	const struct hid_field *field = map->weight.field;
	s64 weight, exponent;

	if (report != field->report || size < numbered + DIV_ROUND_UP(report->size, BITS_PER_BYTE))
		return false;

	data += numbered;
	weight = value_at(map, &map->weight, data, false);
	exponent = value_at(map, &map->exponent, data, true);
	*frame = (struct serscale_hid_frame){ .weight = weight, .exponent = exponent };
	frame->unit = choice_at(map, &map->unit, data, USAGE_UNIT);
	if (frame->weight == weight && frame->exponent == exponent &&
	    weight >= field->logical_minimum && weight <= (u32)field->logical_maximum)
		frame->status = choice_at(map, &map->status, data, USAGE_STATUS);

	/* Stamps.com's model 510 means tenths of an ounce, whatever it says. */
	if (map->hdev->vendor == 0x1446 && map->hdev->product == 0x6a73) {
		frame->unit = UNIT_OUNCES;
		frame->exponent = -1;
	}
	return true;
}

static void send_zero(const struct serscale_hid_map *map, struct hid_report *report, u8 *buf,
		      int len)
{
	unsigned int bit, at = offset_of(&map->zero);
	struct hid_device *hdev = map->hdev;

	/* A feature report holds settings too, and they must stay as they are. */
	buf[0] = report->id;
	if (report->type == HID_FEATURE_REPORT &&
	    hid_hw_raw_request(hdev, report->id, buf, len, report->type, HID_REQ_GET_REPORT) < len)
		return;

	for (bit = at; bit < at + map->zero.field->report_size; bit++)
		buf[1 + bit / BITS_PER_BYTE] &= ~BIT(bit % BITS_PER_BYTE);
	buf[1 + at / BITS_PER_BYTE] |= BIT(at % BITS_PER_BYTE);

	/* Several scales have no OUT endpoint. */
	if (report->type == HID_FEATURE_REPORT || hid_hw_output_report(hdev, buf, len) == -ENOSYS)
		hid_hw_raw_request(hdev, report->id, buf, len, report->type, HID_REQ_SET_REPORT);
}

/* May take seconds. A report that fails is like a lost byte: the readings then show no effect. */
void serscale_hid_zero(const struct serscale_hid_map *map)
{
	struct hid_report *report = map->zero.field->report;
	int len = 1 + DIV_ROUND_UP(report->size, BITS_PER_BYTE);
	u8 *buf = kzalloc(len, GFP_KERNEL);

	if (buf)
		send_zero(map, report, buf, len);
	kfree(buf);
}
