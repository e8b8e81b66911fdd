/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_UTIL_H
#define BENCH_UTIL_H

#include <err.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))
#define __printf(f, a)	__attribute__((format(printf, f, a)))
#define __maybe_unused	__attribute__((unused))

/* Times are in nanoseconds. The guest runs one instruction in each. */
#define MS		1000000LL
#define SECOND		(1000 * MS)

#define UG_PER_GRAM	1000000LL

/* Ends the run if a call fails, and else gives its result. */
#define must(call) ({				\
	typeof(call) result__ = (call);		\
	if (result__ < 0)			\
		err(1, "%s", #call);		\
	result__;				\
})

int64_t now(void);
void sleep_until(int64_t time);
void sleep_for(int64_t time);
double in_seconds(int64_t time);
int64_t percentile(int64_t *values, size_t count, unsigned int percent);
void spin(long turns);
__printf(1, 2) const char *strf(const char *format, ...);
int open_file(const char *path, int flags);
void write_file(const char *path, const char *text);
pid_t fork_child(void);
pid_t spawn(const char *const argv[], int input, int output);
void stop(pid_t pid);

#endif /* BENCH_UTIL_H */
