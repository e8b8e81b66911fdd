/* SPDX-License-Identifier: GPL-2.0 */
/* The pty or serial port. Failures to open one end the program. */
#ifndef SCALESIM_PORT_H
#define SCALESIM_PORT_H

#include "text.h"

extern int port_fd;

const char *port_open_pty(void);
void port_open_serial(const char *path, int baud);
void port_link(const char *target, const char *link);
const char *port_break(void);

#endif
