# SPDX-License-Identifier: GPL-2.0
program := scalectl
libraries := libiio libudev
flags = -iquote $(objdir) -I../../include

include ../lib/lib.mk

$(objdir)/rules.o: $(objdir)/protocols.inc

$(objdir)/protocols.inc: protocols.awk $(sort $(wildcard ../../drivers/scale/protocols/*.c))
	@mkdir -p $(@D)
	awk -f $< $(filter-out $< %.mod.c,$^) > $@.new && mv $@.new $@

# The driver's own files, so that layouts have one grammar. They are built as for the fuzzers.
driver := ../../drivers/scale
stand_in := ../testing/fuzz/kernel.h
borrowed := protocols/layout protocols/layout-match lib/decimal lib/number lib/text lib/units
more := $(patsubst %.c,$(objdir)/%.o,$(sort $(wildcard infer/*.c))) \
	$(borrowed:%=$(objdir)/driver/%.o)

$(O)/$(program): $(more)

$(objdir)/driver/%.o: private flags := -iquote $(driver) -include $(stand_in) -I$(objdir)/include \
	$(flags) -Wno-sign-compare
$(objdir)/driver/%.o: $(driver)/%.c $(makefiles) | $(objdir)/include/linux
	$(compile)

$(objdir)/include/linux:
	@mkdir -p $@ && cd $@ && touch bits.h ctype.h kernel.h math64.h overflow.h

-include $(more:.o=.d)
