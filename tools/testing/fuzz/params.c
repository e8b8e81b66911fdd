// SPDX-License-Identifier: GPL-2.0
/* Every parameter: any value that a user writes, and any that a scale reports. */
#include "fuzz.h"

static const struct serscale_param *take_param(struct input *in,
					       const struct serscale_protocol *proto)
{
	unsigned int count = 0;

	while (proto->params && proto->params[count].name)
		count++;
	return count ? &proto->params[take_byte(in) % count] : NULL;
}

static void check_words(const struct serscale_param *param, unsigned int index, size_t size)
{
	char *buf = malloc(size);

	serscale_param_name(param, index, buf, size);
	require(strlen(buf) < size && !strpbrk(buf, "#/ "));
	serscale_param_describe(param, buf, size);
	require(strlen(buf) < size);
	free(buf);
}

/* The C library must agree that the number sent is the one written, and in range. */
static void check_number(const struct serscale_param *param, const char *written, const char *sent)
{
	char plain[LONGEST_INPUT], *pos = plain;
	long double value = strtold(sent, NULL);

	for (; *written; written++)
		if (*written != ' ')
			*pos++ = *written == ',' ? '.' : *written;
	*pos = '\0';

	require(value == strtold(plain, NULL) && value >= param->min && value <= param->max);
	require(param->type == SERSCALE_PARAM_DECIMAL || !strchr(sent, '.'));
}

static void write_param(struct input *in, struct port *port, const struct serscale_param *param)
{
	struct serscale_request *req = &port->request;
	char value[LONGEST_INPUT];
	int ret;

	take_string(in, value, sizeof(value));
	ret = serscale_param_parse(param, value, req);
	require(!ret || ret == -EINVAL);
	if (ret)
		return;

	require(!(param->flags & SERSCALE_PARAM_METRO) || (req->flags & SERSCALE_CMD_METRO));
	if (req->text[0][0] &&
	    (param->type == SERSCALE_PARAM_INT || param->type == SERSCALE_PARAM_DECIMAL))
		check_number(param, value, req->text[0]);
	converse(in, port);
}

static void read_param(struct input *in, struct port *port, const struct serscale_param *param)
{
	char line[2 * LONGEST_INPUT];
	int len;

	serscale_request_use(&port->request, &param->get);
	converse(in, port);
	if (port->waiting || port->request.status)
		return;

	len = serscale_param_print(param, &port->request, line, sizeof(line));
	if (len == -EIO)
		return;
	require(len > 0 && line[--len] == '\n');
	while (len--)
		require(serscale_printable(line[len]));
}

void fuzz_params(struct input in)
{
	const struct serscale_protocol *proto = take_protocol(&in);
	const struct serscale_param *param = take_param(&in, proto);
	unsigned int how = take_byte(&in);
	static struct port port;

	if (!param)
		return;

	port_open(&port, proto, format_of(0), SERSCALE_MAX_FRAME);
	serscale_request_init(&port.request, port.out, sizeof(port.out));
	port.request.index = param->count ? 1 + (how >> 2) % param->count : 0;

	if (how & 2)
		check_words(param, port.request.index, 1 + take_byte(&in));
	else if (param->set.send && (how & 1))
		write_param(&in, &port, param);
	else if (param->get.send)
		read_param(&in, &port, param);
}
