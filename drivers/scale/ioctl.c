// SPDX-License-Identifier: GPL-2.0
/* The ioctls of /dev/scaleN: each checks its structure, and turns it into a job. */
#include <linux/nospec.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "serscale.h"

#define LAST_POINT		8
#define LONGEST_BEEP_MS		60000
#define LONGEST_INTERVAL_MS	3600000
/* Room for the longest list of commands that a scale has. */
#define COMMAND_LIST_SIZE	4096

static_assert(OP(SENSORS_STOP) - OP(DISPLAY_TEXT) == SERSCALE_ACTION_SENSORS_STOP);
static_assert(OP(AXIS_SET_RATE) - OP(AXIS_HOME) == SERSCALE_AXIS_SET_RATE);
static_assert(OP(LIST_MEMORY) - OP(LIST_COMMANDS) == SERSCALE_REPORT_MEMORY);

/**
 * struct call - an ioctl in progress
 * @file: that it was made on
 * @scale: of that file
 * @cmd: its number
 * @job: a new job for it to use, with the caller's time limit and rights
 */
struct call {
	struct serscale_file *file;
	struct serscale *scale;
	unsigned int cmd;
	struct serscale_job *job;
};

#define terminated(array)	memchr(array, 0, sizeof(array))

static bool is_number(const struct serscale_decimal *d)
{
	return serscale_known(d) && d->decimals <= SERSCALE_MAX_DECIMALS;
}

static bool is_amount(const struct serscale_decimal *d)
{
	return is_number(d) && d->value >= 0;
}

/* Gives a request the user's unit, which must be one of mass. */
static bool use_unit(struct serscale_request *req, const char name[SERSCALE_UNIT_SIZE])
{
	const struct serscale_unit *unit;

	unit = memchr(name, 0, SERSCALE_UNIT_SIZE) ? serscale_mass_unit(name) : NULL;
	if (unit)
		memcpy(req->unit, unit->name, sizeof(req->unit));
	return unit;
}

static bool use_mass(struct serscale_request *req, const struct serscale_mass *mass)
{
	req->num[0] = mass->amount;
	return is_amount(&mass->amount) && use_unit(req, mass->unit);
}

static void give_mass(struct serscale_mass *mass, const struct serscale_request *req)
{
	mass->amount = req->num[0];
	memcpy(mass->unit, req->unit, sizeof(mass->unit));
}

static int run(struct call *call, enum serscale_op op)
{
	call->job->op = op;
	return serscale_job_run(call->scale, call->job);
}

/* What a scale cannot tell, or will not now, is left out. */
static int unless_unknown(int ret)
{
	return ret == -EOPNOTSUPP || ret == -ENODATA || ret == -EINVAL ? 0 : ret;
}

static int ask_identity(struct call *call, struct serscale_info *info, const char **listed)
{
	struct serscale *scale = call->scale;
	int ret;

	ret = unless_unknown(serscale_ask_text(scale, OP(MODEL), info->model)) ?:
	      unless_unknown(serscale_ask_text(scale, OP(SERIAL_NUMBER), info->serial_number)) ?:
	      unless_unknown(serscale_ask_text(scale, OP(FIRMWARE_VERSION),
					       info->firmware_version)) ?:
	      unless_unknown(serscale_ask_capacity(scale, &info->capacity)) ?:
	      serscale_job_grow(call->job, COMMAND_LIST_SIZE);
	if (ret)
		return ret;

	ret = run(call, OP(LIST_COMMANDS));
	if (!ret)
		*listed = call->job->req.out;
	return ret == -EMSGSIZE ? 0 : unless_unknown(ret);
}

static int ioctl_info(struct call *call, void *arg)
{
	struct serscale *scale = call->scale;
	struct serscale_info *info = arg;
	const char *listed = NULL;
	u32 flags = info->flags;
	int ret;

	*info = (struct serscale_info){ .flags = flags, .capacity.amount = SERSCALE_NONE };
	ret = flags & SERSCALE_INFO_ASK ? ask_identity(call, info, &listed) : 0;
	if (ret)
		return ret;

	mutex_lock(&scale->lock);
	info->state = scale->state;
	info->sealed = scale->config.sealed;
	info->iio_id = scale->iio_id;
	strscpy(info->tty, scale->tty_name, sizeof(info->tty));
	strscpy(info->protocol, scale->proto ? scale->proto->name : "auto", sizeof(info->protocol));
	if (scale->proto)
		info->capabilities = serscale_capabilities(scale->proto, scale->mode, listed);
	if (scale->till.keeps_tare)
		info->capabilities = (info->capabilities &
				      ~(SERSCALE_CAP_TARE_OR_ZERO | SERSCALE_CAP_EXACT_TARE)) |
				     SERSCALE_CAP_TARE | SERSCALE_CAP_TARE_IMMEDIATE |
				     SERSCALE_CAP_PRESET_TARE | SERSCALE_CAP_GET_TARE |
				     SERSCALE_CAP_CLEAR_TARE;
	mutex_unlock(&scale->lock);
	return 0;
}

