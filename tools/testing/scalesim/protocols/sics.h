/* SPDX-License-Identifier: GPL-2.0 */
/* The grammar and the commands that SICS, CSCP and KCP share. */
#ifndef SCALESIM_SICS_H
#define SCALESIM_SICS_H

#include "protocols.h"

#define SICS_VARIANTS	(V(BARE_END) | V(XON_XOFF) | V(PRESET_WAITS))

#define SICS_ARGS	BIT(0)	/* takes arguments */
#define SICS_ALWAYS	BIT(1)	/* works while the scale is busy */
#define SICS_WEIGHS	BIT(2)	/* refused while the scale has an error */

struct sics_command {
	const char *name;
	int level;
	void (*run)(char *args);
	unsigned int flags;
	const char *id;		/* what the reply starts with, if not the name */
	const char *alt_id;	/* the same, with the alt-replies variant */
	char separator;		/* between name and arguments, if not a space */
};

struct sics_dialect {
	const struct sics_command *tables[6];	/* searched before the shared commands */
	const char *levels;			/* the reply to I1 */
	bool open_lists;			/* a list has no last line marked A */
	bool error_codes;			/* an error code takes the place of the weight */
	bool (*asleep)(void);
	int (*error)(void);
	struct reading (*read)(void);
};

extern const struct sics_dialect *sics_dialect;
extern const struct sics_command *sics_command;		/* the one being answered */
extern const struct key sics_keys[];

void sics_list(struct text *out);
void sics_line(char *s);
void sics_reset(void);
void sics_greet(void);
void sics_frame(void);

__printf(1, 2) void sics_reply(const char *fmt, ...);
void sics_result(bool ok);
char sics_list_mark(bool last);
void sics_when_stable(void (*done)(void));
const char *sics_number(const struct reading *r, struct dec value);
const char *sics_weight(const struct reading *r, struct dec value);
char sics_status(const struct reading *r);
const char *sics_outcome(enum outcome outcome);
int sics_error(void);
void sics_send_weight(const char *id, struct reading r);
const char *sics_quote(const char *s);
char *sics_unquote(char **rest);
bool sics_parse_mass(char **rest, int64_t *ng);

void sics_tare_now(char *args);
void sics_zero_now(char *args);
void sics_preset_tare(char *args);
void sics_cancel(char *args);

#endif
