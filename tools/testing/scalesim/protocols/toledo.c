// SPDX-License-Identifier: GPL-2.0
/* Toledo and ECR type 2. Single letters act wherever they stand in the input. */
#include <ctype.h>

#include "protocols.h"

#define MOTION		BIT(0)
#define OVERLOAD	BIT(1)
#define NEGATIVE	BIT(2)
#define NO_ZERO		BIT(3)
#define AT_ZERO		BIT(4)
#define NET		BIT(5)
#define ALWAYS		BIT(6)

static int64_t sold;	/* weight-once: the digits last sent */
static int tare_digits = -1;	/* 8217: how many have followed a T */
static int64_t preset;

static unsigned int conditions(struct reading *r)
{
	scale_fit(r, 6);
	return (!r->stable || device_unable() ? MOTION : 0) | (r->over ? OVERLOAD : 0) |
	       (r->under || r->net.digits < 0 ? NEGATIVE : 0) | (r->net.digits ? 0 : AT_ZERO);
}

/* Every status letter in the manual has the net bit set, so the default does too. */
static void send_status(unsigned int status)
{
	struct platform trial = *scale;

	/* Mettler's bit 3 tells of the load, and not of a zero that failed. */
	if (variant(8217) && scale_zero(&trial))
		status |= NO_ZERO;
	if (!variant(BARE_STATUS))
		status |= ALWAYS;
	if (scale->tare || !(variant(BARE_STATUS) || variant(8217)))
		status |= NET;
	line_send((uint8_t []){ STX, '?', status, '\r' }, 4);
}

static void weigh(void)
{
	struct reading r = scale_read();
	unsigned int status = conditions(&r);
	bool point = (variant(POINT) || variant(UNIT_SUFFIX)) && r.net.places;

	if (status == AT_ZERO && variant(ZERO_WEIGHT))
		status = 0;
	if (status || (variant(WEIGHT_ONCE) && sold && sold == r.net.digits)) {
		send_status(status);
		return;
	}
	sold = r.net.digits;
	if (!point)
		r.net.places = 0;
	send_text(strf("%c%s%s%s\r", STX,
		       wire_padded(r.net, 5 + variant(SIX_DIGITS) + point, '0', false),
		       variant(UNIT_SUFFIX) ? r.unit->name : "",
		       variant(NET_SUFFIX) && r.tared ? "N" : ""));
}

/* T, Z and C are from Mettler's documents, and do nothing in motion. P stands for a preset. */
static void act(char letter)
{
	unsigned int refused = 0;
	struct reading r;

	if (!device_unable()) {
		if (letter == 'C')
			scale_clear_tare(scale);
		else if (letter == 'T' && scale_stable(scale))
			scale_tare(scale);
		else if (letter == 'P' && scale_stable(scale))
			scale_preset_tare(scale, preset, false);
		else if (scale_stable(scale) && !(variant(8217) && scale->tare) &&
			 scale_zero(scale))
			refused = NO_ZERO;
	}
	r = scale_read();
	if (!variant(MUTE))
		send_status(conditions(&r) | refused);
}

static const char *const letters[] = { "W", "T", "Z", "C", NULL };

static void toledo_list(struct text *out)
{
	for (int i = 0; letters[i]; i++)
		text_add(out, " %s", letters[i]);
}

/* Mettler's T ends in CR, perhaps after five digits: WWW.WW lb, or WW.WWW kg. */
static void tare_byte(uint8_t byte)
{
	bool pounds = streq(scale->unit->name, "lb");
	int count = tare_digits;

	tare_digits = -1;
	if (isdigit(byte) && count < 5) {
		preset = preset * 10 + byte - '0';
		tare_digits = count + 1;
	} else if (byte == '\r' && (!count || count == 5) && command_accept("T")) {
		preset = mass_of((struct dec){ preset, pounds ? 2 : 3 }, scale->unit);
		act(count ? 'P' : 'T');
	}
}

static void toledo_byte(uint8_t byte)
{
	int i = name_index(letters, (char []){ byte, '\0' });

	if (tare_digits >= 0) {
		tare_byte(byte);
		return;
	}
	if (byte == 'T' && variant(8217)) {
		tare_digits = 0;
		preset = 0;
		return;
	}
	if (i < 0 && variant(ANSWERS_ALL)) {
		struct reading r = scale_read();

		send_status(conditions(&r));
	}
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
		    V(ZERO_WEIGHT) | V(BARE_STATUS) | V(8217) | V(UNIT_SUFFIX) | V(MUTE) |
		    V(ANSWERS_ALL),
	.byte = toledo_byte,
	.list = toledo_list,
	.changed = toledo_changed,
};
