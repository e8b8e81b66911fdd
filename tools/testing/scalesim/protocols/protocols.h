/* SPDX-License-Identifier: GPL-2.0 */
/* The protocols, and the frames that several of them send. */
#ifndef SCALESIM_PROTOCOLS_H
#define SCALESIM_PROTOCOLS_H

#include "device.h"

extern const struct protocol cscp_protocol, kcp_protocol, sics_protocol, radwag_protocol;
extern const struct protocol toledo_protocol, easy_protocol, nci_protocol;
extern const struct protocol tec_protocol, ecr0_protocol;
extern const struct protocol cas_active_protocol, cas_passive_protocol;
extern const struct protocol con1_protocol, con2_protocol, ask_protocol, st_gs_protocol;
extern const struct protocol toledo_continuous_protocol, cas_ci_protocol, dini_protocol;
extern const struct protocol sma_protocol, condec_protocol, xk3190_protocol, xk3190_a12_protocol;
extern const struct protocol xk3190_reversed_protocol, xk3190_forward_protocol;
extern const struct protocol and_protocol, sbi_protocol, ohaus_protocol, print_line_protocol;
extern const struct protocol kern_classic_protocol, kern_ew_protocol;
extern const struct protocol dialog_protocol, digi_protocol, magellan_protocol;
extern const struct protocol gps_protocol, modem_protocol, barcode_protocol, noise_protocol;

void cas_active_frame(void);
void cas_passive_byte(uint8_t byte);
void wgt_frame(void);
void st_gs_frame(void);
const char *st_gs_text(const struct platform *p, const char *separator, char pad);
void con2_frame(void);

#endif
