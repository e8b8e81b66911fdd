/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SERSCALE_TTY_H
#define SERSCALE_TTY_H

int serscale_tty_init(void);
void serscale_tty_exit(void);

#endif /* SERSCALE_TTY_H */