/* A reading that a command of its own fetches. */
static int read_by_job(struct call *call, enum serscale_op op, struct serscale_reading *r)
{
	int ret = run(call, op);

	*r = ret ? serscale_no_reading : call->job->reading;
	if (ret)
		return ret;
	if (op == OP(POLL_PLATFORMS))
		return r->platform ? 0 : -EINVAL;
	return serscale_known(&r->net) ? 0 : serscale_reading_error(r);
}

static int ioctl_read(struct call *call, void *arg)
{
	struct serscale_read *read = arg;
	struct serscale_want want = { .timeout_ms = read->timeout_ms };
	int ret;

	read->refusal = SERSCALE_REFUSAL_NONE;
	read->reading = serscale_no_reading;
	if (read->platform) {
		call->job->req.index = read->platform;
		return read->mode || read->platform > U8_MAX ? -EINVAL :
		       read_by_job(call, OP(POLL_PLATFORMS), &read->reading);
	}

	switch (read->mode) {
	case SERSCALE_READ_STABLE:
		want.flags = SERSCALE_WANT_STABLE;
		fallthrough;
	case SERSCALE_READ_NOW:
		ret = serscale_read(call->scale, &want);
		break;
	case SERSCALE_READ_BY_SCALE:
		return read_by_job(call, OP(POLL_STABLE), &read->reading);
	case SERSCALE_READ_SALE:
		if (!call->file->writable)
			return -EPERM;
		ret = serscale_read_sale(call->scale, &want, &read->refusal);
		break;
	default:
		return -EINVAL;
	}

	read->reading = want.reading;
	return ret;
}

static int ioctl_tare(struct call *call, void *arg)
{
	static const struct {
		unsigned int cmd;
		u32 flags;
		enum serscale_op op;
	} forms[] = {
		{ SERSCALE_IOC_TARE,		0,			 OP(TARE) },
		{ SERSCALE_IOC_TARE,		SERSCALE_TARE_IMMEDIATE, OP(TARE_IMMEDIATE) },
		{ SERSCALE_IOC_TARE,		SERSCALE_TARE_OR_ZERO,	 OP(TARE_OR_ZERO) },
		{ SERSCALE_IOC_PRESET_TARE,	0,			 OP(PRESET_TARE) },
		{ SERSCALE_IOC_PRESET_TARE,	SERSCALE_TARE_EXACT,	 OP(PRESET_EXACT_TARE) },
		{ SERSCALE_IOC_GET_TARE,	0,			 OP(GET_TARE) },
		{ SERSCALE_IOC_GET_TARE,	SERSCALE_TARE_EXACT,	 OP(GET_EXACT_TARE) },
		{ SERSCALE_IOC_CLEAR_TARE,	0,			 OP(CLEAR_TARE) },
		{ SERSCALE_IOC_ZERO,		0,			 OP(ZERO) },
		{ SERSCALE_IOC_ZERO,		SERSCALE_TARE_IMMEDIATE, OP(ZERO_IMMEDIATE) },
	};
	struct serscale_job *job = call->job;
	struct serscale_tare *tare = arg;
	unsigned int i;
	int ret;

	for (i = 0; i < ARRAY_SIZE(forms); i++)
		if (forms[i].cmd == call->cmd && forms[i].flags == tare->flags)
			job->op = forms[i].op;
	if (!job->op || (call->cmd == SERSCALE_IOC_PRESET_TARE && !use_mass(&job->req, &tare->tare)))
		return -EINVAL;

	ret = serscale_tare(call->scale, job);
	if (!ret)
		give_mass(&tare->tare, &job->req);
	return ret;
}

static bool has_op(struct serscale *scale, enum serscale_op op)
{
	bool found;

	mutex_lock(&scale->lock);
	found = scale->proto && serscale_find_command(scale->proto, scale->mode, op);
	mutex_unlock(&scale->lock);
	return found;
}

