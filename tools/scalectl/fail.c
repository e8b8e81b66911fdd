// SPDX-License-Identifier: GPL-2.0
/* Failures: one line with the cause and what to do, and with --json an object too. */
#include <stdarg.h>
#include <unistd.h>

#include "base.h"

#define vformat(fmt) ({						\
	va_list args;						\
	char *text;						\
								\
	va_start(args, fmt);					\
	if (vasprintf(&text, fmt, args) < 0)			\
		must(NULL);					\
	va_end(args);						\
	harmless(text);						\
})

/* The driver gives each errno one meaning on every interface. */
static const char *const meanings[] = {
	[ETIMEDOUT] = "the scale does not answer; check its power and cable, or run "
		      "'scalectl doctor'",
	[ERANGE] = "the load is outside the range that the scale allows for this; change the load",
	[ENODATA] = "the scale gives no such value; run 'scalectl doctor'",
	[EAGAIN] = "the load did not settle; steady it and try again",
	[EBUSY] = "the scale cannot do that now; try again, or run 'scalectl cancel'",
	[EINVAL] = "the value is not accepted; check its range, unit and characters",
	[EOPNOTSUPP] = "this protocol or model lacks it; 'scalectl info' shows what it can do",
	[EPERM] = "not allowed; this takes root, and a scale that is not sealed",
	[EACCES] = "permission denied; run as root, or join the group 'scale' to tare and zero",
	[EIO] = "the scale reports a fault; look at its display, or switch it off and on",
	[ENODEV] = "the scale is gone; plug it in and attach it again",
	[EINTR] = "interrupted; the command may still have reached the scale",
	[ECANCELED] = "it was cancelled; try again",
	[EMSGSIZE] = "the reply is too long; ask for less",
	[ENOTTY] = "the driver does not know this request; update it",
	[ECONNRESET] = "iiod stopped answering; check the network, and that it still runs",
	[EBADMSG] = "the reply is not a reading; check that the URI names an iiod with serscale",
};

const char *explain(int error)
{
	if ((size_t)error < ARRAY_SIZE(meanings) && meanings[error])
		return meanings[error];
	return strerror(error);
}

const char *error_name(int error)
{
	return strerrorname_np(error) ?: "EUNKNOWN";
}

static __noreturn void finish(int status, int error, const char *refusal, const char *message)
{
	if (json_output) {
		json_object *object = json_object_new_object();

		put_text(object, "error", error_name(error));
		put_text(object, "message", message);
		if (refusal)
			put_text(object, "refusal", refusal);
		print_json(object);
	}
	fflush(stdout);
	fprintf(stderr, "scalectl: %s\n", message);
	exit(status);
}

void fail(int error, const char *fmt, ...)
{
	finish(EXIT_FAILURE, error, NULL, vformat(fmt));
}

void fail_usage(const char *fmt, ...)
{
	finish(EXIT_USAGE, EINVAL, NULL, vformat(fmt));
}

void fail_refusal(int error, const char *refusal, const char *message)
{
	finish(EXIT_FAILURE, error, refusal, message);
}

/* For an errno from the driver. */
void fail_scale(int error, const char *doing, ...)
{
	fail(error, "cannot %s: %s", vformat(doing), explain(error));
}

/* For an errno from anything else. */
void fail_system(int error, const char *doing, ...)
{
	bool root_helps = (error == EACCES || error == EPERM) && geteuid();

	fail(error, "cannot %s: %s%s", vformat(doing), strerror(error),
	     root_helps ? "; run as root" : "");
}

void note(const char *fmt, ...)
{
	char *message = vformat(fmt);

	fprintf(stderr, "%s\n", message);
	free(message);
}
