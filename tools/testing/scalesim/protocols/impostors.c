// SPDX-License-Identifier: GPL-2.0
/* Serial devices that are not scales, for testing detection. */
#include <strings.h>

#include "protocols.h"

static unsigned int sequence;

static void send_nmea(const char *body)
{
	uint8_t sum = 0;

	for (const char *p = body; *p; p++)
		sum ^= *p;
	send_line("$%s*%02X", body, sum);
}

static void gps_frame(void)
{
	const char *time = strf("10%02u%02u.00", sequence / 60 % 60, sequence % 60);

	sequence++;
	send_nmea(strf("GPGGA,%s,5130.4410,N,00007.6620,W,1,07,1.1,21.5,M,47.0,M,,", time));
	send_nmea(strf("GPRMC,%s,A,5130.4410,N,00007.6620,W,0.120,54.70,020324,,,A", time));
	send_nmea("GPVTG,54.70,T,,M,0.120,N,0.222,K,A");
}

/* A Hayes modem echoes, and answers at each CR. */
static void modem_byte(uint8_t byte)
{
	static char start[2];
	static size_t len;

	send_byte(byte);
	if (byte == '\r') {
		bool attention = len == 2 && !strncasecmp(start, "AT", 2);

		if (len)
			send_line("\r\n%s", attention ? "OK" : "ERROR");
		len = 0;
	} else if (byte != '\n' && len < sizeof(start)) {
		start[len++] = byte;
	}
}

/* EAN-13 and EAN-8 lines, and the STX framing that makes a reader look most like a till's scale. */
static void barcode_frame(void)
{
	unsigned int kind = sequence % 3, number = ++sequence * 7919 % 100000, sum = 0;
	const char *code = strf(kind == 1 ? "20%05u" : "2001234%05u", number);
	int len = kind == 1 ? 7 : 12;

	for (int i = 0; i < len; i++)
		sum += (code[i] - '0') * ((len - i) % 2 ? 3 : 1);
	send_text(strf(kind == 2 ? "\x02%s%u\r" : "%s%u\r\n", code, (10 - sum % 10) % 10));
}

static void noise_frame(void)
{
	uint8_t bytes[24];

	for (size_t i = 0; i < sizeof(bytes); i++)
		bytes[i] = line_random();
	line_send(bytes, sizeof(bytes));
}

const struct protocol gps_protocol = { .name = "gps", .frame = gps_frame, .talks = true };
const struct protocol modem_protocol = { .name = "modem", .byte = modem_byte };
const struct protocol noise_protocol = { .name = "noise", .frame = noise_frame, .talks = true };
const struct protocol barcode_protocol = {
	.name = "barcode", .frame = barcode_frame, .talks = true,
};
