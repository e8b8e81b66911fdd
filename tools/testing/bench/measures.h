/* SPDX-License-Identifier: GPL-2.0 */
#ifndef BENCH_MEASURES_H
#define BENCH_MEASURES_H

void measure_frame(void);
void measure_readers(void);
void measure_pieces(void);
void measure_protocols(void);
void measure_noise(void);
void measure_settle(void);
void measure_first(void);
void measure_search(void);
void measure_rate(void);
void measure_latency(void);
void measure_sysfs(void);
void measure_idle(void);
void measure_scales(void);
void measure_memory(void);
void measure_bridge(void);
void measure_bridge_growth(void);
void profile_frame(void);
void profile_pieces(void);
void profile_answer(void);
void profile_noise(void);
void profile_sysfs(void);
void profile_memory(void);

#endif /* BENCH_MEASURES_H */
