/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the CSCP model share. */
#ifndef SCALESIM_CSCP_H
#define SCALESIM_CSCP_H

#include "sics.h"

enum tolerance { TOLERANCE_NONE, TOLERANCE_OK, TOLERANCE_LOW, TOLERANCE_HIGH };

/* The settings of one channel that only CSCP has. */
struct channel {
	int keep_tare;
	int count_places, piece_places;
	bool bad_metrology;
};

extern struct channel channels[PLATFORMS];
#define this_channel (&channels[scale - platforms])

extern const struct sics_command cscp_parameter_commands[], cscp_calibration_commands[];
extern const struct sics_command cscp_application_commands[], cscp_io_commands[];
extern const struct key cscp_parameter_keys[], cscp_calibration_keys[];
extern const struct key cscp_application_keys[], cscp_io_keys[];

void cscp_parameters_init(void);
void cscp_parameters_apply(void);
const char *cscp_parameter_get(const char *name);
const char *cscp_parameter_set(const char *name, const char *value);

const char *cscp_point_counts(const struct platform *p, int point);
const char *cscp_point_weight(const struct platform *p, int point);
const char *cscp_point_factor(const struct platform *p, int point);

void cscp_applications_reset(void);
enum tolerance cscp_tolerance(void);

void cscp_io_reset(void);

#endif
