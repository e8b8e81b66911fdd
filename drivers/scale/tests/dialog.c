// SPDX-License-Identifier: GPL-2.0
/* Playing the scale's part in a dialog. */
#include <linux/kernel.h>

#include "dialog.h"

static const struct manner {
	const char *protocol;
	const char *line_end;
	const char *streamed;
} manners[] = {
	{ "cscp", "\r\n", "SX D 3.0 g 2.0 g 1.0 g\r\n" },
	{ "kcp", "\r\n", "S D 2.0 g\r\n" },
	{ "sics", "\r\n", "S +\r\n" },
	{ "radwag", "\r\n", "SI ?        2.0 g  \r\n" },
	{ "tscale-con1", "\r\n", "WGT:0 2.000P 0.000\r\n" },
	{ "tscale-ask", "\r\n", "" },
	{ "tscale-con2", "", "{a8 fe 00 02 10}US,GS:+002.000kg{ab ec}" },
	{ "dini", "\r\n", "US,GS,    2.00,kg\r\n" },
	{ "and", "\r\n", "US,+00002.00  g\r\n" },
	{ "sbi", "\r\n", "+     2.00    \r\n" },
	{ "ohaus", "\r\n", "        2.00 g ?\r\n" },
	{ "kern-ew", "\r\n", "+   2.00 G U\r\n" },
	{ NULL, "", "" }
};

static void reply(struct rig *rig, const char *text, enum dialog_way way)
{
	size_t i, step;

	rig_unescape(&rig->wire, serscale_string(text));
	step = way == DIALOG_BYTEWISE ? 1 : rig->wire.len;
	for (i = 0; i < rig->wire.len; i += step)
		rig_receive(rig, rig->wire.data + i, step);
	rig_pause(rig);
}

/* Sends the rig's request, and returns its status once the dialog is over. */
int dialog_run(struct rig *rig, const char *dialog, enum dialog_way way)
{
	struct serscale_text rest = serscale_string(dialog), line;
	char *text = rig_alloc(rig->test, RIG_TEXT);
	const struct manner *manner = manners;

	while (manner->protocol && strcmp(manner->protocol, rig->link.proto->name))
		manner++;

	rig_send(rig);
	while (serscale_left(&rest)) {
		line = serscale_split(&rest, '\n');
		scnprintf(text, RIG_TEXT, "%.*s%s", (int)serscale_left(&line) - 1, line.pos + 1,
			  manner->line_end);

		if (*line.pos == '>') {
			rig_expect_sent(rig, text);
			if (way == DIALOG_ECHOED && rig->waiting)
				rig_say(rig, text);
			continue;
		}

		if (way == DIALOG_AMID_STREAM && !(rig->request.flags & SERSCALE_CMD_READING))
			reply(rig, manner->streamed, way);
		KUNIT_EXPECT_TRUE_MSG(rig->test, rig->waiting, "it ended before %s", text);
		reply(rig, text, way);
	}

	rig_expect_sent(rig, "");
	KUNIT_EXPECT_EQ_MSG(rig->test, rig->damage, 0, "in way %d", way);
	return rig->waiting ? UNANSWERED : rig->request.status;
}
