/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SERSCALE_TESTS_FRAME_CASES_H
#define SERSCALE_TESTS_FRAME_CASES_H

#include "rig.h"

/**
 * struct frame_case - a frame, and what it means
 * @protocol: NULL ends a table
 * @wire: its bytes
 * @heard: see &struct rig; unused for a frame that must be refused
 * @format: the user's settings, if any
 * @apart: no one scale sends both this and its protocol's first row
 */
struct frame_case {
	const char *protocol;
	const char *wire;
	const char *heard;
	const struct serscale_format *format;
	bool apart;
};

/* The first row of each protocol holds a weight. */
extern const struct frame_case good_frames[];
extern const struct frame_case bad_frames[];

#endif /* SERSCALE_TESTS_FRAME_CASES_H */
