/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the module serscale-hid share. */
#ifndef SERSCALE_TRANSPORT_HID_H
#define SERSCALE_TRANSPORT_HID_H

#include <linux/hid.h>

#include "protocols/hid.h"

#define HID_GROUP_SCALE		0x018d

#define SCALE_USAGE(id)		(0x8d0000 | (id))
#define USAGE_WEIGHT		SCALE_USAGE(0x40)
#define USAGE_EXPONENT		SCALE_USAGE(0x41)
#define USAGE_UNIT		SCALE_USAGE(0x50)	/* the units follow it */
#define USAGE_STATUS		SCALE_USAGE(0x70)	/* as do the statuses */
#define USAGE_ZERO		SCALE_USAGE(0x80)

/**
 * struct serscale_hid_place - where a value is in a report
 * @field: its field, or NULL if the scale has none
 * @index: its place there
 */
struct serscale_hid_place {
	struct hid_field *field;
	unsigned int index;
};

/**
 * struct serscale_hid_map - where a scale's descriptor puts things
 * @hdev: its device
 * @weight: in an input report
 * @exponent: in the same
 * @unit: likewise
 * @status: likewise
 * @zero: in an output or feature report
 */
struct serscale_hid_map {
	struct hid_device *hdev;
	struct serscale_hid_place weight, exponent, unit, status, zero;
};

/* hid-report.c */
bool serscale_hid_map_fill(struct serscale_hid_map *map, struct hid_device *hdev);
bool serscale_hid_decode(const struct serscale_hid_map *map, const struct hid_report *report,
			 u8 *data, int size, struct serscale_hid_frame *frame);
void serscale_hid_zero(const struct serscale_hid_map *map);

/* hid-group.c */
int serscale_hid_group_init(void);
void serscale_hid_group_exit(void);

#endif /* SERSCALE_TRANSPORT_HID_H */
