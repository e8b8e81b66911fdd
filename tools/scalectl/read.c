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

/* Where there is no text, the errno or the flags say more. */
static const struct {
	const char *name;
	const char *text;
} refusals[] = {
	[SERSCALE_REFUSAL_NOT_FRESH] = { "not-fresh" },
	[SERSCALE_REFUSAL_NO_WEIGHT] = { "no-weight" },
	[SERSCALE_REFUSAL_NOT_STABLE] = { "not-stable" },
	[SERSCALE_REFUSAL_NOT_POSITIVE] = {
		"not-positive", "the weight is zero or less; put the goods on the scale" },
	[SERSCALE_REFUSAL_BELOW_MINIMUM] = {
		"below-minimum", "the weight is under sale_minimum; add more" },
	[SERSCALE_REFUSAL_NOT_ZEROED] = {
		"not-zeroed", "the scale has not been empty since the last sale; empty it" },
	[SERSCALE_REFUSAL_NOT_CHANGED] = {
		"not-changed", "the load has not changed since the last sale; change it" },
};

static __noreturn void fail_read(int error, const struct serscale_read *request)
{
	uint32_t rule = request->refusal < ARRAY_SIZE(refusals) ? request->refusal : 0;
	int flagged = 0;
	const char *why = reading_problem(&request->reading, &flagged);

	if (flagged != error)
		why = explain(error);
	if (!rule)
		fail(error, "cannot read: %s", why);
	fail_refusal(error, refusals[rule].name,
		     format("no sale (%s): %s", refusals[rule].name, refusals[rule].text ?: why));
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
