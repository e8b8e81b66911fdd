/* SPDX-License-Identifier: GPL-2.0 */
/* Declaring a file whose value the scale's lock guards. */
#ifndef SERSCALE_SYSFS_FILE_H
#define SERSCALE_SYSFS_FILE_H

#include "frontends.h"

/* Writing it takes CAP_SYS_ADMIN, and a sealed scale refuses. */
#define SEALS		BIT(0)
/* It changes what frames mean. */
#define FORMATS		BIT(1)
/* A stream that runs must be started again. */
#define RESTREAMS	BIT(2)
/* Whoever sees it change may at once look for the protocol's files. */
#define SYNCS		BIT(3)
/* Its value may be as long as a layout. */
#define LONG		BIT(4)

/**
 * struct serscale_file_attr - a file whose value the scale's lock guards
 * @attr: the file
 * @show: prints the value, with the scale locked
 * @store: checks and sets it, likewise, given the text without its newline
 * @flags: the bits above
 * @offset: where in &struct serscale the value is, for handlers that files share
 * @min: the least value of a number
 * @max: the greatest
 */
struct serscale_file_attr {
	struct device_attribute attr;
	int (*show)(struct serscale *scale, const struct serscale_file_attr *file, char *buf);
	int (*store)(struct serscale *scale, const struct serscale_file_attr *file,
		     const char *text);
	unsigned int flags;
	size_t offset;
	unsigned int min;
	unsigned int max;
};

#define AT(member)	offsetof(struct serscale, engine.member)
#define FILE_RO(name, shower, ...) struct serscale_file_attr name##_file = \
	{ __ATTR(name, 0444, serscale_locked_show, NULL), shower##_show, NULL, __VA_ARGS__ }
#define FILE_RW(name, shower, storer, ...) struct serscale_file_attr name##_file = \
	{ __ATTR(name, 0644, serscale_locked_show, serscale_locked_store), shower##_show, \
	  storer##_store, __VA_ARGS__ }
/* A plain number, flag or mass. */
#define FILE_OF(name, kind, ...)	FILE_RW(name, serscale_##kind, serscale_##kind, __VA_ARGS__)

static inline void *serscale_file_value(struct serscale *scale,
					const struct serscale_file_attr *file)
{
	return (u8 *)scale + file->offset;
}

ssize_t serscale_locked_show(struct device *dev, struct device_attribute *attr, char *buf);
ssize_t serscale_locked_store(struct device *dev, struct device_attribute *attr, const char *buf,
			      size_t count);
int serscale_number_show(struct serscale *scale, const struct serscale_file_attr *file, char *buf);
int serscale_number_store(struct serscale *scale, const struct serscale_file_attr *file,
			  const char *text);
int serscale_flag_show(struct serscale *scale, const struct serscale_file_attr *file, char *buf);
int serscale_flag_store(struct serscale *scale, const struct serscale_file_attr *file,
			const char *text);
int serscale_emit_mass(char *buf, const struct serscale_mass *mass);
int serscale_mass_show(struct serscale *scale, const struct serscale_file_attr *file, char *buf);
int serscale_mass_store(struct serscale *scale, const struct serscale_file_attr *file,
			const char *text);

#endif /* SERSCALE_SYSFS_FILE_H */
