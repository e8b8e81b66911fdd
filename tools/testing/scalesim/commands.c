// SPDX-License-Identifier: GPL-2.0
/* Which commands the scale knows, and which it has had. */
#include <string.h>

#include "device.h"

static struct {
	const char *name;
	unsigned long long count;
} commands[128];

/*
 * Records a command under its @name, which must last, and says whether to carry it out.
 * A frozen scale still records, so that a test can see a retry.
 */
bool command_accept(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!commands[i].name || streq(commands[i].name, name)) {
			commands[i].name = name;
			commands[i].count++;
			break;
		}
	}
	return !faults.freeze;
}

const char *commands_list(int index __maybe_unused)
{
	static struct text out;

	text_clear(&out);
	for (size_t i = 0; i < ARRAY_SIZE(commands) && commands[i].name; i++)
		text_add(&out, "%s%s:%llu", i ? " " : "", commands[i].name, commands[i].count);
	return out.s;
}

const char *commands_known(int index __maybe_unused)
{
	static struct text out;

	text_clear(&out);
	if (protocol->list)
		protocol->list(&out);
	else if (protocol->commands)
		plain_list(&out);
	return out.len ? out.s + 1 : "";
}

void commands_clear(void)
{
	memset(commands, 0, sizeof(commands));
}
