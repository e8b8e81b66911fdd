// SPDX-License-Identifier: GPL-2.0-or-later
/* The values of JSON. */
#include "decimal.h"
#include "error.h"
#include "text.h"
#include "values.h"

/* An empty string is null too: the ABI uses it for "not known". */
json_object *json_text(const char *text)
{
	json_object *string;
	char *copy;

	if (!text || !*text)
		return NULL;
	copy = harmless(format("%s", text));
	string = must(json_object_new_string(copy));
	free(copy);
	return string;
}

/* A string, because most readers of JSON would round a number and drop its last zeros. */
json_object *json_decimal(const struct serscale_decimal *number)
{
	char text[DECIMAL_SIZE];

	return streq(decimal_format(number, text), "-") ? NULL : json_text(text);
}

json_object *json_number(int64_t number)
{
	return number == SERSCALE_NO_VALUE ? NULL : must(json_object_new_int64(number));
}

json_object *json_mass(const struct serscale_mass *mass)
{
	json_object *object;

	if (mass->amount.value == SERSCALE_NO_VALUE)
		return NULL;
	object = json_object_new_object();
	put(object, "value", json_decimal(&mass->amount));
	put_text(object, "unit", mass->unit);
	return object;
}

json_object *json_bits(uint64_t bits, const char *const *names, size_t count)
{
	json_object *array = must(json_object_new_array());

	for (size_t i = 0; i < count; i++)
		if (bits >> i & 1)
			json_object_array_add(array, json_text(names[i]));
	return array;
}

void put(json_object *object, const char *key, json_object *value)
{
	json_object_object_add(must(object), key, value);
}

void put_text(json_object *object, const char *key, const char *text)
{
	put(object, key, json_text(text));
}

json_object *json_scale(const struct scale *scale, const char *protocol, const char *state)
{
	json_object *object = json_object_new_object();

	put_text(object, "device", scale->node);
	put_text(object, "name", scale->name);
	put_text(object, "iio", scale->id);
	put_text(object, "tty", scale->tty);
	put_text(object, "protocol", protocol);
	put_text(object, "state", state);
	return object;
}

/* @error is a positive errno, and @refusal the rule that refused a sale, or NULL. */
json_object *json_failure(int error, const char *message, const char *refusal)
{
	json_object *object = json_object_new_object();

	put_text(object, "error", error_name(error));
	put_text(object, "message", message);
	if (refusal)
		put_text(object, "refusal", refusal);
	return object;
}

/* The text lasts as long as @value does. */
const char *json_line(json_object *value)
{
	return must((char *)json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE));
}
