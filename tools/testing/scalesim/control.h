/* SPDX-License-Identifier: GPL-2.0 */
/* Commands from the script and from standard input. */
#ifndef SCALESIM_CONTROL_H
#define SCALESIM_CONTROL_H

void control_open(const char *script);
int control_fd(void);
void control_read(void);
const char *control_execute(char *args);

#endif
