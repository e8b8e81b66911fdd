// SPDX-License-Identifier: GPL-2.0-or-later
/* The values of JSON. */
#include "decimal.h"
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
