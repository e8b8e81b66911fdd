// SPDX-License-Identifier: GPL-2.0
/* scalectl attach and detach */
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "args.h"
#include "port.h"
#include "verbs.h"

/* The likeliest first. The driver tries the parities by itself. */
static const uint32_t usual_speeds[] = { 9600, 115200, 19200, 4800, 2400, 38400, 57600, 1200 };

/* The port to give back if the program ends before a scale is found. */
static struct port *on_trial;

static void end_trial(void)
{
	if (on_trial)
		port_set_discipline(on_trial, N_TTY);
}

void attach_set_protocol(struct scale *scale, const char *protocol)
{
	int error = scale_set(scale, "protocol", fold_case(protocol));

	if (error == -EINVAL)
		fail(EINVAL, "there is no protocol '%s'; choose from %s", protocol,
		     scale_text(scale, "protocol_available"));
	if (error)
		fail_scale(-error, "set the protocol");
}

static struct scale *attach(struct port *port, const struct line *line, int discipline)
{
	struct scale *scale;
	int error;

	port_set_discipline(port, N_TTY);
	port_set_line(port, line);
	error = port_set_discipline(port, discipline);
	if (error)
		fail_system(-error, "attach %s", port->path);
	scale = scale_on_tty(port->tty);
	if (!scale)
		fail(ENODEV, "%s went away; plug it in again", port->path);
	if (option("protocol"))
		attach_set_protocol(scale, option("protocol"));
	return scale;
}

static bool answers(struct scale *scale)
{
	int64_t deadline = now_ms() + DETECTION_MS / 2;
	struct serscale_reading reading;
	int error;

	/* It may have been named by the option, or by the module's parameter. */
	if (streq(scale_text(scale, "protocol"), "auto"))
		return scale_await_detection(scale);
	/* Naming a protocol proves nothing, and the driver may need tries to find the parity. */
	do
		error = reading_fetch(scale, &reading);
	while (error == -ETIMEDOUT && now_ms() < deadline && !interrupted);
	return !error;
}

static void require_free(const struct port *port)
{
	struct holder *holders;

	if (port_holders(port, &holders))
		fail(EBUSY, "%s is held by %s (pid %d); stop that program first", port->path,
		     holders->name, holders->pid);
}

/* Tries @line, or if its speed is 0 the usual speeds, and leaves the port attached. */
struct scale *attach_search(struct port *port, struct line *line)
{
	bool one_speed = line->speed, heard = false;
	int discipline = module_require();

	require_free(port);
	port_claim(port);
	catch_interrupts();
	on_trial = port;
	atexit(end_trial);

	for_each(speed, usual_speeds) {
		struct scale *scale;
		char *candidates;

		line->speed = one_speed ? line->speed : *speed;
		if (isatty(STDERR_FILENO))
			note("trying %u %s", line->speed, line->format);
		scale = attach(port, line, discipline);
		/* With nothing left to find out, the scale may as well be switched off. */
		if ((one_speed && option("protocol")) || answers(scale)) {
			on_trial = NULL;
			return scale;
		}
		if (interrupted)
			fail(ECANCELED, "the search was cancelled; %s is not attached", port->path);
		candidates = scale_text(scale, "protocol_candidates");
		if (*candidates)
			fail(ENODATA, "the frames at %u baud fit several protocols; give "
			     "--protocol one of: %s", line->speed, candidates);
		heard |= atoi(scale_text(scale, "statistics/rx_bytes"));
		if (one_speed)
			break;
	}
	fail(ETIMEDOUT, "no scale on %s: %s", port->path, heard ?
	     "bytes come, but no frames; check the speed, parity and protocol in the scale's menu" :
	     "it is silent; check the scale's power, its cable, and that its port is switched on");
}

/* A line discipline lasts while somebody has the port open, so leave a process that does. */
static void hold(struct port *port, struct scale *scale)
{
	int error = scale_try_open(scale, O_RDONLY), null;
	pid_t pid = error ? -1 : fork();

	if (pid < 0) {
		on_trial = port;
		fail_system(error ? -error : errno, "keep %s attached", port->path);
	}
	if (pid)
		return;

	setsid();
	null = open("/dev/null", O_RDWR);
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(null, fd);
	/* Keep none of the caller's files. The port was opened before the scale. */
	close_range(STDERR_FILENO + 1, port->fd - 1, 0);
	close_range(port->fd + 1, scale->fd - 1, 0);
	close_range(scale->fd + 1, ~0U, 0);
	(void)!chdir("/");

	/* With no events asked for, this causes no traffic and ends when the scale is gone. */
	while (poll(&(struct pollfd){ .fd = scale->fd }, 1, -1) < 0 && !interrupted)
		;
	if (interrupted)
		port_set_discipline(port, N_TTY);
	_exit(EXIT_SUCCESS);
}

void verb_attach(int argc, char **argv)
{
	struct line line = line_from_options();
	static struct port port;
	struct scale *scale;
	json_object *object;
	char *parity;

	if (!argc)
		args_wrong();
	port = port_named(argv[0]);
	scale = scale_on_tty(port.tty);
	if (scale)
		fail(EBUSY, "%s is already %s; if it gives no weight, run 'scalectl doctor'",
		     port.path, scale->node);
	scale = attach_search(&port, &line);
	hold(&port, scale);

	/* The state is that of the last exchange, so have one. */
	reading_fetch(scale, &(struct serscale_reading){});
	parity = scale_text(scale, "parity");
	line_get(port.fd, &line);
	object = json_object_new_object();
	put_text(object, "device", scale->node);
	put_text(object, "tty", port.tty);
	put(object, "speed", json_number(line.speed));
	put_text(object, "format", line.format);
	put_text(object, "software_parity", streq(parity, "none") ? NULL : parity);
	put_text(object, "protocol", scale_text(scale, "protocol"));
	put_text(object, "state", scale_text(scale, "state"));
	print_fields(object);
}

void verb_detach(int argc, char **argv)
{
	struct port port;

	if (argc && option("device"))
		args_wrong();
	port = port_named((argc ? scale_called(argv[0]) : scale_chosen())->tty);
	port_detach(&port);
	print_done();
}
