// SPDX-License-Identifier: GPL-2.0
/* Signals, time and other programs. */
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base.h"

volatile int interrupted;

static void on_interrupt(int number)
{
	interrupted = number;
}

/* Makes a request to stop end blocking calls with EINTR, so that the caller can clean up. */
void catch_interrupts(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP };
	struct sigaction action = { .sa_handler = on_interrupt }, old;

	for_each(number, numbers) {
		sigaction(*number, NULL, &old);
		/* Respect nohup. */
		if (*number != SIGHUP || old.sa_handler != SIG_IGN)
			sigaction(*number, &action, NULL);
	}
}

int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

void sleep_ms(int64_t ms)
{
	if (ms > 0 && !interrupted)
		nanosleep(&(struct timespec){ ms / 1000, ms % 1000 * 1000000 }, NULL);
}

/* Runs a program silently, since the caller words the failure. Returns 0 if it succeeded. */
int run(const char *const argv[])
{
	posix_spawn_file_actions_t actions;
	int status = -1;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
	if (!posix_spawnp(&pid, argv[0], &actions, NULL, (char **)argv, environ))
		waitpid(pid, &status, 0);
	posix_spawn_file_actions_destroy(&actions);
	return status;
}
