# SPDX-License-Identifier: GPL-2.0
O ?= $(abspath ../../../build)
CFLAGS ?= -O2 -g

include ../../version.mk

objdir := $(O)/obj/scalesim
objects := $(patsubst %.c,$(objdir)/%.o,$(sort $(wildcard *.c protocols/*.c)))
# Rows of a table leave out the columns that they do not need.
flags := -std=gnu11 -Wall -Wextra -Werror -Wno-missing-field-initializers -D_GNU_SOURCE -I. \
	-MMD -MP $(VERSION_FLAGS)

all: $(O)/scalesim

$(O)/scalesim: $(objects)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^

$(objdir)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

$(objdir)/main.o: $(VERSION_FILE)

clean:
	$(RM) -r $(objdir) $(O)/scalesim

.PHONY: all clean

-include $(objects:.o=.d)
