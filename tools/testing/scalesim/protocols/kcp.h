/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the KCP model share. */
#ifndef SCALESIM_KCP_H
#define SCALESIM_KCP_H

#include "sics.h"

extern const struct sics_command kcp_weighing_commands[], kcp_sensor_commands[];
extern const struct sics_command kcp_axis_commands[];
extern const struct key kcp_weighing_keys[], kcp_sensor_keys[], kcp_axis_keys[];

void kcp_weighing_reset(void);
void kcp_track_peak(void);
struct reading kcp_indication(void);
const char *kcp_remember(void);
void kcp_adjust(void);

void kcp_axes_reset(void);

#endif
