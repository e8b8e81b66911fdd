/* SPDX-License-Identifier: GPL-2.0 */
/* All that differs between the kernels that the driver builds for. */
#ifndef SERSCALE_COMPAT_H
#define SERSCALE_COMPAT_H

#include <linux/container_of.h>
#include <linux/hrtimer.h>
#include <linux/version.h>

/* Early releases of 6.1 lack it. */
#ifndef container_of_const
#define container_of_const	container_of
#endif

/* The types of receive_buf()'s flags and count. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 6, 0)
#define serscale_tty_flag	char
#define serscale_tty_count	int
#else
#define serscale_tty_flag	u8
#define serscale_tty_count	size_t
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define serscale_event_state	int

static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*function)(struct hrtimer *),
				 clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#else
#define serscale_event_state	bool
#endif

/* Before this, the check of a new chip's line names oopses on a removed chip that is still open. */
#define SERSCALE_GPIO_NAMES_SAFE	(LINUX_VERSION_CODE >= KERNEL_VERSION(6, 8, 0))

/* Whether a GPIO chip's set() can report failure. */
#define SERSCALE_GPIO_SET_RETURNS	(LINUX_VERSION_CODE >= KERNEL_VERSION(6, 17, 0))

/* The member of struct iio_scan_type that says whether a value is signed. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 3, 0)
#define serscale_scan_format	sign
#else
#define serscale_scan_format	format
#endif

#endif /* SERSCALE_COMPAT_H */
