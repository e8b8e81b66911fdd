# SPDX-License-Identifier: GPL-2.0
O ?= $(abspath ../../build)
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config

libraries := libiio json-c inih libudev
objdir := $(O)/obj/scalectl
objects := $(patsubst %.c,$(objdir)/%.o,$(sort $(wildcard *.c)))
# Rows of a table leave out the columns that they do not need.
flags := -std=gnu11 -Wall -Wextra -Werror -Wno-missing-field-initializers -D_GNU_SOURCE -pthread \
	-D_FILE_OFFSET_BITS=64 -I../../include/uapi -MMD -MP \
	$(shell $(PKG_CONFIG) --cflags $(libraries))

all: $(O)/scalectl

$(O)/scalectl: $(objects)
	$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(shell $(PKG_CONFIG) --libs $(libraries))

$(objdir)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -c -o $@ $<

clean:
	$(RM) -r $(objdir) $(O)/scalectl

.PHONY: all clean

-include $(objects:.o=.d)
