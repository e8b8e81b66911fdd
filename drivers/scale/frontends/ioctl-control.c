// SPDX-License-Identifier: GPL-2.0
/* The ioctls for all else that a scale does: calibration, actions, axes, lists and settings. */
#include <linux/nospec.h>
#include <linux/uaccess.h>

#include "ioctl.h"

#define LAST_POINT		8
#define LONGEST_BEEP_MS		60000
#define LONGEST_INTERVAL_MS	3600000

static_assert(OP(SENSORS_STOP) - OP(DISPLAY_TEXT) == SERSCALE_ACTION_SENSORS_STOP);
static_assert(OP(AXIS_SET_RATE) - OP(AXIS_HOME) == SERSCALE_AXIS_SET_RATE);
static_assert(OP(LIST_MEMORY) - OP(LIST_COMMANDS) == SERSCALE_REPORT_MEMORY);

static bool has_op(struct serscale *scale, enum serscale_op op)
{
	const struct serscale_engine *e = &scale->engine;
	bool found;

	mutex_lock(&scale->lock);
	found = e->proto && serscale_find_command(e->proto, e->mode, op);
	mutex_unlock(&scale->lock);
	return found;
}

int serscale_ioctl_calibrate(struct call *call, void *arg)
{
	static const enum serscale_op ops[] = {
		[SERSCALE_CALIBRATE_ZERO]	= OP(CALIBRATE_ZERO),
		[SERSCALE_CALIBRATE_SPAN]	= OP(CALIBRATE_SPAN),
		[SERSCALE_CALIBRATE_INTERNAL]	= OP(CALIBRATE_INTERNAL),
		[SERSCALE_CALIBRATE_DELETE]	= OP(CALIBRATE_DELETE),
		[SERSCALE_CALIBRATE_DELETE_ALL]	= OP(CALIBRATE_DELETE_ALL),
		[SERSCALE_CALIBRATE_CORRECT]	= OP(CALIBRATE_CORRECT),
	};
	struct serscale_request *req = &call->job->req;
	struct serscale_calibrate *cal = arg;
	bool span = cal->step == SERSCALE_CALIBRATE_SPAN;
	bool point = span || cal->step == SERSCALE_CALIBRATE_ZERO;
	enum serscale_op op;
	int ret;

	if (cal->step >= ARRAY_SIZE(ops) || (cal->flags && !point) ||
	    cal->point > (span || cal->step == SERSCALE_CALIBRATE_DELETE ? LAST_POINT : 0))
		return -EINVAL;

	req->load = SERSCALE_DECIMAL(0, 0);
	if (span && (!use_mass(req, &req->load, &cal->load) || !cal->load.amount.value))
		return -EINVAL;
	if (cal->flags & SERSCALE_CALIBRATE_UNSTABLE)
		req->stable = SERSCALE_DECIMAL(0, 0);
	req->point = SERSCALE_DECIMAL(cal->point ?: span, 0);

	op = ops[array_index_nospec(cal->step, ARRAY_SIZE(ops))];
	if (point && (cal->flags || cal->point > 1 || has_op(call->scale, OP(CALIBRATE_POINT))))
		op = OP(CALIBRATE_POINT);

	ret = run(call, op);
	cal->adc = !ret && op == OP(CALIBRATE_POINT) ? req->counts : SERSCALE_NONE;
	cal->factor = !ret && op == OP(CALIBRATE_POINT) ? req->factor : SERSCALE_NONE;
	return ret;
}

