// SPDX-License-Identifier: GPL-2.0
/* The line discipline, and the module. No other file knows about ttys. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/tty.h>

#include "core/compat.h"
#include "core/serscale.h"

/* A start bit, eight of data or parity, and a stop bit. */
#define BITS_PER_CHARACTER	10
#define SLOWEST_BAUD		50U

/* N_DEVELOPMENT, the one slot that is kept for code outside the kernel. */
static int serscale_slot = 29;
module_param_named(ldisc, serscale_slot, int, 0444);
MODULE_PARM_DESC(ldisc, "Number of the line discipline (default 29)");

static const struct serscale_protocol *serscale_default;

static int serscale_default_set(const char *name, const struct kernel_param *kp)
{
	const struct serscale_protocol *proto = serscale_find_protocol(name);

	if (!proto && !sysfs_streq(name, "auto"))
		return -EINVAL;
	WRITE_ONCE(serscale_default, proto);
	return 0;
}

static int serscale_default_get(char *buf, const struct kernel_param *kp)
{
	return sysfs_emit(buf, "%s\n", serscale_default ? serscale_default->name : "auto");
}

static const struct kernel_param_ops serscale_default_ops = {
	.set = serscale_default_set,
	.get = serscale_default_get,
};

module_param_cb(protocol, &serscale_default_ops, NULL, 0644);
MODULE_PARM_DESC(protocol, "Protocol of newly attached scales (default auto)");

/**
 * serscale_port_write() - send a command whole, or not at all
 * @scale: the scale
 * @data: the command
 * @len: its length
 *
 * Return: false if the port has no room yet; serscale_advance() runs when it has.
 */
bool serscale_port_write(struct serscale *scale, const u8 *data, size_t len)
{
	struct tty_struct *tty = scale->tty;

	lockdep_assert_held(&scale->lock);

	/* Set first, since room can come between the test and the return. */
	set_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	if (tty_write_room(tty) < len)
		return false;

	clear_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	/* A port that then fails is like a lost byte, and ends in a time-out. */
	tty->ops->write(tty, data, len);
	return true;
}

/* Drops what the port has not sent, so that a tare cannot arrive long after it failed. */
void serscale_port_discard(struct serscale *scale)
{
	lockdep_assert_held(&scale->lock);

	clear_bit(TTY_DO_WRITE_WAKEUP, &scale->tty->flags);
	if (tty_chars_in_buffer(scale->tty))
		tty_driver_flush_buffer(scale->tty);
}

static void serscale_ldisc_set_termios(struct tty_struct *tty, const struct ktermios *old)
{
	struct serscale *scale = tty->disc_data;
	unsigned int baud = max(tty_get_baud_rate(tty), SLOWEST_BAUD);

	WRITE_ONCE(scale->byte_ns, NSEC_PER_SEC / baud * BITS_PER_CHARACTER);
}

/* A raw port passes breaks and bytes with bad parity on as good, or drops them unseen. */
static void serscale_report_errors(struct tty_struct *tty)
{
	struct ktermios termios;

	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);

	termios.c_iflag &= ~(IGNPAR | IGNBRK);
	termios.c_iflag |= INPCK | BRKINT;
	tty_set_termios(tty, &termios);
}

static int serscale_ldisc_open(struct tty_struct *tty)
{
	bool pty = tty->driver->type == TTY_DRIVER_TYPE_PTY;
	char name[SERSCALE_TEXT_SIZE];
	struct serscale *scale;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!tty->ops->write || (pty && tty->driver->subtype == PTY_TYPE_MASTER))
		return -EOPNOTSUPP;

	if (pty && (tty->driver->flags & TTY_DRIVER_DEVPTS_MEM))
		snprintf(name, sizeof(name), "pts/%d", tty->index);
	else
		strscpy(name, tty_name(tty), sizeof(name));

	if (!pty)
		serscale_report_errors(tty);
	/* Frames that the last discipline had no room for may be hours old. */
	tty_ldisc_flush(tty);
	tty_unthrottle(tty);

	scale = serscale_attach(tty, tty->dev, name, READ_ONCE(serscale_default));
	if (IS_ERR(scale))
		return PTR_ERR(scale);

	tty->disc_data = scale;
	tty->receive_room = 65536;
	serscale_ldisc_set_termios(tty, NULL);
	return 0;
}

/* A hang-up ends here too. */
static void serscale_ldisc_close(struct tty_struct *tty)
{
	serscale_detach(tty->disc_data);
	clear_bit(TTY_DO_WRITE_WAKEUP, &tty->flags);
	tty->disc_data = NULL;
}

static void serscale_ldisc_receive(struct tty_struct *tty, const u8 *data,
				   const serscale_tty_flag *flags, serscale_tty_count count)
{
	BUILD_BUG_ON(TTY_NORMAL);
	serscale_receive(tty->disc_data, data, (const u8 *)flags, count);

	/* A master that has filled a pty sleeps until the discipline wakes it. */
	if (tty->link && wq_has_sleeper(&tty->link->write_wait))
		tty_wakeup(tty->link);
}

static void serscale_ldisc_wakeup(struct tty_struct *tty)
{
	serscale_advance_soon(tty->disc_data);
}

/* The port's settings stay within reach, for stty and for ldattach itself. */
static int serscale_ldisc_ioctl(struct tty_struct *tty, unsigned int cmd, unsigned long arg)
{
	return n_tty_ioctl_helper(tty, cmd, arg);
}

static struct tty_ldisc_ops serscale_ldisc = {
	.owner		= THIS_MODULE,
	.name		= KBUILD_MODNAME,
	.open		= serscale_ldisc_open,
	.close		= serscale_ldisc_close,
	.ioctl		= serscale_ldisc_ioctl,
	.set_termios	= serscale_ldisc_set_termios,
	.receive_buf	= serscale_ldisc_receive,
	.write_wakeup	= serscale_ldisc_wakeup,
};

static int __init serscale_init(void)
{
	int ret;

	/* The tty core overwrites a taken slot, and cannot do without these two. */
	if (serscale_slot <= N_TTY || serscale_slot >= NR_LDISCS || serscale_slot == N_NULL) {
		pr_err("ldisc=%d is not a slot that can be used\n", serscale_slot);
		return -EINVAL;
	}

	ret = serscale_core_init();
	if (ret)
		return ret;

	serscale_ldisc.num = serscale_slot;
	ret = tty_register_ldisc(&serscale_ldisc);
	if (ret)
		serscale_core_exit();
	return ret;
}
module_init(serscale_init);

static void __exit serscale_exit(void)
{
	tty_unregister_ldisc(&serscale_ldisc);
	serscale_core_exit();
}
module_exit(serscale_exit);

MODULE_DESCRIPTION("Serial weighing scales as IIO devices");
MODULE_LICENSE("GPL");