static int ioctl_calibrate(struct call *call, void *arg)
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

	req->num[0] = SERSCALE_DECIMAL(0, 0);
	if (span && (!use_mass(req, &cal->load) || !cal->load.amount.value))
		return -EINVAL;
	if (cal->flags & SERSCALE_CALIBRATE_UNSTABLE)
		req->num[5] = SERSCALE_DECIMAL(0, 0);
	req->num[6] = SERSCALE_DECIMAL(cal->point ?: span, 0);

	op = ops[array_index_nospec(cal->step, ARRAY_SIZE(ops))];
	if (point && (cal->flags || cal->point > 1 || has_op(call->scale, OP(CALIBRATE_POINT))))
		op = OP(CALIBRATE_POINT);

	ret = run(call, op);
	cal->adc = !ret && op == OP(CALIBRATE_POINT) ? req->num[6] : SERSCALE_NONE;
	cal->factor = !ret && op == OP(CALIBRATE_POINT) ? req->num[7] : SERSCALE_NONE;
	return ret;
}

static int ioctl_set_check(struct call *call, void *arg)
{
	struct serscale_request *req = &call->job->req;
	const struct serscale_check *check = arg;
	bool limits = check->mode == SERSCALE_CHECK_LIMITS;
	bool count = check->flags & SERSCALE_CHECK_COUNT;
	bool piece_weight = check->flags & SERSCALE_CHECK_PIECE_WEIGHT;
	bool tare = check->flags & SERSCALE_CHECK_TARE;

	if (check->mode > SERSCALE_CHECK_PERCENT || !terminated(check->article_id) ||
	    !terminated(check->article_name) || !is_number(&check->low) || !is_number(&check->high))
		return -EINVAL;
	if (limits ? serscale_compare(&check->low, &check->high) > 0 :
		     !is_number(&check->target) || check->low.value < 0 || check->high.value < 0)
		return -EINVAL;
	if ((tare && !is_amount(&check->tare)) ||
	    (piece_weight && (!count || !is_amount(&check->piece_weight))) ||
	    ((!count || tare || piece_weight) && !use_unit(req, check->unit)))
		return -EINVAL;

	req->num[0] = limits ? SERSCALE_NONE : check->target;
	req->num[1] = check->low;
	req->num[2] = check->high;
	req->num[3] = tare ? check->tare : SERSCALE_NONE;
	req->num[4] = piece_weight ? check->piece_weight : SERSCALE_NONE;
	strscpy(req->text[0], check->article_id, SERSCALE_TEXT_SIZE);
	strscpy(req->text[1], check->article_name, SERSCALE_TEXT_SIZE);
	return run(call, (count ? OP(COUNT_LIMITS) : OP(CHECK_LIMITS)) + check->mode);
}

static int ioctl_get_check(struct call *call, void *arg)
{
	const struct serscale_request *req = &call->job->req;
	struct serscale_check *check = arg;
	int ret = run(call, OP(GET_CHECK));

	if (ret)
		return ret;

	check->flags = (req->num[6].value == 1 ? SERSCALE_CHECK_COUNT : 0) |
		       (serscale_known(&req->num[3]) ? SERSCALE_CHECK_TARE : 0) |
		       (serscale_known(&req->num[4]) ? SERSCALE_CHECK_PIECE_WEIGHT : 0);
	check->mode = serscale_known(&req->num[5]) ? req->num[5].value : SERSCALE_CHECK_LIMITS;
	check->target = req->num[0];
	check->low = req->num[1];
	check->high = req->num[2];
	check->tare = req->num[3];
	check->piece_weight = req->num[4];
	memcpy(check->unit, req->unit, sizeof(check->unit));
	strscpy_pad(check->article_id, req->text[0], sizeof(check->article_id));
	strscpy_pad(check->article_name, req->text[1], sizeof(check->article_name));
	return 0;
}

/* Actions that no reply confirms are checked against the readings around them. */
static int run_action(struct call *call, enum serscale_op op)
{
	struct serscale_want want = { SERSCALE_WANT_NEXT };
	int ret;

	/* A scale prints only a stable weight, and does not say if it has not. */
	if (op == OP(PRINT) && call->file->writable && has_op(call->scale, op)) {
		want.flags |= SERSCALE_WANT_STABLE;
		want.timeout_ms = call->job->timeout_ms;
		ret = serscale_read(call->scale, &want);
		if (ret)
			return ret;
	}

	ret = run(call, op);
	if (ret || (op != OP(PAUSE) && op != OP(RESUME)))
		return ret;

	ret = serscale_read(call->scale, &want);
	if (ret == -ERESTARTSYS)
		return -EINTR;
	if (op == OP(RESUME))
		return ret;
	return ret == -ETIMEDOUT ? 0 : ret ?: -EIO;
}

