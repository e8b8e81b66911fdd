// SPDX-License-Identifier: GPL-2.0
/* scalectl read */
#include <fcntl.h>

#include "args.h"
#include "scale.h"
#include "verbs.h"

#define SETTLE_MS	5000
#define POLL_MS		100

static const char *const modes[] = {
	[SERSCALE_READ_STABLE] = "stable",
	[SERSCALE_READ_BY_SCALE] = "by-scale",
	[SERSCALE_READ_SALE] = "sale",
	"platform",
};

static __noreturn void fail_read(int error, const struct serscale_read *request)
{
	const char *rule = read_refusal(request), *why = read_explain(error, request);

	if (!rule)
		fail(error, "cannot read: %s", why);
	fail_refusal(error, rule, format("no sale (%s): %s", rule, why));
}

/* Does what it can of SERSCALE_IOC_READ with the file "weight" alone. */
static int read_by_file(struct scale *scale, struct serscale_read *request)
{
	int64_t deadline = now_ms() + (request->timeout_ms ?: SETTLE_MS);
	struct serscale_reading *reading = &request->reading;

	for (;; sleep_ms(POLL_MS)) {
		int error = reading_fetch(scale, reading);

		if (error == -ETIMEDOUT && request->timeout_ms && now_ms() < deadline)
			continue;
		if (error || request->mode == SERSCALE_READ_NOW)
			return error;
		if (reading_problem(reading, &error))
			return -error;
		if (reading->flags & SERSCALE_FLAG_STABLE &&
		    reading->net.value != SERSCALE_NO_VALUE)
			return 0;
		if (now_ms() >= deadline)
			return -EAGAIN;
	}
}

void verb_read(int argc __maybe_unused, char **argv __maybe_unused)
{
	int choice = option_choice(modes, ARRAY_SIZE(modes));
	struct serscale_read request = {
		.timeout_ms = option_ms("timeout"),
		.platform = option_whole("platform", 1, UINT8_MAX),
		.mode = option("platform") ? SERSCALE_READ_NOW : choice,
	};
	struct scale *scale;
	int error;

	if (choice > SERSCALE_READ_STABLE) {
		scale = scale_open(choice == SERSCALE_READ_SALE ? O_RDWR : O_RDONLY);
	} else {
		scale = scale_chosen();
		/* The ioctl knows more than the file, and waits better, but not all may use it. */
		if (choice || json_output || request.timeout_ms)
			scale_try_open(scale, O_RDONLY);
	}

	if (scale->fd >= 0)
		error = scale_ioctl(scale, SERSCALE_IOC_READ, &request);
	else
		error = read_by_file(scale, &request);
	if (error)
		fail_read(-error, &request);
	print_reading(&request.reading);
}
