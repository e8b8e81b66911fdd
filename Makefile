# SPDX-License-Identifier: GPL-2.0
# The kernel's build system reads Kbuild, and never this file.

KDIR ?= /lib/modules/$(shell uname -r)/build
BUILD := $(CURDIR)/build
TESTING := tools/testing

# Quoted for the shell, so that T may hold quotes of its own.
quote = '$(subst ','\'',$(1))'

modules: ## build serscale.ko for the running kernel, or for KDIR=
	@test -d "$(KDIR)" || { echo "No kernel headers in $(KDIR):" \
		"install them, or name their directory with KDIR=" >&2; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)" modules

tools: scalectl scalesim ## build build/scalectl and build/scalesim

scalectl:
	$(MAKE) -C tools/scalectl O="$(BUILD)"

scalesim:
	$(MAKE) -C $(TESTING)/scalesim O="$(BUILD)"

docs: ## build the manual, in build/html
	/usr/bin/python3 -m sphinx -q -E -W --keep-going -d "$(BUILD)/doctrees" \
		Documentation "$(BUILD)/html"

demo: ## weigh a simulated load in a virtual machine
	@$(TESTING)/packages.sh demo
	@$(TESTING)/vm/run.py -- $(TESTING)/demo.sh

lint: ## run the linters, or only those in L=
	@$(TESTING)/packages.sh test
	@$(TESTING)/lint.sh $(L)

test: ## run every check, or only the kernel K= and the pytest selection T=
	@$(TESTING)/packages.sh test
	@$(TESTING)/suite.py --kernels=$(call quote,$(K)) --tests=$(call quote,$(T))

test-long: ## run the end-to-end tests that are marked long
	@$(TESTING)/packages.sh test
	@$(TESTING)/suite.py --long --kernels=$(call quote,$(K)) --tests=$(call quote,$(T))

fuzz: ## run the fuzzers at length
	@$(TESTING)/packages.sh test
	$(MAKE) -C $(TESTING)/fuzz long

bench: ## measure the driver beside its baselines
	@$(TESTING)/packages.sh test
	@$(TESTING)/bench/run.sh

clean: ## remove what was built, but not the cached kernels
	$(RM) -r "$(BUILD)" Module.symvers modules.order .*.cmd .*.o
	find drivers \( -name '*.o' -o -name '*.ko' -o -name '*.mod' -o -name '*.mod.c' \
		-o -name '.*.cmd' -o -name '*.o.d' -o -name modules.order \) -delete
	find tools -name __pycache__ -prune -exec $(RM) -r {} +

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.* ## /\1\t/p' Makefile | expand -t 14

.PHONY: modules tools scalectl scalesim docs demo lint test test-long fuzz bench clean help
