// SPDX-License-Identifier: GPL-2.0
/*
 * race CYCLES SEED: attach a scale and take it away again, over and over, under
 * the users of race-users.c. The module must be loaded, and no other scale
 * attached. Ends with a line for each user and each ending.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "race.h"

#define LDISC		29
#define LONGEST_LIFE_MS	150
/* Under a mute scale callers wait twice as long, so one that is not woken counts as stuck. */
#define STUCK_S		30
#define MUTE_TIMEOUT_MS	"60000"
/* Loading the module takes as long as many cycles. */
#define RMMOD_EVERY	50
/* So does making and removing the files of CSCP, the only protocol with GPIO lines. */
#define CSCP_EVERY	5
/* Users that find no scale would otherwise take all the time that attaching needs. */
#define NO_SCALE_MS	500

enum ending { SETD, HANG_UP, VHANGUP, SETD_AND_HANG_UP, REATTACH, CLOSE_BOTH, RMMOD, ENDINGS };

static const char * const ending_names[ENDINGS] = {
	"tiocsetd", "hang_up", "vhangup", "tiocsetd_and_hang_up", "reattach", "close_both", "rmmod",
};

static pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t gate_moved;
static bool gate_open;
static unsigned int cycle, seed;
static atomic_bool surprised;

static void set_gate(bool open)
{
	pthread_mutex_lock(&gate);
	gate_open = open;
	pthread_cond_broadcast(&gate_moved);
	pthread_mutex_unlock(&gate);
}

/* Pauses for up to @ms or until the gate moves, and for as long as it is shut. */
static void rest(struct user *user, unsigned int ms)
{
	struct timespec until;

	pthread_mutex_lock(&gate);
	user->busy = false;
	do {
		while (!gate_open)
			pthread_cond_wait(&gate_moved, &gate);
		clock_gettime(CLOCK_REALTIME, &until);
		until.tv_nsec += rand_r(&user->seed) % ms * 1000000L;
		until.tv_sec += until.tv_nsec / 1000000000;
		until.tv_nsec %= 1000000000;
		pthread_cond_timedwait(&gate_moved, &gate, &until);
	} while (!gate_open);
	user->busy = true;
	pthread_mutex_unlock(&gate);
}

static void *run_user(void *arg)
{
	struct user *user = arg;
	int error = ENOENT;

	for (;;) {
		rest(user, error == ENOENT || error == ENODEV ? NO_SCALE_MS : user->pause_ms);
		error = user->pass(user);
		switch (error) {
		case ENODEV:
			user->woken++;
			break;
		case 0:
		case ENOENT:		/* not there yet, or no longer */
		case ENXIO:
		case ECANCELED:		/* the protocol has changed */
		case EOPNOTSUPP:
		case ETIMEDOUT:		/* the scale is mute */
		case EBUSY:
		case EAGAIN:
			break;
		default:
			warnx("cycle %u: %s: %s", cycle, user->name, strerror(error));
			surprised = true;
		}
	}
	return NULL;
}

static void wait_for_users(bool (*done)(struct user *user), const char *complaint)
{
	time_t deadline = time(NULL) + STUCK_S;

	for (struct user *user = users; user->name; user++) {
		while (!done(user)) {
			if (time(NULL) > deadline)
				errx(1, "cycle %u: %s %s", cycle, user->name, complaint);
			usleep(5000);
		}
	}
}

static bool is_idle(struct user *user)
{
	return !user->busy;
}

static bool is_served(struct user *user)
{
	return user->served;
}

static void set_ldisc(int port, int number, bool may_be_hung_up)
{
	if (ioctl(port, TIOCSETD, &number) && !(may_be_hung_up && errno == EIO))
		err(1, "cycle %u: TIOCSETD %d", cycle, number);
}

static int open_port(const char *path)
{
	int port = open(path, O_RDWR | O_NOCTTY | O_CLOEXEC);
	struct termios termios;

	if (port < 0 || tcgetattr(port, &termios))
		err(1, "%s", path);
	cfmakeraw(&termios);
	if (tcsetattr(port, TCSANOW, &termios))
		err(1, "%s", path);
	return port;
}

