# SPDX-License-Identifier: GPL-2.0
O ?= $(abspath ../../../build)
CFLAGS ?= -O2 -g

objdir := $(O)/obj/bench
objects := $(patsubst %.c,$(objdir)/%.o,$(sort $(wildcard *.c)))
daemon := $(objdir)/baselines/daemon.o
flags := -std=gnu11 -Wall -Wextra -Werror -D_GNU_SOURCE -I../../../include/uapi -MMD -MP

all: $(O)/bench/scalebench $(O)/bench/baseline-daemon

$(O)/bench/scalebench: $(objects)
$(O)/bench/baseline-daemon: $(daemon)

# Static, because the guest's clock leaps while it waits for a page from the host.
$(O)/bench/scalebench $(O)/bench/baseline-daemon:
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -static -o $@ $^

$(objdir)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

.PHONY: all

-include $(objects:.o=.d) $(daemon:.o=.d)
