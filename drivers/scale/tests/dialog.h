/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A dialog is a line for each command that the driver must send (">TA 100 g")
 * and for each reply that it then gets ("<TA A 100.00 g"). CR LF is implied in
 * the protocols whose lines end so.
 */
#ifndef SERSCALE_TESTS_DIALOG_H
#define SERSCALE_TESTS_DIALOG_H

#include "rig.h"

/* The status of a request that nothing but silence will end. */
#define UNANSWERED	(-EINPROGRESS)

/* Each dialog must end alike in all of these. */
enum dialog_way {
	DIALOG_PLAIN,
	DIALOG_BYTEWISE,
	DIALOG_ECHOED,
	DIALOG_AMID_STREAM,
	DIALOG_WAYS
};

int dialog_run(struct rig *rig, const char *dialog, enum dialog_way way);

#endif /* SERSCALE_TESTS_DIALOG_H */
