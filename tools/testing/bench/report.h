/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_REPORT_H
#define BENCH_REPORT_H

#include <stddef.h>
#include <stdint.h>

enum bound { AT_MOST, AT_LEAST, MORE_THAN };

void report_heading(const char *title);
void report_figure(const char *what, double value);
void report_target(const char *what, double value, enum bound bound, double target);
void report_delays(const char *what, int64_t *delays, size_t count, double cycle, double reply);
void report_total(void);

#endif /* BENCH_REPORT_H */
