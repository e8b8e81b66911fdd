// SPDX-License-Identifier: GPL-2.0
/* Time, files and child processes, with any failure ending the run. */
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "util.h"

int64_t now(void)
{
	struct timespec t;

	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec * SECOND + t.tv_nsec;
}

void sleep_until(int64_t time)
{
	struct timespec t = { time / SECOND, time % SECOND };

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &t, NULL);
}

void sleep_for(int64_t time)
{
	sleep_until(now() + time);
}

double in_seconds(int64_t time)
{
	return (double)time / SECOND;
}

static int by_value(const void *a, const void *b)
{
	const int64_t *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

/* Sorts @values. */
int64_t percentile(int64_t *values, size_t count, unsigned int percent)
{
	qsort(values, count, sizeof(*values), by_value);
	return values[(count * percent + 99) / 100 - 1];
}

void spin(long turns)
{
	while (turns--)
		asm volatile("");
}

/* The result lasts for the next few calls. */
const char *strf(const char *format, ...)
{
	static char texts[8][256];
	static unsigned int next;
	char *text = texts[next++ % ARRAY_SIZE(texts)];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(texts[0]), format, args);
	va_end(args);
	return text;
}

int open_file(const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC | O_NOCTTY);

	if (fd < 0)
		err(1, "cannot open %s", path);
	return fd;
}

void write_file(const char *path, const char *text)
{
	int fd = open_file(path, O_WRONLY | O_TRUNC);

	if (write(fd, text, strlen(text)) < 0)
		err(1, "cannot write '%s' to %s", text, path);
	close(fd);
}

/* The child dies with the benchmark. */
pid_t fork_child(void)
{
	pid_t pid;

	fflush(stdout);
	pid = must(fork());
	if (!pid)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

/* @input and @output become the program's standard ones, unless they are -1. */
pid_t spawn(const char *const argv[], int input, int output)
{
	pid_t pid = fork_child();

	if (pid)
		return pid;
	if (input >= 0)
		must(dup2(input, STDIN_FILENO));
	if (output >= 0)
		must(dup2(output, STDOUT_FILENO));
	execvp(argv[0], (char *const *)argv);
	err(1, "cannot run %s", argv[0]);
}

void stop(pid_t pid)
{
	must(kill(pid, SIGKILL));
	must(waitpid(pid, NULL, 0));
}
