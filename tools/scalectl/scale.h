/* SPDX-License-Identifier: GPL-2.0 */
/* Finding scales and talking to them. */
#ifndef SCALECTL_SCALE_H
#define SCALECTL_SCALE_H

#include "base.h"

#define BY_NAME_DIR	"/dev/scale/by-name"
#define IIO_DIR		"/sys/bus/iio/devices"
#define VALUE_SIZE	4096

/* The driver finds any scale within 5 s. */
#define DETECTION_MS	5500

/**
 * struct scale - an attached scale, here or behind iiod
 * @iio: libiio's handle
 * @id: "iio:deviceN"
 * @tty: the port's name under /dev
 * @node: "scaleN", or NULL behind iiod
 * @name: the bound name, or NULL
 * @fd: the open /dev/scaleN, or -1
 */
struct scale {
	struct iio_device *iio;
	char *id;
	char *tty;
	char *node;
	char *name;
	int fd;
};

/* scale.c: the functions that return int return a negative errno on failure. */
int scales_find(struct scale **scales);
struct scale *scale_on_tty(const char *tty);
struct scale *scale_named(const char *name);
struct scale *scale_find(const char *wanted);
struct scale *scale_called(const char *wanted);
struct scale *scale_chosen(void);
int scale_try_open(struct scale *scale, int flags);
struct scale *scale_open(int flags);
int scale_ioctl(struct scale *scale, unsigned long request, void *argument);
void scale_do(struct scale *scale, unsigned long request, void *argument, const char *doing);
int scale_get(struct scale *scale, const char *file, char value[VALUE_SIZE]);
char *scale_text(struct scale *scale, const char *file);
int scale_set(struct scale *scale, const char *file, const char *value);
void scale_must_set(struct scale *scale, const char *file, const char *value);
bool scale_has(struct scale *scale, const char *file);
bool scale_await_detection(struct scale *scale);

/* reading.c */
#define READING_SIZE	192

int reading_fetch(struct scale *scale, struct serscale_reading *reading);
void reading_clear(struct serscale_reading *reading);
const char *reading_format(const struct serscale_reading *reading, char line[READING_SIZE]);
json_object *reading_json(const struct serscale_reading *reading);
void reading_print(const struct serscale_reading *reading);
const char *reading_problem(const struct serscale_reading *reading, int *error);

/* screen.c */
void screen_open(const char *title);
void screen_show(const struct serscale_reading *reading);
void screen_blank(const char *why);
void screen_close(void);

/* event.c */
void events_subscribe(struct scale *scale);
int event_wait(struct scale *scale, struct serscale_event *event, int timeout_ms);
void event_print(const struct serscale_event *event);
int events_print(struct scale *scale, uint32_t type, uint32_t count);

/* report.c */
void report_print(struct scale *scale, enum serscale_report_id id, uint32_t index);

/* settings.c */
struct driver_setting {
	const char *name;
	const char *initial;
};

extern const struct driver_setting driver_settings[];

bool driver_setting_exists(const char *name);
int settings_list(struct scale *scale, struct serscale_setting **settings);
bool setting_is_lacking(int error);

#endif
