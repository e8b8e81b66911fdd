// SPDX-License-Identifier: GPL-2.0
/* Toledo and ECR type 2. Single letters act wherever they stand in the input. */
#include "protocols.h"

#define MOTION		BIT(0)
#define OVERLOAD	BIT(1)
#define NEGATIVE	BIT(2)
#define NO_ZERO		BIT(3)
#define AT_ZERO		BIT(4)
#define NET		BIT(5)
#define ALWAYS		BIT(6)

static int64_t sold;	/* weight-once: the digits last sent */

static unsigned int conditions(struct reading *r)
{
	scale_fit(r, 6);
	return (!r->stable || device_unable() ? MOTION : 0) | (r->over ? OVERLOAD : 0) |
	       (r->under || r->net.digits < 0 ? NEGATIVE : 0) | (r->net.digits ? 0 : AT_ZERO);
}

/* Every status letter in the manual has the net bit set, so the default does too. */
static void send_status(unsigned int status)
{
	if (!variant(BARE_STATUS))
		status |= ALWAYS | NET;
	else if (scale->tare)
		status |= NET;
	line_send((uint8_t []){ STX, '?', status, '\r' }, 4);
}

static void weigh(void)
{
	struct reading r = scale_read();
	unsigned int status = conditions(&r);
	bool point = variant(POINT) && r.net.places;

	if (status == AT_ZERO && variant(ZERO_WEIGHT))
		status = 0;
	if (status || (variant(WEIGHT_ONCE) && sold && sold == r.net.digits)) {
		send_status(status);
		return;
	}
	sold = r.net.digits;
	if (!point)
		r.net.places = 0;
	send_text(strf("%c%s%s\r", STX,
		       wire_padded(r.net, 5 + variant(SIX_DIGITS) + point, '0', false),
		       variant(NET_SUFFIX) && r.tared ? "N" : ""));
}

/* The manual has no T, Z or C. They answer with the status, and do nothing in motion. */
static void act(char letter)
{
	unsigned int refused = 0;
	struct reading r;

	if (!device_unable()) {
		if (letter == 'C')
			scale_clear_tare(scale);
		else if (letter == 'T' && scale_stable(scale))
			scale_tare(scale);
		else if (scale_stable(scale) && scale_zero(scale))
			refused = NO_ZERO;
	}
	r = scale_read();
	send_status(conditions(&r) | refused);
}

static const char *const letters[] = { "W", "T", "Z", "C", NULL };

static void toledo_list(struct text *out)
{
	for (int i = 0; letters[i]; i++)
		text_add(out, " %s", letters[i]);
}

static void toledo_byte(uint8_t byte)
{
	int i = name_index(letters, (char []){ byte, '\0' });

	if (i < 0 || !command_accept(letters[i]))
		return;
	if (byte == 'W')
		weigh();
	else
		act(byte);
}

static void toledo_changed(void)
{
	if (sold && (!scale_stable(scale) || scale_read().net.digits != sold))
		sold = 0;
}

const struct protocol toledo_protocol = {
	.name = "toledo",
	.variants = V(POINT) | V(COMMA) | V(NET_SUFFIX) | V(WEIGHT_ONCE) | V(SIX_DIGITS) |
		    V(ZERO_WEIGHT) | V(BARE_STATUS),
	.byte = toledo_byte,
	.list = toledo_list,
	.changed = toledo_changed,
};
