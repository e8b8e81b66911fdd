// SPDX-License-Identifier: GPL-2.0
/* Results. A verb builds one JSON value, which is printed as that or as text. */
#include "base.h"
#include "lib/reading.h"

#define MAX_COLUMNS	8

bool json_output;

/* This and the two below free what they are given. */
void print_json(json_object *value)
{
	puts(json_line(value));
	json_object_put(value);
}

/* Prints the values inside an array or object as words. */
static void print_words(json_object *value)
{
	if (json_object_is_type(value, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(value); i++)
			print_words(json_object_array_get_idx(value, i));
	} else if (json_object_is_type(value, json_type_object)) {
		json_object_object_foreach(value, key, member) {
			(void)key;
			print_words(member);
		}
	} else if (json_object_is_type(value, json_type_boolean)) {
		fputs(json_object_get_boolean(value) ? " yes" : " no", stdout);
	} else if (value) {
		printf(" %s", json_object_get_string(value));
	}
}

/* As text: a line "key: value" for each member that is not null. */
void print_fields(json_object *object)
{
	if (json_output)
		return print_json(object);

	json_object_object_foreach(object, key, value) {
		if (!value)
			continue;
		printf("%s:", key);
		print_words(value);
		putchar('\n');
	}
	json_object_put(object);
}

/* Prints a row or its heading, or with @measure only widens the columns to fit it. */
static void table_row(json_object *row, bool heading, bool measure, int *widths)
{
	int column = 0, last = json_object_object_length(row) - 1;

	json_object_object_foreach(row, key, value) {
		const char *text = heading ? key : json_object_get_string(value) ?: "-";

		if (measure && (int)strlen(text) > widths[column])
			widths[column] = strlen(text);
		else if (!measure && column < last)
			printf("%-*s  ", widths[column], text);
		else if (!measure)
			puts(text);
		column++;
	}
}

/* As text: aligned columns under the keys. The rows are objects with the same keys. */
void print_table(json_object *rows)
{
	int widths[MAX_COLUMNS] = {};

	if (json_output)
		return print_json(rows);

	for (int measure = 1; measure >= 0; measure--) {
		for (size_t i = 0; i < json_object_array_length(rows); i++) {
			json_object *row = json_object_array_get_idx(rows, i);

			if (!i)
				table_row(row, true, measure, widths);
			table_row(row, false, measure, widths);
		}
	}
	json_object_put(rows);
}

void print_mass(const char *key, const struct serscale_mass *mass)
{
	json_object *object = json_object_new_object();

	put(object, key, json_mass(mass));
	print_fields(object);
}

void print_reading(const struct serscale_reading *reading)
{
	char line[READING_SIZE];

	if (json_output)
		print_json(reading_json(reading));
	else
		puts(reading_format(reading, line));
}

/* For a verb that has no result: with --json there is always something to parse. */
void print_done(void)
{
	print_fields(must(json_object_new_object()));
}

void flush_output(void)
{
	if (!fflush(stdout) && !ferror(stdout))
		return;
	/* The reader has all that it wants, as in "scalectl watch | head". */
	if (errno == EPIPE || interrupted)
		exit(EXIT_SUCCESS);
	fail_system(errno, "write the output");
}
