/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every protocol, in the order in which detection prefers and probes them.
 * Those that talk unasked come first. Then comes easy, since the other probes
 * hold letters whose effect on such a scale is not described.
 */
SERSCALE_PROTOCOL(cas_active)
SERSCALE_PROTOCOL(tscale_con1)
SERSCALE_PROTOCOL(tscale_con2)
SERSCALE_PROTOCOL(st_gs)
SERSCALE_PROTOCOL(easy)
SERSCALE_PROTOCOL(toledo)
SERSCALE_PROTOCOL(nci)
SERSCALE_PROTOCOL(tscale_ask)
SERSCALE_PROTOCOL(cas_passive)
SERSCALE_PROTOCOL(tec)
SERSCALE_PROTOCOL(ecr0)
SERSCALE_PROTOCOL(cscp)
SERSCALE_PROTOCOL(kcp)
SERSCALE_PROTOCOL(sics)
SERSCALE_PROTOCOL(radwag)
