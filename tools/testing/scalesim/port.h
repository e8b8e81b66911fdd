/* SPDX-License-Identifier: GPL-2.0 */
/* The pty or serial port. Failures to open one end the program. */
#ifndef SCALESIM_PORT_H
#define SCALESIM_PORT_H

#include <sys/types.h>

#include "text.h"

extern int port_fd;

const char *port_open_pty(void);
void port_open_serial(const char *path, int baud);
void port_link(const char *target, const char *link);
ssize_t port_read(void *bytes, size_t size);
ssize_t port_write(const void *bytes, size_t len);
const char *port_break(void);

#endif