int serscale_ioctl_action(struct call *call, void *arg)
{
	enum { NO_TEXT, ANY_TEXT, SOME_TEXT, CREDENTIALS };
	static const struct {
		u32 least;
		u32 most;
		u8 text;
	} takes[SERSCALE_ACTION_SENSORS_STOP + 1] = {
		[SERSCALE_ACTION_DISPLAY_TEXT]	= { .text = ANY_TEXT },
		[SERSCALE_ACTION_BEEP]		= { 1, LONGEST_BEEP_MS },
		[SERSCALE_ACTION_LOGIN]		= { .text = CREDENTIALS },
		[SERSCALE_ACTION_REFERENCE]	= { 1, U32_MAX },
		[SERSCALE_ACTION_SENSORS_START]	= { 0, LONGEST_INTERVAL_MS, SOME_TEXT },
	};
	struct serscale_request *req = &call->job->req;
	struct serscale_action *action = arg;
	bool valid = terminated(action->text) && terminated(action->secret);
	u32 id = action->action;
	int ret;

	if (valid)
		strscpy(req->text[1], action->secret, SERSCALE_TEXT_SIZE);
	memzero_explicit(action->secret, sizeof(action->secret));
	if (!valid || id >= ARRAY_SIZE(takes))
		return -EINVAL;

	id = array_index_nospec(id, ARRAY_SIZE(takes));
	if (action->number < takes[id].least || action->number > takes[id].most ||
	    (action->text[0] ? takes[id].text == NO_TEXT : takes[id].text >= SOME_TEXT) ||
	    (req->text[1][0] && takes[id].text != CREDENTIALS))
		return -EINVAL;

	strscpy(req->text[0], action->text, SERSCALE_TEXT_SIZE);
	if (action->number)
		req->value = SERSCALE_DECIMAL(action->number, 0);

	ret = run(call, OP(DISPLAY_TEXT) + id);
	action->result = (struct serscale_mass){ SERSCALE_NONE };
	if (!ret && req->unit[0])
		give_mass(&action->result, req, &req->value);
	return ret;
}

int serscale_ioctl_axis(struct call *call, void *arg)
{
	/* Each value is unused (-), any number (n), not negative (+), or that and optional (?). */
	static const char takes[][3] = {
		[SERSCALE_AXIS_HOME] = "?-",
		[SERSCALE_AXIS_MOVE_BY] = "n?",
		[SERSCALE_AXIS_MOVE_TO] = "n?",
		[SERSCALE_AXIS_GET_POSITION] = "--",
		[SERSCALE_AXIS_GET_SPEED] = "--",
		[SERSCALE_AXIS_SET_SPEED] = "+-",
		[SERSCALE_AXIS_GET_RAMP] = "--",
		[SERSCALE_AXIS_SET_RAMP] = "+?",
		[SERSCALE_AXIS_GET_RATE] = "--",
		[SERSCALE_AXIS_SET_RATE] = "+-",
	};
	struct serscale_request *req = &call->job->req;
	struct serscale_axis *axis = arg;
	struct serscale_decimal *values[] = {
		&req->value, axis->op <= SERSCALE_AXIS_MOVE_TO ? &req->speed : &req->braking
	};
	const char *kinds;
	unsigned int i;
	int ret;

	if (axis->op >= ARRAY_SIZE(takes) || !terminated(axis->name))
		return -EINVAL;

	kinds = takes[array_index_nospec(axis->op, ARRAY_SIZE(takes))];
	for (i = 0; i < ARRAY_SIZE(axis->value) && kinds[i] != '-'; i++) {
		if (kinds[i] == 'n' ? !is_number(&axis->value[i]) : !is_amount(&axis->value[i]))
			return -EINVAL;
		if (kinds[i] != '?' || axis->value[i].value)
			*values[i] = axis->value[i];
	}

	strscpy(req->text[0], axis->name, SERSCALE_TEXT_SIZE);
	if (axis->op <= SERSCALE_AXIS_MOVE_TO)
		call->job->owner = call->file;

	ret = run(call, OP(AXIS_HOME) + axis->op);
	for (i = 0; !ret && kinds[0] == '-' && i < ARRAY_SIZE(axis->value); i++)
		axis->value[i] = *values[i];
	return ret;
}

