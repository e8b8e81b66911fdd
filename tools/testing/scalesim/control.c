// SPDX-License-Identifier: GPL-2.0
/* Commands from the script and then from standard input, each answered with one line. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "control.h"
#include "device.h"
#include "port.h"

static struct {
	int fd;
	const char *script;	/* NULL once standard input has taken over */
	int number;
	bool ended, overlong;
	size_t len;
	char buffer[8192];
} in;

static struct text data;

static void run_lines(void);

static void answer(const char *cause)
{
	if (cause && in.script)
		printf("error: %s:%d: %s\n", in.script, in.number, cause);
	else if (cause)
		printf("error: %s\n", cause);
	else
		printf("ok%s%s\n", data.len ? " " : "", data.s);
	fflush(stdout);
	text_clear(&data);
}

static void wake(void)
{
	answer(NULL);
	run_lines();
}

static struct timer sleeping = { wake };

static const char *do_sleep(char *args)
{
	int ms;

	if (!parse_int(args, 0, DAY_MS, &ms))
		return "expected milliseconds";
	timer_at(&sleeping, now + ms * MS);
	return NULL;
}

static const char *do_get(char *args)
{
	return key_get(args, &data);
}

static const char *do_set(char *args)
{
	const char *name = next_word(&args);

	return name ? key_set(name, args) : "expected KEY VALUE";
}

static const char *do_clear(char *args __maybe_unused)
{
	commands_clear();
	line.rx_bytes = 0;
	line.tx_bytes = 0;
	line.tx_frames = 0;
	line.tx_lost = 0;
	return NULL;
}

static const char *do_send(char *args)
{
	int len = unescape(args);

	if (len <= 0)
		return "expected text, with \\\\, \\\", \\r, \\n and \\xNN as the only escapes";
	line_send_raw(args, len);
	return NULL;
}

static const char *do_power(char *args)
{
	if (streq(args, "off"))
		device_power(false);
	else if (streq(args, "restart") || (streq(args, "on") && !device.powered))
		device_restart();
	else if (!streq(args, "on"))
		return "expected off, on or restart";
	return NULL;
}

static const char *do_print(char *args __maybe_unused)
{
	if (!protocol->print)
		return "this protocol has no printout";
	return device.powered ? protocol->print() : "the scale is off";
}

/* Every scale has these two keys, whether or not its protocol reports them. */
static const char *do_key(char *args)
{
	if (!device.powered)
		return "the scale is off";
	if (protocol->key)
		return protocol->key(args);
	if (!streq(args, "tare") && !streq(args, "zero"))
		return "expected tare or zero";
	if (!scale_stable(scale))
		return "the load is in motion";
	return (streq(args, "tare") ? scale_tare : scale_zero)(scale) ? "out of range" : NULL;
}

static const char *do_input(char *args)
{
	const char *number = next_word(&args);

	return number ? key_set(strf("input%s", number), args) : "expected N 0|1";
}

static const char *do_fault(char *args)
{
	const char *name = next_word(&args);

	if (!name)
		return "expected the name of a fault";
	return streq(name, "break") ? port_break() : key_set_in(fault_keys, name, args);
}

static const char *do_quit(char *args __maybe_unused)
{
	answer(NULL);
	exit(0);
}

/* A command without a function is short for setting the key of that name. */
static const struct {
	const char *name;
	const char *(*run)(char *args);
} commands[] = {
	{ "load" }, { "motion" }, { "error" },
	{ "sleep", do_sleep }, { "get", do_get }, { "set", do_set }, { "clear", do_clear },
	{ "send", do_send }, { "power", do_power }, { "print", do_print }, { "key", do_key },
	{ "input", do_input }, { "fault", do_fault }, { "quit", do_quit },
};

/* Returns the cause of a refusal, or NULL. */
const char *control_execute(char *args)
{
	const char *name = next_word(&args);

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (streq(name, commands[i].name))
			return commands[i].run ? commands[i].run(args) : key_set(name, args);
	return strf("unknown command '%s': see scalesim(1)", name);
}

static void run_line(char *s)
{
	const char *cause;

	in.number++;
	s = trim(skip_bom(s));
	if (!in.overlong && (!*s || *s == '#'))
		return;
	cause = in.overlong ? "the line is too long" : control_execute(s);
	in.overlong = false;
	device_changed();
	if (!sleeping.armed)
		answer(cause);
}

static void run_lines(void)
{
	char *end;

	while (!sleeping.armed && (end = memchr(in.buffer, '\n', in.len))) {
		*end++ = '\0';
		run_line(in.buffer);
		in.len -= end - in.buffer;
		memmove(in.buffer, end, in.len);
	}
	if (!sleeping.armed && in.ended && in.script) {
		close(in.fd);
		control_open(NULL);
	}
}

void control_open(const char *script)
{
	in.fd = script ? open(script, O_RDONLY) : STDIN_FILENO;
	if (in.fd < 0)
		err(1, "cannot read %s", script);
	in.script = script;
	in.ended = false;
}

/* The file to wait for, or -1. */
int control_fd(void)
{
	return in.ended || sleeping.armed ? -1 : in.fd;
}

void control_read(void)
{
	ssize_t len;

	if (in.len == sizeof(in.buffer)) {
		in.overlong = true;
		in.len = 0;
	}
	len = read(in.fd, in.buffer + in.len, sizeof(in.buffer) - in.len);
	if (len < 0 && errno == EAGAIN)
		return;
	if (len < 0 && in.script)
		err(1, "cannot read %s", in.script);
	if (len > 0) {
		in.len += len;
	} else {
		in.buffer[in.len++] = '\n';
		in.ended = true;
	}
	run_lines();
}
