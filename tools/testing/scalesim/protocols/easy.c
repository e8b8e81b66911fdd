// SPDX-License-Identifier: GPL-2.0
/* Easy: converter counts, from which the host works out the weight. */
#include "protocols.h"

static uint64_t undefined_commands;

static int64_t raw_signal(void)
{
	return scale_signal(scale);
}

static int64_t zero_signal(void)
{
	return scale->cal[0].signal;
}

static int64_t span_signal(void)
{
	return zero_signal() + muldiv(scale->cal[1].signal - zero_signal(), scale_capacity(scale),
				      scale->cal[1].weight);
}

/* The manual lists the rows without a function but does not say what they do. */
static const struct {
	uint8_t byte;
	const char *name;
	int64_t (*signal)(void);
} commands[] = {
	{ 'R', "R", raw_signal }, { DC1, "DC1", zero_signal }, { DC2, "DC2", span_signal },
	{ 'W', "W" }, { 'S', "S" }, { 'Z', "Z" }, { 'F', "F" }, { 'L', "L" }, { 'B', "B" },
	{ 'K', "K" }, { 'G', "G" }, { DC3, "DC3" }, { DC4, "DC4" }, { EOT, "EOT" },
};

/* A converter saturates. */
static void send_counts(int64_t counts)
{
	send_text(strf("%c%06d\r", STX, counts < 0 ? 0 : counts > 999999 ? 999999 : (int)counts));
}

static void easy_byte(uint8_t byte)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (commands[i].byte != byte || !command_accept(commands[i].name))
			continue;
		if (!commands[i].signal)
			undefined_commands++;
		else if (!device_unable())
			send_counts(scale_counts(scale, commands[i].signal()));
	}
}

static void easy_list(struct text *out)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		text_add(out, " %s", commands[i].name);
}

static const struct key easy_keys[] = {
	{ "undefined_commands", COUNT(undefined_commands), .flags = KEY_STATE },
	{}
};

const struct protocol easy_protocol = {
	.name = "easy",
	.keys = { easy_keys },
	.byte = easy_byte,
	.list = easy_list,
};