static void *hang_up(void *unused)
{
	scale_stop();
	return unused;
}

/* Succeeds the moment that the last reference has gone. */
static void *unload(void *unused)
{
	time_t deadline = time(NULL) + STUCK_S;

	while (syscall(SYS_delete_module, "serscale", O_NONBLOCK)) {
		if (errno != EWOULDBLOCK || time(NULL) > deadline)
			err(1, "cycle %u: rmmod", cycle);
		usleep(1000);
	}
	return unused;
}

static pthread_t start(void *(*function)(void *), void *arg)
{
	pthread_t thread;

	if (pthread_create(&thread, NULL, function, arg))
		errx(1, "cannot start a thread");
	return thread;
}

static void end_scale(enum ending ending, int port)
{
	pthread_t other;

	switch (ending) {
	case SETD:
		set_ldisc(port, N_TTY, false);
		break;
	case VHANGUP:
		if (ioctl(port, TIOCVHANGUP))
			err(1, "TIOCVHANGUP");
		break;
	case REATTACH:
		set_ldisc(port, N_TTY, false);
		set_ldisc(port, LDISC, false);
		break;
	case SETD_AND_HANG_UP:
		other = start(hang_up, NULL);
		set_ldisc(port, N_TTY, true);
		set_ldisc(port, LDISC, true);
		pthread_join(other, NULL);
		close(port);
		return;
	case CLOSE_BOTH:
		other = start(hang_up, NULL);
		close(port);
		pthread_join(other, NULL);
		return;
	case RMMOD:
		other = start(unload, NULL);
		scale_stop();
		close(port);
		pthread_join(other, NULL);
		return;
	default:
		break;
	}
	scale_stop();
	close(port);
}

static void set_default_protocol(const char *name)
{
	FILE *file = fopen("/sys/module/serscale/parameters/protocol", "w");

	if (!file || fputs(name, file) < 0 || fclose(file))
		err(1, "cycle %u: setting the protocol", cycle);
}

static void run_cycle(enum ending ending)
{
	bool mute = rand_r(&seed) % 2;
	int port;

	scale_mute = false;
	set_default_protocol(cycle % CSCP_EVERY ? "sics" : "cscp");
	port = open_port(scale_start());
	set_gate(true);
	set_ldisc(port, LDISC, false);
	set_gate(true);

	/* Without this, a slow machine could pass with users that never got in. */
	if (!cycle)
		wait_for_users(is_served, "is never served");

	if (mute) {
		errno = write_file("timeout_ms", MUTE_TIMEOUT_MS);
		if (errno)
			err(1, "cycle %u: timeout_ms", cycle);
		scale_mute = true;
	}
	usleep(rand_r(&seed) % LONGEST_LIFE_MS * 1000);

	end_scale(ending, port);
	set_gate(false);
	wait_for_users(is_idle, "is stuck");

	if (!access("/dev/scale0", F_OK) || !access("/sys/bus/iio/devices/iio:device0", F_OK))
		errx(1, "cycle %u: a device outlives its tty", cycle);
	if (ending == RMMOD && system("modprobe serscale"))
		errx(1, "cycle %u: modprobe failed", cycle);
}

int main(int argc, char **argv)
{
	unsigned int cycles, endings[ENDINGS] = { 0 };
	enum ending ending;

	if (argc != 3)
		errx(2, "usage: race CYCLES SEED");
	cycles = strtoul(argv[1], NULL, 0);
	seed = strtoul(argv[2], NULL, 0);

	pthread_cond_init(&gate_moved, NULL);
	for (struct user *user = users; user->name; user++) {
		user->seed = rand_r(&seed);
		start(run_user, user);
	}

	for (cycle = 0; cycle < cycles; cycle++) {
		ending = cycle % RMMOD_EVERY == RMMOD ? RMMOD : cycle % RMMOD;
		run_cycle(ending);
		endings[ending]++;
	}

	for (struct user *user = users; user->name; user++)
		printf("user %s %u %u\n", user->name, user->served, user->woken);
	for (ending = 0; ending < ENDINGS; ending++)
		printf("ending %s %u\n", ending_names[ending], endings[ending]);
	return surprised;
}
