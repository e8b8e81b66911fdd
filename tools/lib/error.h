/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the driver's errnos mean. @error is positive. */
#ifndef TOOLS_LIB_ERROR_H
#define TOOLS_LIB_ERROR_H

#include "util.h"

const char *explain(int error);
const char *error_name(int error);

#endif
