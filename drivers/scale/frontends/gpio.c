// SPDX-License-Identifier: GPL-2.0
/* A scale's digital inputs and outputs as a GPIO chip. Each line is a file under io/. */
#include <linux/gpio/driver.h>
#include <linux/slab.h>
#include <uapi/linux/gpio.h>

#include "core/compat.h"
#include "frontends.h"

#define MOST_LINES	16

/**
 * struct serscale_gpio - the chip
 * @chip: the chip
 * @scale: its scale
 * @files: of each line
 * @names: likewise, such as "scale0-input1", since no two chips may share a name
 * @text: room for those
 */
struct serscale_gpio {
	struct gpio_chip chip;
	struct serscale *scale;
	const struct serscale_param_file *files[MOST_LINES];
	const char *names[MOST_LINES];
	char text[MOST_LINES][GPIO_MAX_NAME_SIZE];
};

static int serscale_gpio_get_direction(struct gpio_chip *chip, unsigned int line)
{
	struct serscale_gpio *gpio = gpiochip_get_data(chip);

	return gpio->files[line]->param->set.send ? GPIO_LINE_DIRECTION_OUT :
						    GPIO_LINE_DIRECTION_IN;
}

static int serscale_gpio_get(struct gpio_chip *chip, unsigned int line)
{
	struct serscale_gpio *gpio = gpiochip_get_data(chip);
	char value[SERSCALE_DECIMAL_SIZE];
	int ret = serscale_param_get(gpio->scale, gpio->files[line], value, sizeof(value));
	bool high;

	if (ret < 0)
		return ret;
	return kstrtobool(value, &high) ? -EIO : high;
}

/* An output stays one, but gpioget asks for this before it reads any line. */
static int serscale_gpio_direction_input(struct gpio_chip *chip, unsigned int line)
{
	return 0;
}

static int serscale_gpio_direction_output(struct gpio_chip *chip, unsigned int line, int value)
{
	struct serscale_gpio *gpio = gpiochip_get_data(chip);

	if (serscale_gpio_get_direction(chip, line) != GPIO_LINE_DIRECTION_OUT)
		return -EINVAL;
	return serscale_param_set(gpio->scale, gpio->files[line], value ? "1" : "0");
}

#if SERSCALE_GPIO_SET_RETURNS
#define serscale_gpio_set	serscale_gpio_direction_output
#else
static void serscale_gpio_set(struct gpio_chip *chip, unsigned int line, int value)
{
	int ret = serscale_gpio_direction_output(chip, line, value);
	struct serscale_gpio *gpio = gpiochip_get_data(chip);

	if (ret)
		dev_warn_ratelimited(chip->parent, "cannot set %s: %d\n", gpio->names[line], ret);
}
#endif

/**
 * struct serscale_lines - what a scale has now
 * @proto: the protocol that it last followed
 * @gpio: the chip, if that has any lines
 */
struct serscale_lines {
	const struct serscale_protocol *proto;
	struct serscale_gpio *gpio;
};

static int serscale_gpio_add(struct serscale *scale, struct serscale_lines *present)
{
	struct serscale_gpio *gpio = kzalloc(sizeof(*gpio), GFP_KERNEL);
	const struct serscale_param_file *file;
	unsigned int i, lines = 0;
	int ret;

	if (!gpio)
		return -ENOMEM;

	gpio->scale = scale;
	for (i = 0; (file = serscale_param_file(present->proto, i)) && lines < MOST_LINES; i++) {
		if (file->param->flags & SERSCALE_PARAM_GPIO) {
			gpio->files[lines] = file;
			gpio->names[lines] = gpio->text[lines];
			scnprintf(gpio->text[lines++], GPIO_MAX_NAME_SIZE, "%s-%s",
				  dev_name(&scale->dev), file->attr.attr.name);
		}
	}

	/*
	 * It has no owner: the discipline holds the module while the chip exists,
	 * and some kernels never release one for a line that outlives its chip.
	 */
	gpio->chip = (struct gpio_chip){
		.label = dev_name(&scale->dev),
		.parent = serscale_iio_device(scale),
		.base = -1,
		.ngpio = lines,
		.names = SERSCALE_GPIO_NAMES_SAFE ? gpio->names : NULL,
		.can_sleep = true,
		.get_direction = serscale_gpio_get_direction,
		.direction_input = serscale_gpio_direction_input,
		.direction_output = serscale_gpio_direction_output,
		.get = serscale_gpio_get,
		.set = serscale_gpio_set,
	};

	ret = lines ? gpiochip_add_data(&gpio->chip, gpio) : 0;
	if (lines && !ret)
		present->gpio = gpio;
	else
		kfree(gpio);
	return ret;
}

static int follow(struct serscale *scale, void *state, const struct serscale_protocol *proto)
{
	struct serscale_lines *present = state;
	int ret;

	if (present->proto == proto)
		return 0;
	if (present->gpio)
		gpiochip_remove(&present->gpio->chip);
	kfree(present->gpio);
	*present = (struct serscale_lines){ proto };

	/* GPIO numbers can run out, and io/ does all that the chip does. */
	ret = proto ? serscale_gpio_add(scale, present) : 0;
	if (ret)
		dev_warn_ratelimited(&scale->dev, "cannot add a GPIO chip: %d\n", ret);
	return 0;
}

const struct serscale_frontend serscale_gpio_frontend = {
	.size = sizeof(struct serscale_lines),
	.follow = follow,
};
