# SPDX-License-Identifier: GPL-2.0
# The project's version, which is written only in dkms.conf. To print it, a program compiles with
# $(VERSION_FLAGS), and makes the object that names SERSCALE_VERSION depend on $(VERSION_FILE).
VERSION_FILE := $(dir $(lastword $(MAKEFILE_LIST)))../dkms.conf
VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(VERSION_FILE))
VERSION_FLAGS := -DSERSCALE_VERSION='"$(VERSION)"'
