// SPDX-License-Identifier: GPL-2.0
/* The one slow command in progress: it waits for stability, or for some time. */
#include "device.h"

static void (*finish)(bool stable);
static struct platform *awaited;

static void task_end(void)
{
	void (*done)(bool stable) = finish;
	bool answering = line.answering;
	bool stable = scale_stable(awaited ?: scale);

	task_cancel();
	line.answering = true;
	done(stable);
	line.answering = answering;
}

static void expired(void)
{
	task_end();
	device_changed();
}

static struct timer deadline = { expired };

void task_after(int ms, void (*done)(bool stable))
{
	finish = done;
	awaited = NULL;
	timer_at(&deadline, now + ms * MS);
}

void task_when_stable(struct platform *p, void (*done)(bool stable))
{
	task_after(p->stable_timeout_ms, done);
	awaited = p;
	task_poll();
}

void task_poll(void)
{
	if (awaited && scale_stable(awaited))
		task_end();
}

void task_cancel(void)
{
	finish = NULL;
	awaited = NULL;
	timer_stop(&deadline);
}

bool task_running(void)
{
	return finish;
}

const char *task_pending(int index __maybe_unused)
{
	return task_running() ? "1" : "0";
}
