// SPDX-License-Identifier: GPL-2.0
/*
 * A 32-bit program that makes every ioctl on its standard input, a CSCP or KCP
 * scale. For each it writes the number, the result and the structure, for
 * test_abi.py to read with the 64-bit layout.
 */
#include <asm/unistd.h>
#include <linux/serscale.h>

_Static_assert(sizeof(void *) == 4, "build this with -m32");

#define ADDRESS(pointer)	((unsigned long)(pointer))

static long call(long number, long a, long b, long c)
{
	long ret;

	asm volatile("int $0x80" : "=a"(ret) : "a"(number), "b"(a), "c"(b), "d"(c) : "memory");
	return ret;
}

static void put(__u32 number, __s32 result, const void *data, __u32 size)
{
	__u32 header[] = { number, result, size };

	call(__NR_write, 1, ADDRESS(header), sizeof(header));
	call(__NR_write, 1, ADDRESS(data), size);
}

/* Static, so that the compiler calls no memset(). */
#define IOCTL(name, type, ...) ({							\
	static struct serscale_##type arg = { __VA_ARGS__ };				\
											\
	prepare(SERSCALE_IOC_##name, &arg);						\
	put(SERSCALE_IOC_##name, call(__NR_ioctl, 0, SERSCALE_IOC_##name, ADDRESS(&arg)), \
	    &arg, sizeof(arg));								\
	&arg;										\
})

static const char command[] = "I4\r\n";
static char buffer[4096];

/* An address that is widened to 64 bits is no constant. */
static void prepare(__u32 number, void *arg)
{
	struct serscale_report *report = arg;
	struct serscale_raw *raw = arg;

	if (number == SERSCALE_IOC_REPORT)
		report->buffer = ADDRESS(buffer);
	if (number == SERSCALE_IOC_RAW) {
		raw->command = ADDRESS(command);
		raw->reply = ADDRESS(buffer);
	}
}

/* The kernel aligns the stack otherwise than a caller would. */
__attribute__((force_align_arg_pointer)) void _start(void)
{
	static struct serscale_reading record;
	__u32 length;

	IOCTL(INFO, info, .flags = SERSCALE_INFO_ASK);
	IOCTL(READ, read, .mode = SERSCALE_READ_STABLE);
	IOCTL(TARE, tare, .flags = 0);
	IOCTL(CLEAR_TARE, tare, .flags = 0);
	IOCTL(ZERO, tare, .flags = 0);
	IOCTL(PRESET_TARE, tare, .tare = { { 250, 3, 0 }, "kg" });
	IOCTL(GET_TARE, tare, .flags = 0);
	IOCTL(SET_CHECK, check, .low = { 1000, 3, 0 }, .high = { 2000, 3, 0 }, .unit = "kg");
	IOCTL(GET_CHECK, check, .flags = 0);
	IOCTL(ACTION, action, .action = SERSCALE_ACTION_DISPLAY_TEXT, .text = "i386");
	IOCTL(AXIS, axis, .op = SERSCALE_AXIS_GET_SPEED, .name = "X");
	IOCTL(EVENT, event, .type = 0);
	IOCTL(SETTING_INFO, setting, .index = 0);
	IOCTL(SETTING_CHECK, setting, .name = "parameters/unit", .value = "kg");

	/* What is no ioctl has a small number: 1 the report, 2 the raw reply, 3 a record. */
	length = IOCTL(REPORT, report, .size = sizeof(buffer))->length;
	put(1, 0, buffer, length);
	length = IOCTL(RAW, raw, .command_length = sizeof(command) - 1,
		       .reply_size = sizeof(buffer))->reply_length;
	put(2, 0, buffer, length);
	put(3, call(__NR_read, 0, ADDRESS(&record), sizeof(record)), &record, sizeof(record));

	/* Last, because the scale gives no weight after it. */
	IOCTL(CALIBRATE, calibrate, .step = SERSCALE_CALIBRATE_DELETE_ALL);
	call(__NR_exit, 0, 0, 0);
}
