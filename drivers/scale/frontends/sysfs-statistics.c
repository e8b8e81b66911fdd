// SPDX-License-Identifier: GPL-2.0
/* statistics/: a file for each of the engine's counters. */
#include <linux/sysfs.h>

#include "sysfs-file.h"

static int counter_show(struct serscale *scale, const struct serscale_file_attr *file, char *buf)
{
	return sysfs_emit(buf, "%llu\n", *(u64 *)serscale_file_value(scale, file));
}

static FILE_RO(rx_bytes, counter, 0, AT(counters[SERSCALE_RX_BYTES]));
static FILE_RO(tx_bytes, counter, 0, AT(counters[SERSCALE_TX_BYTES]));
static FILE_RO(frames, counter, 0, AT(counters[SERSCALE_FRAMES]));
static FILE_RO(rejected_frames, counter, 0, AT(counters[SERSCALE_REJECTED_FRAMES]));
static FILE_RO(late_frames, counter, 0, AT(counters[SERSCALE_LATE_FRAMES]));
static FILE_RO(line_errors, counter, 0, AT(counters[SERSCALE_LINE_ERRORS]));
static FILE_RO(timeouts, counter, 0, AT(counters[SERSCALE_TIMEOUTS]));
static FILE_RO(probe_rounds, counter, 0, AT(counters[SERSCALE_PROBE_ROUNDS]));

static struct attribute *serscale_counter_attrs[] = {
	&rx_bytes_file.attr.attr,
	&tx_bytes_file.attr.attr,
	&frames_file.attr.attr,
	&rejected_frames_file.attr.attr,
	&late_frames_file.attr.attr,
	&line_errors_file.attr.attr,
	&timeouts_file.attr.attr,
	&probe_rounds_file.attr.attr,
	NULL
};

const struct attribute_group serscale_statistics = {
	.name = "statistics",
	.attrs = serscale_counter_attrs,
};