static int ioctl_action(struct call *call, void *arg)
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
		req->num[0] = SERSCALE_DECIMAL(action->number, 0);

	ret = run_action(call, OP(DISPLAY_TEXT) + id);
	action->result = (struct serscale_mass){ SERSCALE_NONE };
	if (!ret && req->unit[0])
		give_mass(&action->result, req);
	return ret;
}

static int ioctl_axis(struct call *call, void *arg)
{
	/* For each value: '-' unused, 'n' any number, '+' not negative, '?' that, with 0 left out. */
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
			req->num[i] = axis->value[i];
	}

	strscpy(req->text[0], axis->name, SERSCALE_TEXT_SIZE);
	if (axis->op <= SERSCALE_AXIS_MOVE_TO)
		call->job->owner = call->file;

	ret = run(call, OP(AXIS_HOME) + axis->op);
	if (!ret && kinds[0] == '-')
		memcpy(axis->value, req->num, sizeof(axis->value));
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

static int ioctl_report(struct call *call, void *arg)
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

static int ioctl_raw(struct call *call, void *arg)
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
	return serscale_param_file(READ_ONCE(scale->proto), number);
}

static int ioctl_setting_info(struct call *call, void *arg)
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

static int ioctl_setting_check(struct call *call, void *arg)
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

	call->job->read_only = false;
	mutex_lock(&scale->lock);
	ret = serscale_job_check(scale, call->job);
	mutex_unlock(&scale->lock);
	return ret == -ENOLINK ? -ENOENT : ret;
}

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
	{ SERSCALE_IOC_INFO, ioctl_info, false, SERSCALE_INFO_ASK,
	  { ZERO(info, reserved), ZERO(info, capacity.amount.reserved) } },
	{ SERSCALE_IOC_READ, ioctl_read, true, 0,
	  { ZERO(read, reserved), ZERO(read, reading.reserved), ZERO(read, reading.net.reserved),
	    ZERO(read, reading.gross.reserved), ZERO(read, reading.tare.reserved),
	    ZERO(read, reading.pieces.reserved) } },
	{ SERSCALE_IOC_TARE, ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_PRESET_TARE, ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_GET_TARE, ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_CLEAR_TARE, ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_ZERO, ioctl_tare, true, U32_MAX, TARE_ZEROS },
	{ SERSCALE_IOC_CALIBRATE, ioctl_calibrate, true, SERSCALE_CALIBRATE_UNSTABLE,
	  { ZERO(calibrate, reserved), ZERO(calibrate, load.amount.reserved),
	    ZERO(calibrate, adc.reserved), ZERO(calibrate, factor.reserved) } },
	{ SERSCALE_IOC_SET_CHECK, ioctl_set_check, true,
	  SERSCALE_CHECK_COUNT | SERSCALE_CHECK_TARE | SERSCALE_CHECK_PIECE_WEIGHT, CHECK_ZEROS },
	{ SERSCALE_IOC_GET_CHECK, ioctl_get_check, true, 0, CHECK_ZEROS },
	{ SERSCALE_IOC_ACTION, ioctl_action, true, 0,
	  { ZERO(action, reserved), ZERO(action, result.amount.reserved) } },
	{ SERSCALE_IOC_AXIS, ioctl_axis, true, 0,
	  { ZERO(axis, reserved), ZERO(axis, padding), ZERO(axis, value[0].reserved),
	    ZERO(axis, value[1].reserved) } },
	{ SERSCALE_IOC_REPORT, ioctl_report, true, 0, { ZERO(report, reserved) } },
	{ SERSCALE_IOC_SETTING_INFO, ioctl_setting_info, false, 0, SETTING_ZEROS },
	{ SERSCALE_IOC_SETTING_CHECK, ioctl_setting_check, false, 0, SETTING_ZEROS },
	{ SERSCALE_IOC_RAW, ioctl_raw, true, 0, { ZERO(raw, reserved) } },
	{ }
};

static int dispatch(const struct serscale_ioctl *ioctl, struct serscale_file *file, u32 *arg)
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

	call.job->timeout_ms = timeout_ms;
	call.job->read_only = !file->writable;
	ret = ioctl->handle(&call, arg);
	serscale_job_put(call.job);
	return ret;
}

long serscale_ioctl(struct serscale_file *file, unsigned int cmd, void __user *user)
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
