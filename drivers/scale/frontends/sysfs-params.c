// SPDX-License-Identifier: GPL-2.0
/* parameters/ and io/: a file for each row of the protocol's table of parameters. */
#include <linux/nospec.h>
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "frontends.h"

enum { DIR_PARAMETERS, DIR_IO, DIRS };

static const char * const serscale_dir_names[DIRS] = { "parameters", "io" };

/**
 * struct serscale_params - the files of one protocol, which all its scales share
 * @proto: the protocol
 * @files: in the order of its table
 * @count: their number
 * @dirs: the same by directory; one with no files has no name
 */
struct serscale_params {
	const struct serscale_protocol *proto;
	struct serscale_param_file *files;
	unsigned int count;
	struct attribute_group dirs[DIRS];
};

/* An empty entry ends it. */
static struct serscale_params serscale_params[SERSCALE_PROTOCOLS + 1];

static const struct serscale_params *params_of(const struct serscale_protocol *proto)
{
	const struct serscale_params *params;

	for (params = serscale_params; params->proto; params++)
		if (params->proto == proto)
			return params;
	return NULL;
}

/* A protocol's files, counted from 0. Returns NULL past the last, or with no protocol. */
const struct serscale_param_file *serscale_param_file(const struct serscale_protocol *proto,
						      unsigned int number)
{
	const struct serscale_params *params = params_of(proto);

	return params && number < params->count ?
	       &params->files[array_index_nospec(number, params->count)] : NULL;
}

/* Makes a new job one that writes @value to @file, or with no @value one that reads it. */
int serscale_param_prepare(const struct serscale_param_file *file, const char *value,
			   struct serscale_job *job)
{
	job->proto = file->proto;
	job->req.index = file->index;

	if (!(value ? file->param->set.send : file->param->get.send))
		return -EACCES;
	if (value)
		return serscale_param_parse(file->param, value, &job->req);

	serscale_request_use(&job->req, &file->param->get);
	job->req.flags |= SERSCALE_CMD_QUERY;
	return 0;
}

static int run(struct serscale *scale, const struct serscale_param_file *file, const char *value,
	       char *buf, size_t size)
{
	struct serscale_job *job = serscale_job_new(SERSCALE_OP_NONE);
	int ret;

	if (!job)
		return -ENOMEM;

	ret = serscale_param_prepare(file, value, job) ?: serscale_job_run(scale, job);
	if (!ret && buf)
		ret = serscale_param_print(file->param, &job->req, buf, size);
	serscale_job_free(job);
	return ret;
}

/* Returns the length of the line in @buf, or a negative errno. */
int serscale_param_get(struct serscale *scale, const struct serscale_param_file *file, char *buf,
		       size_t size)
{
	return run(scale, file, NULL, buf, size);
}

int serscale_param_set(struct serscale *scale, const struct serscale_param_file *file,
		       const char *value)
{
	return run(scale, file, value, NULL, 0);
}

#define to_param_file(a)	container_of_const(a, struct serscale_param_file, attr)

static ssize_t param_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct serscale_param_file *file = to_param_file(attr);

	return serscale_param_get(serscale_of_iio_device(dev), file, buf, PAGE_SIZE);
}

static ssize_t param_store(struct device *dev, struct device_attribute *attr, const char *buf,
			   size_t count)
{
	const struct serscale_param_file *file = to_param_file(attr);

	if (strlen(buf) + 1 < count)
		return -EINVAL;
	return serscale_param_set(serscale_of_iio_device(dev), file, buf) ?: count;
}

static void remove_dirs(struct serscale *scale, const struct serscale_params *params,
			unsigned int count)
{
	while (count--)
		if (params->dirs[count].name)
			device_remove_group(serscale_iio_device(scale), &params->dirs[count]);
}

static int add_files(struct serscale *scale, const struct serscale_params *params)
{
	unsigned int dir;
	int ret;

	for (dir = 0; dir < DIRS; dir++) {
		if (!params->dirs[dir].name)
			continue;
		ret = device_add_group(serscale_iio_device(scale), &params->dirs[dir]);
		if (ret)
			goto err_remove;
	}
	return 0;

err_remove:
	remove_dirs(scale, params, dir);
	return ret;
}

/* The state is the files that the scale has now, or NULL. */
static int follow(struct serscale *scale, void *state, const struct serscale_protocol *proto)
{
	const struct serscale_params *params = params_of(proto), **present = state;
	int ret;

	if (*present == params)
		return 0;
	if (*present)
		remove_dirs(scale, *present, DIRS);

	ret = params ? add_files(scale, params) : 0;
	*present = ret ? NULL : params;
	return ret;
}

const struct serscale_frontend serscale_params_frontend = {
	.size = sizeof(const struct serscale_params *),
	.follow = follow,
};

static void __init add_file(struct serscale_params *params, const struct serscale_param *param,
			    unsigned int index)
{
	unsigned int dir = param->flags & SERSCALE_PARAM_IO ? DIR_IO : DIR_PARAMETERS;
	struct serscale_param_file *file = &params->files[params->count++];
	struct attribute **slot = params->dirs[dir].attrs;
	int len;

	file->proto = params->proto;
	file->param = param;
	file->index = index;
	len = scnprintf(file->path, sizeof(file->path), "%s/", serscale_dir_names[dir]);
	serscale_param_name(param, index, file->path + len, sizeof(file->path) - len);

	sysfs_attr_init(&file->attr.attr);
	file->attr.attr.name = file->path + len;
	file->attr.attr.mode = (param->get.send ? 0444 : 0) | (param->set.send ? 0200 : 0);
	file->attr.show = param_show;
	file->attr.store = param_store;

	while (*slot)
		slot++;
	*slot = &file->attr.attr;
	params->dirs[dir].name = serscale_dir_names[dir];
}

static int __init make_files(struct serscale_params *params)
{
	const struct serscale_param *param, *table = params->proto->params;
	unsigned int dir, index, count = 0;

	for (param = table; param && param->name; param++)
		count += param->count ?: 1;

	params->files = kcalloc(count, sizeof(*params->files), GFP_KERNEL);
	if (!params->files)
		return -ENOMEM;

	for (dir = 0; dir < DIRS; dir++) {
		params->dirs[dir].attrs = kcalloc(count + 1, sizeof(struct attribute *),
						  GFP_KERNEL);
		if (!params->dirs[dir].attrs)
			return -ENOMEM;
	}

	for (param = table; param && param->name; param++)
		for (index = !!param->count; index <= param->count; index++)
			add_file(params, param, index);
	return 0;
}

int __init serscale_params_init(void)
{
	unsigned int i;

	for (i = 0; serscale_protocols[i]; i++) {
		serscale_params[i].proto = serscale_protocols[i];
		if (make_files(&serscale_params[i])) {
			serscale_params_exit();
			return -ENOMEM;
		}
	}
	return 0;
}

void serscale_params_exit(void)
{
	struct serscale_params *params;
	unsigned int dir;

	for (params = serscale_params; params->proto; params++) {
		for (dir = 0; dir < DIRS; dir++)
			kfree(params->dirs[dir].attrs);
		kfree(params->files);
	}
}