/* Runs a job whose results go to a buffer of the user's. */
static int run_into(struct call *call, enum serscale_op op, u64 address, u32 size, u32 *length)
{
	const struct serscale_request *req = &call->job->req;
	void __user *buffer = u64_to_user_ptr(address);
	int ret;

	*length = 0;
	size = min_t(u32, size, SERSCALE_MAX_REPORT);
	if (address != (uintptr_t)address || clear_user(buffer, size))
		return -EFAULT;

	ret = serscale_job_grow(call->job, size) ?: run(call, op);
	if (ret)
		return ret;

	*length = req->out_len;
	return copy_to_user(buffer, req->out, req->out_len) ? -EFAULT : 0;
}

int serscale_ioctl_report(struct call *call, void *arg)
{
	struct serscale_report *report = arg;

	if (report->report > SERSCALE_REPORT_MEMORY ||
	    (report->index && report->report != SERSCALE_REPORT_CALIBRATION &&
	     report->report != SERSCALE_REPORT_SENSOR_INFO))
		return -EINVAL;

	call->job->req.index = report->index;
	return run_into(call, OP(LIST_COMMANDS) + report->report, report->buffer, report->size,
			&report->length);
}

int serscale_ioctl_raw(struct call *call, void *arg)
{
	static const struct serscale_command answered = {
		.send = "", .flags = SERSCALE_CMD_METRO | SERSCALE_CMD_OPEN_ENDED
	};
	static const struct serscale_command unanswered = {
		.send = "", .flags = SERSCALE_CMD_METRO | SERSCALE_CMD_MUTE
	};
	struct serscale_job *job = call->job;
	struct serscale_raw *raw = arg;
	u8 *command;

	if (call->scale->native)
		return -EOPNOTSUPP;
	if (!raw->command_length || raw->command_length > SERSCALE_MAX_RAW)
		return -EINVAL;
	if (raw->command != (uintptr_t)raw->command)
		return -EFAULT;

	command = memdup_user(u64_to_user_ptr(raw->command), raw->command_length);
	if (IS_ERR(command))
		return PTR_ERR(command);

	job->raw = command;
	job->raw_len = raw->command_length;
	serscale_request_use(&job->req, raw->reply_size ? &answered : &unanswered);
	return run_into(call, OP(NONE), raw->reply, raw->reply_size, &raw->reply_length);
}

static const struct serscale_param_file *nth_param(struct serscale *scale, unsigned int number)
{
	return serscale_param_file(READ_ONCE(scale->engine.proto), number);
}

int serscale_ioctl_setting_info(struct call *call, void *arg)
{
	struct serscale_setting *setting = arg;
	const struct serscale_param_file *file = nth_param(call->scale, setting->index);
	const struct serscale_param *param;

	if (!file)
		return -ENOENT;

	param = file->param;
	*setting = (struct serscale_setting){ .index = setting->index };
	strscpy(setting->name, file->path, sizeof(setting->name));

	if (param->get.send)
		setting->properties |= SERSCALE_SETTING_READ;
	if (param->flags & SERSCALE_PARAM_METRO)
		setting->properties |= SERSCALE_SETTING_METROLOGICAL;
	if (!param->set.send)
		return 0;

	setting->properties |= SERSCALE_SETTING_WRITE;
	if (param->get.send && !(param->flags & SERSCALE_PARAM_TRANSIENT))
		setting->properties |= SERSCALE_SETTING_BACKUP;
	serscale_param_describe(param, setting->accepts, sizeof(setting->accepts));
	return 0;
}

int serscale_ioctl_setting_check(struct call *call, void *arg)
{
	const struct serscale_setting *setting = arg;
	const struct serscale_param_file *file;
	struct serscale *scale = call->scale;
	unsigned int i = 0;
	int ret;

	if (!terminated(setting->name) || !terminated(setting->value))
		return -EINVAL;

	do {
		file = nth_param(scale, i++);
		if (!file)
			return -ENOENT;
	} while (strcmp(file->path, setting->name));

	ret = serscale_param_prepare(file, setting->value, call->job);
	if (ret)
		return ret;

	call->job->rights = serscale_current_rights();
	mutex_lock(&scale->lock);
	ret = serscale_engine_check(&scale->engine, call->job);
	mutex_unlock(&scale->lock);
	return ret;
}
