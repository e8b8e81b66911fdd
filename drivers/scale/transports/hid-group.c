// SPDX-License-Identifier: GPL-2.0
/*
 * Telling HID scales from other HID devices.
 *
 * HID drivers are matched by ids, and hid-generic leaves alone whatever another
 * driver's ids fit, so ids that fitted every scale would take every keyboard
 * from it. Instead a device whose descriptor has a weight is put in a group of
 * its own as it appears, and the driver matches that group.
 */
#include "hid.h"

#define LONG_ITEM	0xfe

/* Whether a descriptor has a weight as an input. HID's own parser is only for a bound device. */
static bool has_weight(const u8 *pos, const u8 *end)
{
	enum { USAGE_PAGE = 0x04, USAGE = 0x08, INPUT = 0x80, TAG = 0xfc, TYPE = 0x0c };
	unsigned int i, size;
	bool weight = false;
	u32 page = 0, value;

	for (; pos < end && *pos != LONG_ITEM; pos += 1 + size) {
		size = BIT(*pos & 3) / 2;
		if (size >= end - pos)
			break;
		for (value = 0, i = size; i; i--)
			value = value << BITS_PER_BYTE | pos[i];

		if ((*pos & TAG) == USAGE_PAGE)
			page = value << 16;
		else if ((*pos & TAG) == USAGE)
			weight |= (size == sizeof(value) ? value : page | value) == USAGE_WEIGHT;
		else if ((*pos & TAG) == INPUT && weight)
			return true;
		else if (!(*pos & TYPE))
			weight = false;
	}
	return false;
}

static int enlist(struct device *dev, void *unused)
{
	struct hid_device *hdev = to_hid_device(dev);

	if (hdev->group == HID_GROUP_GENERIC &&
	    has_weight(hdev->dev_rdesc, hdev->dev_rdesc + hdev->dev_rsize))
		hdev->group = HID_GROUP_SCALE;
	return 0;
}

static int discharge(struct device *dev, void *unused)
{
	struct hid_device *hdev = to_hid_device(dev);

	if (hdev->group == HID_GROUP_SCALE)
		hdev->group = HID_GROUP_GENERIC;
	return 0;
}

static int serscale_hid_notify(struct notifier_block *nb, unsigned long action, void *dev)
{
	if (action == BUS_NOTIFY_ADD_DEVICE)
		enlist(dev, NULL);
	return NOTIFY_DONE;
}

static struct notifier_block serscale_hid_notifier = { .notifier_call = serscale_hid_notify };

int serscale_hid_group_init(void)
{
	return bus_register_notifier(&hid_bus_type, &serscale_hid_notifier) ?:
	       bus_for_each_dev(&hid_bus_type, NULL, NULL, enlist);
}

void serscale_hid_group_exit(void)
{
	bus_unregister_notifier(&hid_bus_type, &serscale_hid_notifier);
	bus_for_each_dev(&hid_bus_type, NULL, NULL, discharge);
}
