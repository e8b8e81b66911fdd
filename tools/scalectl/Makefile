# SPDX-License-Identifier: GPL-2.0
program := scalectl
libraries := libiio libudev

include ../lib/lib.mk
