// SPDX-License-Identifier: GPL-2.0
/* Every name that --protocol takes. */
#include <stdio.h>

#include "protocols.h"

static const struct {
	const struct protocol *protocol;
	const char *alias;
	uint64_t variants;
} list[] = {
	{ &cscp_protocol }, { &kcp_protocol }, { &sics_protocol }, { &radwag_protocol },
	{ &toledo_protocol }, { &nci_protocol }, { &tec_protocol }, { &easy_protocol },
	{ &cas_active_protocol }, { &cas_passive_protocol }, { &con1_protocol },
	{ &con2_protocol }, { &ask_protocol }, { &st_gs_protocol }, { &ecr0_protocol },
	{ &toledo_continuous_protocol }, { &cas_ci_protocol }, { &dini_protocol },
	{ &sma_protocol }, { &condec_protocol }, { &xk3190_protocol }, { &xk3190_a12_protocol },
	{ &xk3190_reversed_protocol }, { &xk3190_forward_protocol }, { &and_protocol },
	{ &sbi_protocol }, { &ohaus_protocol }, { &kern_classic_protocol }, { &kern_ew_protocol },
	{ &dialog_protocol }, { &digi_protocol }, { &magellan_protocol }, { &print_line_protocol },
	{ &nci_protocol, "nci-ecr" },
	{ &nci_protocol, "nci-general", V(GENERAL) },
	{ &toledo_protocol, "ecr2", V(SIX_DIGITS) },
	{ &nci_protocol, "ecr4", V(LOWER) },
	{ &nci_protocol, "ecr5", V(GENERAL) },
	{ &cas_passive_protocol, "ecr6", V(SIGN_OVERLOAD) },
	{ &toledo_protocol, "toledo-8213", V(POINT) },
	{ &dialog_protocol, "dialog02" },
	{ &dialog_protocol, "dialog04" },
	{ &dialog_protocol, "dialog06", V(HANDSHAKE) },
	{ &gps_protocol }, { &modem_protocol }, { &barcode_protocol }, { &noise_protocol },
};

static const char *name_at(size_t i)
{
	return list[i].alias ?: list[i].protocol->name;
}

/* Also turns on the variants that an alias stands for. */
const struct protocol *protocol_select(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(list); i++) {
		if (streq(name, name_at(i))) {
			variants = list[i].variants;
			return list[i].protocol;
		}
	}
	return NULL;
}

void protocols_print(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(list); i++)
		printf("  %s%s", name_at(i), i % 5 == 4 || i == ARRAY_SIZE(list) - 1 ? "\n" : "");
}
