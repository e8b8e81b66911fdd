# SPDX-License-Identifier: GPL-2.0
# kernel.h stands for all of these.
$(O)/include/linux:
	@mkdir -p $@ && cd $@ && \
		touch bitops.h bits.h build_bug.h crc-itu-t.h ctype.h kernel.h list.h math64.h \
		overflow.h string.h time64.h
