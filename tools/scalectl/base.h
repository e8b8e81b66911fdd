/* SPDX-License-Identifier: GPL-2.0 */
/* What every part uses: failures, text, numbers, files, time and output. */
#ifndef SCALECTL_BASE_H
#define SCALECTL_BASE_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <json.h>
#include <linux/serscale.h>

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))
#define __printf(f, a)	__attribute__((__format__(printf, f, a)))
#define __maybe_unused	__attribute__((__unused__))
#define __noreturn	__attribute__((__noreturn__))

#define for_each(row, table) \
	for (typeof(&(table)[0]) row = (table); row < (table) + ARRAY_SIZE(table); row++)

/* The name at an index that a newer driver may have taken past the table. */
#define name_at(table, i)	((i) < ARRAY_SIZE(table) && (table)[i] ? (table)[i] : "unknown")

static inline bool streq(const char *a, const char *b)
{
	return !strcmp(a, b);
}

/* fail.c: @error is a positive errno. */
#define EXIT_USAGE	2

__printf(2, 3) __noreturn void fail(int error, const char *fmt, ...);
__printf(1, 2) __noreturn void fail_usage(const char *fmt, ...);
__noreturn void fail_refusal(int error, const char *refusal, const char *message);
__printf(2, 3) __noreturn void fail_scale(int error, const char *doing, ...);
__printf(2, 3) __noreturn void fail_system(int error, const char *doing, ...);
__printf(1, 2) void note(const char *fmt, ...);
const char *explain(int error);
const char *error_name(int error);

/* text.c: strings that these return are allocated. */
void *must(void *allocation);
__printf(1, 2) char *format(const char *fmt, ...);
char *join(char *const *words, int count);
char *escape(const void *bytes, size_t length, const char *also);
int unescape(char *text);
int unhex(char *text);
char *fold_case(const char *text);
/* These work in place. */
char *harmless(char *text);
char *trim(char *text);
const char *skip_prefix(const char *text, const char *prefix);

/* decimal.c: the parsers return NULL, or what is wrong. */
#define DECIMAL_SIZE	48

const char *decimal_mend_comma(char *word);
const char *decimal_parse(const char *text, struct serscale_decimal *number);
const char *mass_parse(const char *text, struct serscale_mass *mass);
bool whole_parse(const char *text, uint32_t *number);
bool decimal_to_milli(const struct serscale_decimal *number, int64_t *milli);
const char *decimal_format(const struct serscale_decimal *number, char text[DECIMAL_SIZE]);
const char *unit_spelling(const char *unit);

/* file.c: these return a negative errno on failure. */
int file_read(const char *path, char *text, size_t size);
int file_write(const char *path, const char *text);
int file_replace(const char *path, const char *text);

/* process.c */
extern volatile int interrupted;

void catch_interrupts(void);
void catch_interrupts_firmly(void);
int64_t now_ms(void);
void sleep_ms(int64_t ms);
int run(const char *const argv[]);

/* output.c */
extern bool json_output;

json_object *json_text(const char *text);
json_object *json_decimal(const struct serscale_decimal *number);
json_object *json_number(int64_t number);
json_object *json_mass(const struct serscale_mass *mass);
json_object *json_bits(uint64_t bits, const char *const *names, size_t count);
void put(json_object *object, const char *key, json_object *value);
void put_text(json_object *object, const char *key, const char *text);
void print_json(json_object *value);
void print_fields(json_object *object);
void print_table(json_object *rows);
void print_mass(const char *key, const struct serscale_mass *mass);
void print_done(void);
void flush_output(void);

#endif
