// SPDX-License-Identifier: GPL-2.0
/* Making columns of frames that differ in length, by putting gaps into the shorter ones. */
#include <limits.h>

#include "table.h"

/* All of a row, or what is before, in or after its weight. */
enum part { WHOLE, BEFORE, WITHIN, AFTER };

static int part_start(const struct row *row, enum part part)
{
	return part == WITHIN ? row->from : part == AFTER ? row->to : 0;
}

static int part_length(const struct row *row, enum part part)
{
	return (part == BEFORE ? row->from : part == WITHIN ? row->to : row->len) -
	       part_start(row, part);
}

/* A number's characters take each other's places. */
static int unlikeness(int a, int b)
{
	if (a == b)
		return 0;
	return is_one_of(a, "0123456789 ") && is_one_of(b, "0123456789 ") ? 1 : 8;
}

/* Fills new columns, with the gaps at one place. Returns how much the rows then differ. */
static int fill(struct table *table, enum part part, int width, int gap_at)
{
	int cost = 0;

	for_each_row(row, table) {
		int gaps = width - part_length(row, part), at = part_start(row, part);

		for (int i = 0; i < width; i++) {
			short *cell = &row->cells[table->width + i];

			*cell = i >= gap_at && i < gap_at + gaps ? GAP : row->bytes[at++];
			cost += unlikeness(*cell, table->rows[0].cells[table->width + i]);
		}
	}
	return cost;
}

static bool add_columns(struct table *table, enum part part)
{
	int shortest = WIDEST, longest = 0, best = 0, least = INT_MAX;

	for_each_row(row, table) {
		int len = part_length(row, part);

		shortest = len < shortest ? len : shortest;
		longest = len > longest ? len : longest;
	}
	if (table->width + longest > WIDEST)
		return false;

	for (int gap_at = 0; gap_at <= shortest && shortest < longest; gap_at++) {
		int cost = fill(table, part, longest, gap_at);

		if (cost < least) {
			least = cost;
			best = gap_at;
		}
	}
	fill(table, part, longest, best);
	table->width += longest;
	return true;
}

/* For frames that differ at most by one mark that may be absent. */
void table_align(struct table *table)
{
	table->width = 0;
	add_columns(table, WHOLE);
}

/* For a weight of no one width, which each row has found. Sets its columns. */
bool table_align_around(struct table *table, struct field *weight)
{
	table->width = 0;
	if (!add_columns(table, BEFORE))
		return false;
	weight->from = table->width;
	if (!add_columns(table, WITHIN))
		return false;
	weight->to = table->width;
	return add_columns(table, AFTER);
}
