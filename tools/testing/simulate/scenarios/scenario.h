/* SPDX-License-Identifier: GPL-2.0 */
/* What scenarios are written with. All the checks of a seed's run hold in them too. */
#ifndef SIMULATE_SCENARIO_H
#define SIMULATE_SCENARIO_H

#include "simulate.h"

/* The load at the start, and another */
#define OLD		"1.235 kg"
#define NEW		"2.500 kg"
#define OLD_FRAME	"S S      1.235 kg\r\n"
#define NEW_FRAME	"S S      2.500 kg\r\n"

/* The manual's times, in milliseconds */
#define TIMEOUT_MS	1000
#define SETTLE_MS	6000
#define RECOVERY_MS	3000

#define require(condition) \
	((condition) ? (void)0 : fail("%s:%d: %s", __FILE__, __LINE__, #condition))

/* A call's outcome, as outcome() words it, must be @expected. */
#define expect(got, expected) ({							\
	const char *got_ = (got);							\
	if (!streq(got_, expected))							\
		fail("%s:%d: %s, not %s", __FILE__, __LINE__, got_, expected);		\
})

/* The statement must take from @least_ms to @most_ms. */
#define takes(least_ms, most_ms, statement) ({						\
	s64 start_ = now;								\
	statement;									\
	if (now - start_ < (least_ms) * MS || (now - start_) / MS > (most_ms))		\
		fail("%s:%d: took %lld ms", __FILE__, __LINE__, (now - start_) / MS);	\
})

/* Lets time pass until the condition holds, which it must within @most_ms. */
#define until(condition, most_ms) ({							\
	s64 end_ = now + (most_ms) * MS;						\
	while (!(condition) && now < end_)						\
		step(end_);								\
	require(condition);								\
})

#define counter(name)	engine.counters[SERSCALE_##name]
#define is_state(name)	(engine.state == SERSCALE_STATE_##name)

void online(const char *name);
void connect_to(const char *name);
void faked(const char *name);
void say(const char *text);
const char *weight_of(const struct serscale_reading *r);
const char *outcome(struct caller *caller);
const char *weigh(void);
const char *sell(void);
const char *run(enum serscale_op op, unsigned int timeout_ms);
const char *preset(s64 grams);
const char *next_record(unsigned int most_ms);
void put(const char *load);
void times_out(void);
void recovers(const char *weight, unsigned int most_ms);

#endif
