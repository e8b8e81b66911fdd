# SPDX-License-Identifier: GPL-2.0
program := scalectl
libraries := libiio libudev
flags = -iquote $(objdir)

include ../lib/lib.mk

$(objdir)/rules.o: $(objdir)/protocols.inc

$(objdir)/protocols.inc: protocols.awk $(sort $(wildcard ../../drivers/scale/protocols/*.c))
	@mkdir -p $(@D)
	awk -f $< $(filter-out $< %.mod.c,$^) > $@.new && mv $@.new $@
