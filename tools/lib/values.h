/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The values of JSON. What is not known is null, and text is made harmless. */
#ifndef TOOLS_LIB_VALUES_H
#define TOOLS_LIB_VALUES_H

#include <json.h>

#include "scale.h"

json_object *json_text(const char *text);
json_object *json_decimal(const struct serscale_decimal *number);
json_object *json_number(int64_t number);
json_object *json_mass(const struct serscale_mass *mass);
json_object *json_bits(uint64_t bits, const char *const *names, size_t count);
json_object *json_scale(const struct scale *scale, const char *protocol, const char *state);
json_object *json_failure(int error, const char *message, const char *refusal);
const char *json_line(json_object *value);
void put(json_object *object, const char *key, json_object *value);
void put_text(json_object *object, const char *key, const char *text);

#endif
