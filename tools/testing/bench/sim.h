/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_SIM_H
#define BENCH_SIM_H

#include <stdio.h>
#include <sys/types.h>

/* How soon a paced scale answers, and how often scalesim talks. */
#define RESPONSE_MS	1
#define TALK_HZ		10

/* A running scalesim. */
struct sim {
	pid_t pid;
	int commands;
	FILE *replies;
	char port[64];
};

void sim_start(struct sim *sim, const char *protocol);
long sim_command(struct sim *sim, const char *command);
void sim_pace(struct sim *sim, int baud);
void sim_stop(struct sim *sim);

#endif /* BENCH_SIM_H */
