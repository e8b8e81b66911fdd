/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_MODELS_H
#define BENCH_MODELS_H

#include <linux/serscale.h>
#include <stdbool.h>
#include <stdint.h>

#include "scale.h"
#include "sim.h"

#define MAX_PROTOCOLS	64
/* In hundredths of a pound, as all the loads of a model are. */
#define MODEL_LOAD	125

const char * const *all_protocols(void);
bool model_start(struct sim *sim, const char *protocol, int baud);
void model_load(struct sim *sim, int load);
void model_describe(const struct scale *scale);
bool model_weighs(const struct serscale_reading *reading, int load);
int64_t model_await(const struct scale *scale);

#endif /* BENCH_MODELS_H */
