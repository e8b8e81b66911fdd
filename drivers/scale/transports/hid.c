// SPDX-License-Identifier: GPL-2.0
/*
 * The module serscale-hid: USB HID scales as a transport.
 *
 * HID drivers are matched by ids, and hid-generic leaves alone whatever another
 * driver's ids fit, so ids that fitted every scale would take every keyboard
 * from it. Instead a device whose descriptor has a weight is put in a group of
 * its own as it appears, and the driver matches that group.
 */
#include <linux/hid.h>
#include <linux/hidraw.h>
#include <linux/kfifo.h>
#include <linux/module.h>

#include "core/scale.h"
#include "protocols/hid.h"

#define HID_GROUP_SCALE		0x018d

#define SCALE_USAGE(id)		(0x8d0000 | (id))
#define USAGE_WEIGHT		SCALE_USAGE(0x40)
#define USAGE_EXPONENT		SCALE_USAGE(0x41)
#define USAGE_UNIT		SCALE_USAGE(0x50)	/* the units follow it */
#define USAGE_STATUS		SCALE_USAGE(0x70)	/* as do the statuses */
#define USAGE_ZERO		SCALE_USAGE(0x80)
#define MOST_CHOICES		0x0f

#define UNIT_OUNCES		11
#define LONG_ITEM		0xfe
/* Dymo's scales report about once a second. */
#define TIMEOUT_MS		2500
/* In the units of 4 ms that an idle rate has */
#define REPEAT_RATE		(200 / 4)
#define REPORTS_KEPT		64

/**
 * struct serscale_hid_place - where a value is in a report
 * @field: its field, or NULL if the scale has none
 * @index: its place there
 */
struct serscale_hid_place {
	struct hid_field *field;
	unsigned int index;
};

enum serscale_hid_zeroing { ZERO_IDLE, ZERO_WANTED, ZERO_SENDING };

/**
 * struct serscale_hid_scale - one scale
 * @hdev: its device
 * @scale: the core's, or NULL if the device is only passed through
 * @weight: in an input report
 * @exponent: in the same
 * @unit: likewise
 * @status: likewise
 * @zero: in an output or feature report
 * @primed: the first report, which may be from long ago, has been dropped
 * @reports: between the interrupt and @receive
 * @receive: hands them to the core, which may sleep
 * @zeroing: an &enum serscale_hid_zeroing
 * @send: sends the report that zeroes, which may take seconds
 */
struct serscale_hid_scale {
	struct hid_device *hdev;
	struct serscale *scale;
	struct serscale_hid_place weight, exponent, unit, status, zero;
	bool primed;

	DECLARE_KFIFO(reports, struct serscale_hid_frame, REPORTS_KEPT);
	struct work_struct receive;
	atomic_t zeroing;
	struct work_struct send;
};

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

static bool find_places(struct serscale_hid_scale *hid)
{
	struct hid_report_enum *reports = hid->hdev->report_enum;
	struct hid_report *report;
	int type;

	for (type = HID_OUTPUT_REPORT; type <= HID_FEATURE_REPORT; type++)
		list_for_each_entry(report, &reports[type].report_list, list)
			if (!hid->zero.field)
				find(report, USAGE_ZERO, false, &hid->zero);

	list_for_each_entry(report, &reports[HID_INPUT_REPORT].report_list, list)
		if (find(report, USAGE_WEIGHT, false, &hid->weight) &&
		    find(report, USAGE_EXPONENT, false, &hid->exponent) &&
		    find(report, USAGE_UNIT, true, &hid->unit) &&
		    find(report, USAGE_STATUS, true, &hid->status))
			return true;
	return false;
}

static unsigned int offset_of(const struct serscale_hid_place *place)
{
	return place->field->report_offset + place->index * place->field->report_size;
}

static s64 value_at(struct serscale_hid_scale *hid, const struct serscale_hid_place *place,
		    u8 *data, bool is_signed)
{
	unsigned int size = place->field->report_size;
	u32 bits = hid_field_extract(hid->hdev, data, offset_of(place), size);

	is_signed |= place->field->logical_minimum < 0;
	return is_signed ? sign_extend64(bits, size - 1) : bits;
}

/* Which of the usages that follow @usage the report chooses, from 1; or 0. */
static u8 choice_at(struct serscale_hid_scale *hid, const struct serscale_hid_place *place,
		    u8 *data, u32 usage)
{
	const struct hid_field *field = place->field;
	s64 choice = value_at(hid, place, data, false);
	u64 index = choice - field->logical_minimum;

	if (!(field->flags & HID_MAIN_ITEM_VARIABLE))
		choice = index < field->maxusage && choice <= field->logical_maximum ?
			 field->usage[index].hid - usage : 0;
	return choice > 0 && choice <= MOST_CHOICES ? choice : 0;
}

