# SPDX-License-Identifier: GPL-2.0-or-later
program := scalebridge
libraries := libmicrohttpd libevdev xkbcommon libmosquitto

include ../lib/lib.mk

$(objdir)/http-page.o: $(wildcard page/*)
