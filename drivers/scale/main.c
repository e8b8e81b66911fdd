// SPDX-License-Identifier: GPL-2.0
/* The module: it joins the transport, the core and the front ends. */
#include <linux/module.h>

#include "frontends/frontends.h"
#include "protocols/hid.h"
#include "transports/tty.h"

/* The IIO device comes first, since it is the parent of all the rest. */
static const struct serscale_frontend * const frontends[SERSCALE_MAX_FRONTENDS + 1] = {
	&serscale_iio_frontend,
	&serscale_params_frontend,
#ifdef CONFIG_GPIOLIB
	&serscale_gpio_frontend,
#endif
	&serscale_cdev_frontend,
};

static int __init serscale_init(void)
{
	int ret = serscale_params_init();

	if (ret)
		return ret;

	ret = serscale_core_init(frontends);
	if (ret)
		goto err_params;

	ret = serscale_tty_init();
	if (ret)
		goto err_core;
	return 0;

err_core:
	serscale_core_exit();
err_params:
	serscale_params_exit();
	return ret;
}
module_init(serscale_init);

static void __exit serscale_exit(void)
{
	serscale_tty_exit();
	serscale_core_exit();
	serscale_params_exit();
}
module_exit(serscale_exit);

/* For the transport that is a module of its own. Pure files cannot export anything. */
EXPORT_SYMBOL_GPL(serscale_attach);
EXPORT_SYMBOL_GPL(serscale_receive);
EXPORT_SYMBOL_GPL(serscale_wake);
EXPORT_SYMBOL_GPL(serscale_stop);
EXPORT_SYMBOL_GPL(serscale_detach);
EXPORT_SYMBOL_GPL(serscale_hid);
EXPORT_SYMBOL_GPL(serscale_hid_plain);

MODULE_DESCRIPTION("Weighing scales as IIO devices");
MODULE_LICENSE("GPL");
#ifdef SERSCALE_VERSION
MODULE_VERSION(SERSCALE_VERSION);
#endif
