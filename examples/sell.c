// SPDX-License-Identifier: GPL-2.0
/* Sells what is on a scale: "sell /dev/scale0 1299" for 12.99 a kilogram. */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include <linux/serscale.h>

#define UG_PER_KG	1000000000LL

static const char *const refusals[] = {
	[SERSCALE_REFUSAL_NOT_STABLE] = "the load moves",
	[SERSCALE_REFUSAL_NOT_POSITIVE] = "put the goods on",
	[SERSCALE_REFUSAL_BELOW_MINIMUM] = "the load is too light",
	[SERSCALE_REFUSAL_NOT_ZEROED] = "empty the scale first",
	[SERSCALE_REFUSAL_NOT_CHANGED] = "this load has been sold",
};

int main(int argc, char **argv)
{
	struct serscale_read sale = { .mode = SERSCALE_READ_SALE, .timeout_ms = 3000 };
	char *rest = "";
	long long price = argc == 3 ? strtoll(argv[2], &rest, 10) : 0, ug, total;
	int fd;

	if (price <= 0 || *rest)
		errx(2, "usage: sell DEVICE CENTS_PER_KG");

	/* A sale is recorded, so it takes a writable file. */
	fd = open(argv[1], O_RDWR);
	if (fd < 0)
		err(1, "%s", argv[1]);
	if (ioctl(fd, SERSCALE_IOC_READ, &sale)) {
		if (sale.refusal < sizeof(refusals) / sizeof(*refusals) && refusals[sale.refusal])
			errx(1, "no sale: %s", refusals[sale.refusal]);
		err(1, "no weight");
	}

	/* Whole numbers, and one rounding at the end. */
	ug = sale.reading.net_ug;
	if (__builtin_mul_overflow(ug, price, &total))
		errx(1, "the total is too large");
	total = total / UG_PER_KG + (total % UG_PER_KG >= UG_PER_KG / 2);
	printf("%lld.%09lld kg cost %lld.%02lld\n", ug / UG_PER_KG, ug % UG_PER_KG, total / 100,
	       total % 100);
	return 0;
}