/* HID itself would make up for a short report with zeros, so this takes it as it came. */
static int serscale_hid_event(struct hid_device *hdev, struct hid_report *report, u8 *data,
			      int size)
{
	struct serscale_hid_scale *hid = hid_get_drvdata(hdev);
	bool numbered = hdev->report_enum[HID_INPUT_REPORT].numbered;
	struct serscale_hid_frame frame = { };
	const struct hid_field *field;
	s64 weight, exponent;

	if (!hid->scale || report != hid->weight.field->report ||
	    size < numbered + DIV_ROUND_UP(report->size, BITS_PER_BYTE))
		return 0;
	if (!hid->primed) {
		hid->primed = true;
		return 0;
	}

	data += numbered;
	field = hid->weight.field;
	weight = value_at(hid, &hid->weight, data, false);
	exponent = value_at(hid, &hid->exponent, data, true);
	frame.weight = weight;
	frame.exponent = exponent;
	frame.unit = choice_at(hid, &hid->unit, data, USAGE_UNIT);
	if (frame.weight == weight && frame.exponent == exponent &&
	    weight >= field->logical_minimum && weight <= (u32)field->logical_maximum)
		frame.status = choice_at(hid, &hid->status, data, USAGE_STATUS);

	/* Stamps.com's model 510 means tenths of an ounce, whatever it says. */
	if (hdev->vendor == 0x1446 && hdev->product == 0x6a73) {
		frame.unit = UNIT_OUNCES;
		frame.exponent = -1;
	}

	kfifo_put(&hid->reports, frame);
	queue_work(system_freezable_wq, &hid->receive);
	return 0;
}

static void serscale_hid_receive(struct work_struct *work)
{
	struct serscale_hid_scale *hid =
		container_of_const(work, struct serscale_hid_scale, receive);
	struct serscale_hid_frame frame;

	/* Once it has filled, the newest are missing and the rest would pass for fresh. */
	if (kfifo_is_full(&hid->reports))
		kfifo_reset_out(&hid->reports);
	while (kfifo_get(&hid->reports, &frame))
		serscale_receive(hid->scale, (const u8 *)&frame, NULL, sizeof(frame));
}

static void send_zero(struct serscale_hid_scale *hid, struct hid_report *report, u8 *buf, int len)
{
	unsigned int bit, at = offset_of(&hid->zero);
	struct hid_device *hdev = hid->hdev;

	/* A feature report holds settings too, and they must stay as they are. */
	buf[0] = report->id;
	if (report->type == HID_FEATURE_REPORT &&
	    hid_hw_raw_request(hdev, report->id, buf, len, report->type, HID_REQ_GET_REPORT) < len)
		return;

	for (bit = at; bit < at + hid->zero.field->report_size; bit++)
		buf[1 + bit / BITS_PER_BYTE] &= ~BIT(bit % BITS_PER_BYTE);
	buf[1 + at / BITS_PER_BYTE] |= BIT(at % BITS_PER_BYTE);

	/* Several scales have no OUT endpoint. */
	if (report->type == HID_FEATURE_REPORT || hid_hw_output_report(hdev, buf, len) == -ENOSYS)
		hid_hw_raw_request(hdev, report->id, buf, len, report->type, HID_REQ_SET_REPORT);
}

/* A report that fails is like a lost byte: the readings then show no effect. */
static void serscale_hid_send(struct work_struct *work)
{
	struct serscale_hid_scale *hid = container_of_const(work, struct serscale_hid_scale, send);
	struct hid_report *report = hid->zero.field->report;
	int len = 1 + DIV_ROUND_UP(report->size, BITS_PER_BYTE);
	u8 *buf;

	if (atomic_cmpxchg(&hid->zeroing, ZERO_WANTED, ZERO_SENDING) != ZERO_WANTED)
		return;

	buf = kzalloc(len, GFP_KERNEL);
	if (buf)
		send_zero(hid, report, buf, len);
	kfree(buf);
	atomic_set(&hid->zeroing, ZERO_IDLE);
	serscale_wake(hid->scale);
}

static size_t serscale_hid_write(void *port, const u8 *data, size_t len)
{
	struct serscale_hid_scale *hid = port;

	atomic_set(&hid->zeroing, ZERO_WANTED);
	queue_work(system_freezable_wq, &hid->send);
	return len;
}

static size_t serscale_hid_unsent(void *port)
{
	return atomic_read(&((struct serscale_hid_scale *)port)->zeroing) != ZERO_IDLE;
}

