/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_WIRE_H
#define BENCH_WIRE_H

#include <stddef.h>
#include <sys/types.h>

#define BITS_PER_BYTE	10

void set_speed(int tty, int baud);
int get_speed(int tty);
pid_t wire_start(int host, int scale, int baud);

#endif /* BENCH_WIRE_H */
