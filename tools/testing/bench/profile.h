/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_PROFILE_H
#define BENCH_PROFILE_H

#include <stdint.h>

void profile_begin(void);
void profile_resume(void);
void profile_pause(int64_t start, int64_t end);
void profile_end(double cost);

#endif /* BENCH_PROFILE_H */
