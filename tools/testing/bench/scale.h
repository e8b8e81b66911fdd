/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_SCALE_H
#define BENCH_SCALE_H

#include <stddef.h>

/* A tty with the driver attached. */
struct scale {
	int tty;
	unsigned int number;	/* of /dev/scaleN */
	unsigned int iio;	/* of iio:deviceN */
};

int open_raw(const char *port);
void scale_expect(struct scale *scale, const char *protocol);
void scale_identify(struct scale *scale);
void scale_attach(struct scale *scale, int tty, const char *protocol);
void scale_detach(struct scale *scale);
const char *scale_file(const struct scale *scale, const char *name);
void scale_set(const struct scale *scale, const char *name, const char *value);
void scale_get(const struct scale *scale, const char *name, char *value, size_t size);
int scale_open(const struct scale *scale, int flags);
int scale_open_buffer(const struct scale *scale);

#endif /* BENCH_SCALE_H */