static void serscale_hid_discard(void *port)
{
	atomic_cmpxchg(&((struct serscale_hid_scale *)port)->zeroing, ZERO_WANTED, ZERO_IDLE);
}

static const struct serscale_transport serscale_hid_transport = {
	.write = serscale_hid_write,
	.unsent = serscale_hid_unsent,
	.discard = serscale_hid_discard,
};

static int attach(struct serscale_hid_scale *hid)
{
	struct hid_device *hdev = hid->hdev;
	const struct hidraw *hidraw = hdev->hidraw;
	struct serscale_port port = {
		.transport = &serscale_hid_transport,
		.handle = hid,
		.parent = &hdev->dev,
		.name = dev_name(hdev->claimed & HID_CLAIMED_HIDRAW ? hidraw->dev : &hdev->dev),
		.timeout_ms = TIMEOUT_MS,
		.native = hid->zero.field ? &serscale_hid : &serscale_hid_plain,
	};
	struct serscale *scale;
	int ret = hid_hw_open(hdev);

	if (ret)
		return ret;

	/* HID has asked it to report only changes, and a load at rest must be heard of too. */
	hid_hw_idle(hdev, hid->weight.field->report->id, REPEAT_RATE, HID_REQ_SET_IDLE);

	scale = serscale_attach(&port, port.native);
	if (IS_ERR(scale)) {
		hid_hw_close(hdev);
		return PTR_ERR(scale);
	}
	hid->scale = scale;
	return 0;
}

/* It also does all that hid-generic would, so hidraw and any keys go on working. */
static int serscale_hid_probe(struct hid_device *hdev, const struct hid_device_id *id)
{
	struct serscale_hid_scale *hid = devm_kzalloc(&hdev->dev, sizeof(*hid), GFP_KERNEL);
	int ret;

	if (!hid)
		return -ENOMEM;

	hid->hdev = hdev;
	INIT_KFIFO(hid->reports);
	INIT_WORK(&hid->receive, serscale_hid_receive);
	INIT_WORK(&hid->send, serscale_hid_send);
	hid_set_drvdata(hdev, hid);

	hdev->quirks |= HID_QUIRK_INPUT_PER_APP;
	ret = hid_parse(hdev) ?: hid_hw_start(hdev, HID_CONNECT_DEFAULT);
	if (ret)
		return ret;

	if (!find_places(hid))
		hid_warn(hdev, "no report has a weight with its status, unit and exponent\n");
	else if (attach(hid))
		hid_warn(hdev, "cannot make the scale's devices\n");
	return 0;
}

/* HID delivers no report during this, nor during the probe. */
static void serscale_hid_remove(struct hid_device *hdev)
{
	struct serscale_hid_scale *hid = hid_get_drvdata(hdev);

	if (hid->scale) {
		serscale_stop(hid->scale);
		cancel_work_sync(&hid->receive);
		cancel_work_sync(&hid->send);
		serscale_detach(hid->scale);
		hid_hw_close(hdev);
	}
	hid_hw_stop(hdev);
}

static const struct hid_device_id serscale_hid_ids[] = {
	{ HID_DEVICE(HID_BUS_ANY, HID_GROUP_SCALE, HID_ANY_ID, HID_ANY_ID) },
	{ }
};

static struct hid_driver serscale_hid_driver = {
	.name = "serscale-hid",
	.id_table = serscale_hid_ids,
	.probe = serscale_hid_probe,
	.remove = serscale_hid_remove,
	.raw_event = serscale_hid_event,
};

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

static void stop_enlisting(void)
{
	bus_unregister_notifier(&hid_bus_type, &serscale_hid_notifier);
	bus_for_each_dev(&hid_bus_type, NULL, NULL, discharge);
}

static int __init serscale_hid_init(void)
{
	int ret = bus_register_notifier(&hid_bus_type, &serscale_hid_notifier);

	if (ret)
		return ret;

	bus_for_each_dev(&hid_bus_type, NULL, NULL, enlist);
	ret = hid_register_driver(&serscale_hid_driver);
	if (ret)
		stop_enlisting();
	return ret;
}
module_init(serscale_hid_init);

static void __exit serscale_hid_exit(void)
{
	stop_enlisting();
	hid_unregister_driver(&serscale_hid_driver);
}
module_exit(serscale_hid_exit);

MODULE_DESCRIPTION("USB HID weighing scales as IIO devices");
MODULE_LICENSE("GPL");
#ifdef SERSCALE_VERSION
MODULE_VERSION(SERSCALE_VERSION);
#endif
