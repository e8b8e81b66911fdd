// SPDX-License-Identifier: GPL-2.0
/* The scale as a whole: its power, and what becomes of each byte and each change. */
#include <string.h>

#include "device.h"

const struct protocol *protocol;
struct device device = {
	.period = SECOND / 10,
	.model = "SIM 1",
	.serial_number = "SIM0042",
	.firmware_version = "1.2.3",
};

static char input[4096];
static size_t input_len;

void device_power(bool on)
{
	if (on == device.powered)
		return;
	device.powered = on;
	if (on) {
		for (int i = 0; i < device.platforms; i++)
			scale_power_up(&platforms[i]);
		scale = platforms;
	} else {
		line_discard();
	}
	input_len = 0;
	plain_forget();
	task_cancel();
	streams_stop();
	if (protocol->reset)
		protocol->reset();
	if (on && protocol->talks)
		stream_start(&weights, "weight", protocol->frame, 0);
}

void device_restart(void)
{
	device_power(false);
	device_power(true);
	device.resets++;
	if (protocol->greet)
		protocol->greet();
}

/* An unfinished line stays for ever, and a full buffer is emptied, as KCP specifies. */
static void collect(uint8_t byte)
{
	if (byte == '\n' && input_len && input[input_len - 1] == '\r') {
		input[input_len - 1] = '\0';
		input_len = 0;
		protocol->line(input);
		return;
	}
	if (input_len == sizeof(input))
		input_len = 0;
	/* A NUL must spoil the command, not end it. */
	input[input_len++] = byte ?: 0x7f;
}

void device_receive(uint8_t byte)
{
	if (!device.powered)
		return;
	line.answering = true;
	if (protocol->byte)
		protocol->byte(byte);
	if (protocol->line)
		collect(byte);
	line.answering = false;
	if (!input_len)
		device_changed();
}

void device_changed(void)
{
	static struct timer settling = { device_changed };
	int64_t next = NEVER;

	if (!device.powered)
		return;
	task_poll();
	if (protocol->changed)
		protocol->changed();
	for (int i = 0; i < device.platforms; i++)
		if (platforms[i].settled_at > now && platforms[i].settled_at < next)
			next = platforms[i].settled_at;
	if (next != NEVER)
		timer_at(&settling, next);
}

bool device_unable(void)
{
	return faults.busy || device.error;
}

bool device_lacks(const char *name)
{
	size_t len = strlen(name);

	for (const char *s = device.lacks; *s; s += strcspn(s, ","), s += !!*s)
		if (strcspn(s, ",") == len && !strncmp(s, name, len))
			return true;
	return false;
}
