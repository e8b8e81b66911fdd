/* SPDX-License-Identifier: GPL-2.0 */
/* The two kinds of run: those that a seed chooses, and those that are written down. */
#ifndef SIMULATE_H
#define SIMULATE_H

#include "rig/rig.h"

#define SEED_MINUTES	10

void run_seed(u64 seed);

void add_scenario(const char *name, void (*run)(const char *which), const char *cases);

/*
 * Defines a scenario, which is run once for each of the words in @cases, and
 * has that word as "which"; or just once, if @cases is empty.
 */
#define SCENARIO(name, cases)						\
	static void name(const char *which);				\
	static __attribute__((__constructor__)) void add_##name(void)	\
	{								\
		add_scenario(#name, name, cases);			\
	}								\
	static void name(const char *which)

#endif
