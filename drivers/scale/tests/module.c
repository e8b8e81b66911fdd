// SPDX-License-Identifier: GPL-2.0
/* What makes the KUnit suites in this directory a module. */
#include <linux/module.h>

MODULE_DESCRIPTION("KUnit tests for serial weighing scales");
MODULE_LICENSE("GPL");
