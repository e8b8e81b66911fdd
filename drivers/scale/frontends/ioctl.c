// SPDX-License-Identifier: GPL-2.0
/* The ioctls of /dev/scaleN: copying their structures, and the checks that all of them get. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "ioctl.h"

/* A field that must be zero. */
#define ZERO(type, field) \
	{ offsetof(struct serscale_##type, field), sizeof_field(struct serscale_##type, field) }

#define TARE_ZEROS	{ ZERO(tare, reserved), ZERO(tare, tare.amount.reserved) }
#define CHECK_ZEROS	{ ZERO(check, reserved), ZERO(check, padding),			\
			  ZERO(check, target.reserved), ZERO(check, low.reserved),	\
			  ZERO(check, high.reserved), ZERO(check, tare.reserved),	\
			  ZERO(check, piece_weight.reserved) }
#define SETTING_ZEROS	{ ZERO(setting, reserved), ZERO(setting, padding) }

/* Each structure starts with its flags, and then, if it is timed, with timeout_ms. */
static const struct serscale_ioctl {
	unsigned int cmd;
	int (*handle)(struct call *call, void *arg);
	bool timed;
	u32 flags;
	struct {
		u16 offset;
		u16 size;
	} zeros[7];
} serscale_ioctls[] = {
	{ SERSCALE_IOC_INFO, serscale_ioctl_info, false, SERSCALE_INFO_ASK,
	  { ZERO(info, reserved), ZERO(info, capacity.amount.reserved) } },
	{ SERSCALE_IOC_READ, serscale_ioctl_read, true, 0,
	  { ZERO(read, reserved), ZERO(read, reading.reserved), ZERO(read, reading.net.reserved),
	    ZERO(read, reading.gross.reserved), ZERO(read, reading.tare.reserved),
	    ZERO(read, reading.pieces.reserved) } },
	{ SERSCALE_IOC_TARE, serscale_ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_PRESET_TARE, serscale_ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_GET_TARE, serscale_ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_CLEAR_TARE, serscale_ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_ZERO, serscale_ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_CALIBRATE, serscale_ioctl_calibrate, true, SERSCALE_CALIBRATE_UNSTABLE,
	  { ZERO(calibrate, reserved), ZERO(calibrate, load.amount.reserved),
	    ZERO(calibrate, adc.reserved), ZERO(calibrate, factor.reserved) } },
	{ SERSCALE_IOC_SET_CHECK, serscale_ioctl_set_check, true,
	  SERSCALE_CHECK_COUNT | SERSCALE_CHECK_TARE | SERSCALE_CHECK_PIECE_WEIGHT, CHECK_ZEROS },
	{ SERSCALE_IOC_GET_CHECK, serscale_ioctl_get_check, true, 0, CHECK_ZEROS },
	{ SERSCALE_IOC_ACTION, serscale_ioctl_action, true, 0,
	  { ZERO(action, reserved), ZERO(action, result.amount.reserved) } },
	{ SERSCALE_IOC_AXIS, serscale_ioctl_axis, true, 0,
	  { ZERO(axis, reserved), ZERO(axis, padding), ZERO(axis, value[0].reserved),
	    ZERO(axis, value[1].reserved) } },
	{ SERSCALE_IOC_REPORT, serscale_ioctl_report, true, 0, { ZERO(report, reserved) } },
	{ SERSCALE_IOC_SETTING_INFO, serscale_ioctl_setting_info, false, 0, SETTING_ZEROS },
	{ SERSCALE_IOC_SETTING_CHECK, serscale_ioctl_setting_check, false, 0, SETTING_ZEROS },
	{ SERSCALE_IOC_RAW, serscale_ioctl_raw, true, 0, { ZERO(raw, reserved) } },
	{ }
};

static int dispatch(const struct serscale_ioctl *ioctl, const struct serscale_caller *file,
		    u32 *arg)
{
	struct call call = { file, file->scale, ioctl->cmd };
	u32 timeout_ms = ioctl->timed ? arg[1] : 0;
	unsigned int i;
	int ret;

	if ((arg[0] & ~ioctl->flags) || timeout_ms > SERSCALE_MAX_TIMEOUT_MS)
		return -EINVAL;
	for (i = 0; i < ARRAY_SIZE(ioctl->zeros); i++)
		if (memchr_inv((u8 *)arg + ioctl->zeros[i].offset, 0, ioctl->zeros[i].size))
			return -EINVAL;

	call.job = serscale_job_new(OP(NONE));
	if (!call.job)
		return -ENOMEM;

	call.job->call.timeout_ms = timeout_ms;
	if (!file->writable)
		call.job->rights = SERSCALE_MAY_QUERY;
	ret = ioctl->handle(&call, arg);
	serscale_job_free(call.job);
	return ret;
}

long serscale_ioctl(const struct serscale_caller *file, unsigned int cmd, void __user *user)
{
	const struct serscale_ioctl *ioctl = serscale_ioctls;
	size_t size = _IOC_SIZE(cmd);
	void *arg;
	int ret;

	while (ioctl->handle && ioctl->cmd != cmd)
		ioctl++;
	if (!ioctl->handle)
		return -ENOTTY;
	if (READ_ONCE(file->scale->gone))
		return -ENODEV;

	arg = memdup_user(user, size);
	if (IS_ERR(arg))
		return PTR_ERR(arg);

	/* Better to find that the result cannot be stored before the scale has acted. */
	ret = copy_to_user(user, arg, size) ? -EFAULT : dispatch(ioctl, file, arg);

	/* A call that is restarted must find its arguments as they were. */
	if (ret != -ERESTARTSYS && copy_to_user(user, arg, size))
		ret = -EFAULT;

	kfree_sensitive(arg);
	return ret;
}
