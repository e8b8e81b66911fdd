# SPDX-License-Identifier: GPL-2.0
# Programs that the end-to-end tests run in the guest.
O ?= $(abspath ../../../../build/programs)
CFLAGS ?= -O2 -g

uapi := ../../../../include/uapi
flags := -std=gnu11 -Wall -Wextra -Werror -I$(uapi)
common := Makefile $(uapi)/linux/serscale.h

all: $(O)/race $(O)/abi32 $(O)/usb-adapter $(O)/sell

$(O)/race: race.c race-scale.c race-users.c race.h $(common)
	@mkdir -p $(@D)
	$(CC) $(flags) -D_GNU_SOURCE $(CFLAGS) -pthread -o $@ $(filter %.c,$^)

$(O)/usb-adapter: usb-adapter.c Makefile
	@mkdir -p $(@D)
	$(CC) $(flags) -D_GNU_SOURCE $(CFLAGS) -pthread -o $@ $<

$(O)/sell: ../../../../examples/sell.c $(common)
	@mkdir -p $(@D)
	$(CC) -Wall -Wextra -Werror -I$(uapi) -o $@ $<

# With no C library, this needs no 32-bit packages. The asm/ headers of x86-64 serve i386 too.
$(O)/abi32: abi32.c $(common)
	@mkdir -p $(@D)
	$(CC) $(flags) -O1 -m32 -ffreestanding -nostdlib -static -fno-pie -fno-stack-protector \
		-idirafter /usr/include/x86_64-linux-gnu -o $@ $<

.PHONY: all
