// SPDX-License-Identifier: GPL-2.0
/* libFuzzer's entry points. $TARGET names a protocol or one of the other targets. */
#include "fuzz.h"

static const struct {
	const char *name;
	void (*run)(struct input in);
} targets[] = {
	{ "commands", fuzz_commands },
	{ "params", fuzz_params },
	{ "detect", fuzz_detect },
	{ "numbers", fuzz_numbers },
	{ "till", fuzz_till },
	{ "late", fuzz_late },
};

static const struct serscale_protocol *protocol;
static void (*target)(struct input in);

void violated(const char *file, int line, const char *condition)
{
	fprintf(stderr, "%s:%d: violated: %s\n", file, line, condition);
	abort();
}

/* With no $TARGET, lists them all. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *name = getenv("TARGET");
	size_t i;

	if (!name) {
		for (i = 0; serscale_protocols[i]; i++)
			puts(serscale_protocols[i]->name);
		for (i = 0; i < ARRAY_SIZE(targets); i++)
			puts(targets[i].name);
		exit(0);
	}

	protocol = serscale_find_protocol(name);
	for (i = 0; i < ARRAY_SIZE(targets); i++)
		if (!strcmp(name, targets[i].name))
			target = targets[i].run;
	if (!protocol && !target) {
		fprintf(stderr, "There is no target %s.\n", name);
		exit(2);
	}
	return 0;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t len)
{
	struct input in = { data, min_t(size_t, len, LONGEST_INPUT) };

	if (protocol && protocol->measure)
		fuzz_custom(in);
	else if (protocol)
		fuzz_stream(protocol, in);
	else
		target(in);
	return 0;
}
