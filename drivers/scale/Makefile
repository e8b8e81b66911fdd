# SPDX-License-Identifier: GPL-2.0

# No lock, sleep or allocation in these, so tests and fuzzers run them unchanged.
serscale-pure := decimal.o units.o text.o reading.o command.o template.o reply.o \
		 link.o param.o detect.o late.o till.o \
		 $(patsubst %.c,protocols/%.o,$(notdir \
			$(sort $(wildcard $(src)/$(serscale-dir)protocols/*.c))))

serscale-core := ldisc.o core.o receive.o job.o queue.o flight.o demand.o read.o tare.o \
		 axis.o feed.o cdev.o ioctl.o ioctl-weigh.o ioctl-control.o iio.o \
		 iio-events.o sysfs.o sysfs-params.o

obj-$(CONFIG_SERSCALE) += serscale.o
serscale-y := $(addprefix $(serscale-dir),$(serscale-core) $(serscale-pure))
serscale-$(CONFIG_GPIOLIB) += $(serscale-dir)gpio.o

obj-$(CONFIG_SERSCALE_KUNIT_TEST) += serscale-test.o
serscale-test-y := $(addprefix $(serscale-dir),$(addprefix tests/pure/,$(serscale-pure)) \
			$(patsubst %.c,tests/%.o,$(notdir \
				$(sort $(wildcard $(src)/$(serscale-dir)tests/*.c)))))

# An object can belong to only one module, and the driver exports nothing.
$(obj)/$(serscale-dir)tests/pure/%.o: $(src)/$(serscale-dir)%.c FORCE
	$(call if_changed_rule,cc_o_c)

# The tracing headers include trace.h by name.
ccflags-y += -I$(src)/$(serscale-dir)
