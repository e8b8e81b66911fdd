// SPDX-License-Identifier: GPL-2.0
/* The parts of CSCP and KCP beyond weighing, not modelled yet. */
#include "cscp.h"

const struct sics_command cscp_parameter_commands[1], cscp_calibration_commands[1];
const struct sics_command cscp_application_commands[1], cscp_io_commands[1];
const struct key cscp_parameter_keys[1], cscp_application_keys[1], cscp_io_keys[1];

void cscp_parameters_init(void)
{
	for (int i = 0; i < PLATFORMS; i++)
		channels[i].keep_tare = 1;
}

void cscp_parameters_apply(void) {}
void cscp_applications_reset(void) {}
void cscp_io_reset(void) {}
const char *cscp_parameter_get(const char *name __maybe_unused) { return NULL; }
const char *cscp_parameter_set(const char *n __maybe_unused, const char *v) { return v; }

static void kcp_init(void)
{
	static const struct sics_dialect dialect = { .levels = "\"01\"", .error_codes = true };

	sics_dialect = &dialect;
}

const struct protocol kcp_protocol = {
	.name = "kcp", .keys = { sics_keys }, .init = kcp_init, .reset = sics_reset,
	.greet = sics_greet, .line = sics_line, .frame = sics_frame,
};
