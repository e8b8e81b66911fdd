// SPDX-License-Identifier: GPL-2.0
/* Looks keys up in the tables, and converts their values from and to text. */
#include <ctype.h>
#include <string.h>

#include "device.h"

const char *const off_on[] = { "off", "on", NULL };

/* The protocol's tables come first, so that they can replace a common key. */
static const struct key *table_at(size_t i)
{
	size_t own = 0;

	while (own < ARRAY_SIZE(protocol->keys) && protocol->keys[own])
		own++;
	if (i < own)
		return protocol->keys[i];
	return i == own ? common_keys : NULL;
}

/* Pieces and percent say nothing about a load. */
const struct unit *control_unit(void)
{
	return unit_find(scale->unit->name) ?: scale->base_unit;
}

/* Takes "VALUE [UNIT]" off @rest. */
const char *control_mass(char **rest, int64_t *ng)
{
	const char *number = next_word(rest);
	const struct unit *unit = control_unit();

	if (**rest && !streq(*rest, "now")) {
		const char *name = next_word(rest);

		unit = unit_find(name);
		if (!unit)
			return strf("unknown unit '%s'", name);
	}
	return mass_parse(number, unit, ng) ? NULL : "expected a weight such as 1.25, up to 1000 t";
}

static const struct key *find_in(const struct key *key, const char *name, int *index)
{
	for (; key->name; key++) {
		size_t len = strlen(key->name);
		int number = 1;

		if (strncmp(name, key->name, len))
			continue;
		if (key->count ? parse_int(name + len, 1, key->count, &number) : !name[len]) {
			*index = number - 1;
			return key;
		}
	}
	return NULL;
}

static const struct key *find(const char *name, int *index)
{
	const struct key *key = NULL;

	for (size_t i = 0; !key && table_at(i); i++)
		key = find_in(table_at(i), name, index);
	return key;
}

static void *data_of(const struct key *key, int index)
{
	size_t platform = key->flags & KEY_PLATFORM ? scale - platforms : 0;

	return (char *)key->data + index * key->stride + platform * sizeof(*scale);
}

static const char *show(const struct key *key, int index)
{
	const struct unit *unit = control_unit();
	const void *data;

	if (key->get)
		return key->get(index);
	data = data_of(key, index);
	switch (key->type) {
	case KEY_INT:
		return strf("%d", *(const int *)data);
	case KEY_ENUM:
		return key->names[*(const int *)data];
	case KEY_COUNT:
		return strf("%llu", (unsigned long long)*(const uint64_t *)data);
	case KEY_MASS:
		return dec_str(mass_exact(*(const int64_t *)data, unit,
					  scale_division(scale, 0, unit).places));
	case KEY_DEC:
		return dec_str(*(const struct dec *)data);
	default:
		return data;
	}
}

static const char *store_enum(const char *const *names, const char *value, int *data)
{
	const char *cause = "expected one of:";

	if (name_index(names, value) >= 0) {
		*data = name_index(names, value);
		return NULL;
	}
	while (*names)
		cause = strf("%s %s", cause, *names++);
	return cause;
}

static const char *store_mass(const struct key *key, char *value, int64_t *data)
{
	int64_t mass;
	const char *cause = control_mass(&value, &mass);

	if (cause || *value)
		return cause ?: "expected VALUE [UNIT]";
	if (key->flags & KEY_POSITIVE && mass <= 0)
		return "expected a weight above 0";
	*data = mass;
	return NULL;
}

static const char *store(const struct key *key, int index, char *value)
{
	struct dec number;
	void *data;

	if (key->set)
		return key->set(index, value);
	if (key->type == KEY_FUNCTION || key->flags & KEY_READ_ONLY)
		return strf("%s is read-only", key->name);
	data = data_of(key, index);
	switch (key->type) {
	case KEY_INT:
		if (parse_int(value, key->min, key->max, data))
			return NULL;
		return strf("expected a whole number from %d to %d", key->min, key->max);
	case KEY_ENUM:
		return store_enum(key->names, value, data);
	case KEY_COUNT:
		if (!dec_parse(value, &number) || number.places || number.digits < 0)
			return "expected a count";
		*(uint64_t *)data = number.digits;
		return NULL;
	case KEY_MASS:
		return store_mass(key, value, data);
	case KEY_DEC:
		return dec_parse(value, data) ? NULL : "expected a number such as 1.25";
	default:
		return copy_text(data, key->max, value) ? NULL : "the text is too long";
	}
}

/* "2.tare" is the tare of platform 2. Selects that platform, and returns the rest of @name. */
static const char *select_prefix(const char *name)
{
	if (name[0] < '1' || name[0] > '0' + device.platforms || name[1] != '.')
		return name;
	scale = &platforms[name[0] - '1'];
	return name + 2;
}

static const char *no_such_key(const char *name)
{
	return strf("unknown key '%s': 'get keys' lists them", name);
}

/* Text from the host must not break the rule of one line for each answer. */
static void add_printable(struct text *out, const char *s)
{
	for (; *s; s++)
		text_add(out, isprint((uint8_t)*s) ? "%c" : "\\x%02x", (uint8_t)*s);
}

const char *key_get(const char *name, struct text *out)
{
	struct platform *selected = scale;
	const char *value = NULL;
	const struct key *key;
	int index;

	key = find(select_prefix(name), &index);
	if (key)
		value = show(key, index);
	else if (protocol->get)
		value = protocol->get(name);
	scale = selected;
	if (!value)
		return no_such_key(name);
	add_printable(out, value);
	return NULL;
}

const char *key_set(const char *name, char *value)
{
	struct platform *selected = scale;
	const char *bare = select_prefix(name), *cause;
	const struct key *key;
	int index;

	key = find(bare, &index);
	if (key)
		cause = store(key, index, value);
	else if (protocol->get && protocol->get(name))
		cause = protocol->set(name, value);
	else
		cause = no_such_key(name);
	if (bare != name)
		scale = selected;
	return cause;
}

const char *key_set_in(const struct key *table, const char *name, char *value)
{
	int index;
	const struct key *key = find_in(table, name, &index);

	return key ? store(key, index, value) : strf("unknown name '%s'", name);
}

static void add_state(struct text *out, const struct key *key)
{
	struct platform *selected = scale;

	for (int p = 0; p < (key->flags & KEY_PLATFORM ? device.platforms : 1); p++) {
		if (key->flags & KEY_PLATFORM)
			scale = &platforms[p];
		text_add(out, p ? "|" : " %s=", key->name);
		for (int i = 0; i < (key->count ?: 1); i++)
			text_add(out, "%s%s", i ? "," : "", show(key, i));
	}
	scale = selected;
}

const char *keys_state(int index __maybe_unused)
{
	static struct text out;

	text_clear(&out);
	for (size_t i = 0; table_at(i); i++)
		for (const struct key *key = table_at(i); key->name; key++)
			if (key->flags & KEY_STATE)
				add_state(&out, key);
	return out.s + 1;
}

const char *keys_list(int index __maybe_unused)
{
	static struct text out;

	text_clear(&out);
	for (size_t i = 0; table_at(i); i++)
		for (const struct key *key = table_at(i); key->name; key++)
			text_add(&out, key->count ? " %s1..%d" : " %s", key->name, key->count);
	return out.s + 1;
}
