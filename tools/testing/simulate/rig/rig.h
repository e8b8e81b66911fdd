/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One engine, one port and one of scalesim's scales, on scalesim's timers. Each
 * run has a process of its own, so it starts clean and may end anywhere.
 */
#ifndef SIMULATE_RIG_H
#define SIMULATE_RIG_H

#include "engine/engine.h"

/* scalesim has its own. */
#undef ARRAY_SIZE
#undef BIT
#include "scalesim/device.h"
#include "scalesim/port.h"

#define __noreturn	__attribute__((__noreturn__))

#define MINUTE	(60 * SECOND)
/* Where the clock starts. The engine takes 0 for no time at all. */
#define EPOCH	(1000 * SECOND)

/* run.c */
extern bool tracing;

__printf(1, 2) void trace_note(const char *format, ...);
void trace_bytes(const char *direction, const u8 *bytes, size_t len);
__printf(1, 2) __noreturn void fail(const char *format, ...);
void seed_random(u64 seed);
int between(int least, int most);
const char *one_of(const char *words);
void step(s64 limit);
void pass_ms(s64 ms);

#define note(...)	(tracing ? trace_note(__VA_ARGS__) : (void)0)
#define one_in(n)	(!between(0, (n) - 1))

/* scales.c */

/* Its frames that hold a weight have a checksum. */
#define CHECKSUM	BIT(0)
/* It sends converter counts, which no tare or zero changes. */
#define COUNTS		BIT(1)
/* It needs the stability window for a sale. */
#define UNSTEADY	BIT(2)
/* It sends nothing in overload, so the customer spares it that. */
#define NO_OVERLOAD	BIT(3)
/* One command tares or zeroes, as fits. */
#define ONE_KEY		BIT(4)
/* It is told its tare with every request. */
#define TOLD_TARE	BIT(5)
/* The driver may hold one of its frames until the next has begun. */
#define HELD		BIT(6)
/* It sends each weight once, so one that a fault or a command has cost is gone. */
#define ONCE		BIT(7)
/* It sends no weight of fewer divisions than these. */
#define MINIMUM		BIT(8)
#define MINIMUM_DIVISIONS 20

/**
 * struct kind - what the simulation knows of a protocol
 * @name: in the driver and in scalesim
 * @traits: the bits above
 * @units: those that its unit key steps through, if its frames name them
 * @modes: the reading modes to choose among, if not only the default
 * @variants: scalesim's, to choose among
 */
struct kind {
	const char *name;
	unsigned int traits;
	const char *units;
	const char *modes;
	const char *variants;
};

extern const struct kind kinds[], *kind;

void make_scale(const char *name);
__printf(1, 2) const char *try_control(const char *format, ...);
unsigned int times_received(const char *command);

/* One of scalesim's commands, which must succeed. */
#define control(...) ({					\
	const char *cause_ = try_control(__VA_ARGS__);	\
	if (cause_)					\
		fail("scalesim: %s", cause_);		\
})

/* fake.c: a peer that says only what it is told to */
void make_fake(void);
bool is_fake(void);
void fake_reply(const char *request, const char *reply);
void fake_listen(void (*byte)(uint8_t byte));
void fake_forget(void);
unsigned int fake_received(const char *text);

/* port.c */
enum damage { FLIP, DROP, NOISE, LINE_ERROR, DAMAGES };

/**
 * struct port - the host's end of the line
 * @no_recall: it cannot discard what it has taken, as a USB adapter cannot
 * @no_wakeup: it does not say when it has drained
 * @room: how many bytes it holds at most
 * @stalled: since when it has taken bytes and sent none, or 0
 * @full: it takes none
 * @damage: for each kind, how many in a million of the scale's bytes suffer it
 */
struct port {
	bool no_recall;
	bool no_wakeup;
	size_t room;
	s64 stalled;
	bool full;
	int damage[DAMAGES];
};

extern struct port port;

size_t port_take(const u8 *bytes, size_t len);
size_t port_unsent(void);
void port_discard(void);
void port_stall(bool on);
bool port_damages(void);
unsigned int port_damaged(enum damage damage, size_t within);

/* host.c */

/**
 * struct caller - a program that has made a call
 * @job: the call as it began, and then as it ended; a read uses only its call
 * @live: the memory that the engine has, until the call ends
 * @id: for the trace
 * @began: when it was made
 * @handed: when the port first took some of its command, or 0
 * @ended: when it ended, or 0
 */
struct caller {
	struct serscale_job job;
	struct serscale_job *live;
	unsigned int id;
	s64 began;
	s64 handed;
	s64 ended;
};

/**
 * struct host - what the kernel would keep
 * @callers: those that wait, among the last that did
 * @waiting: how many wait
 * @listeners: how many want every reading
 * @latency: how late the engine's timer may be
 * @due: when the engine wants to run next, or 0
 * @wakeups: how often its timer has run it
 * @readings: how many it has published
 * @reading: the last of them
 * @events: how many events it has published
 * @event: the first of them
 */
struct host {
	struct caller callers[64];
	unsigned int waiting;
	unsigned int listeners;
	int latency;
	s64 due;
	unsigned int wakeups;
	unsigned int readings;
	struct serscale_reading reading;
	unsigned int events;
	struct serscale_event event[16];
};

extern struct host host;
extern struct serscale_engine engine;

#define for_each_waiting(caller)							\
	for (struct caller *caller = host.callers;					\
	     host.waiting && caller < host.callers + ARRAY_SIZE(host.callers); caller++)	\
		if (caller->live)

void attach(const char *name);
void set_protocol(const char *name);
void set_mode(const char *name);
void set_period_ms(unsigned int ms);
void set_format(const char *unit, int decimals);
void listen_to_scale(bool on);
struct serscale_engine *enter(void);
void leave(void);
struct serscale_job *new_job(enum serscale_op op, unsigned int timeout_ms);
struct caller *start_job(struct serscale_job *job);
struct caller *start_read(unsigned int want, unsigned int timeout_ms);
void interrupt(struct caller *caller);
int finish(struct caller *caller);
const char *reading_text(const struct serscale_reading *r);
const char *status_text(int status);

#endif
