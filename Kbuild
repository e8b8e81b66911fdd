# SPDX-License-Identifier: GPL-2.0
#
# The out-of-tree build. In a kernel tree, drivers/scale/Makefile stands alone.

CONFIG_SERSCALE := m
CONFIG_SERSCALE_HID := $(if $(CONFIG_HID),m)
serscale-dir := drivers/scale/

ccflags-y += -I$(src)/include -I$(src)/include/uapi
ccflags-y += -DSERSCALE_VERSION=$(shell sed -n 's/^PACKAGE_VERSION=\(.*\)/'\''\1'\''/p' $(src)/dkms.conf)

include $(src)/drivers/scale/Makefile
