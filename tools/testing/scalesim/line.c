// SPDX-License-Identifier: GPL-2.0
/* The wire: pacing, parity, delays and damage. */
#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "device.h"
#include "port.h"
#include "trace.h"

#define QUEUE_SIZE	16384
#define RX_BURST	16

/* Bytes on their way, each with the time at which its stop bit ends. */
struct queue {
	struct {
		int64_t due;
		uint8_t byte;
		bool ends_frame;
	} slots[QUEUE_SIZE];
	unsigned int head, tail;
	int64_t idle_at;
	struct timer timer;
};

#define slot(queue, i) (&(queue)->slots[(i) % QUEUE_SIZE])

struct line line = { .seed = 1 };
struct faults faults;
static struct queue rx, tx;

/* SplitMix64, so that a seed gives the same faults with every C library. */
uint32_t line_random(void)
{
	static uint64_t count;
	uint64_t z = ((uint64_t)line.seed << 32) + ++count * 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return (z ^ z >> 31) >> 32;
}

static bool chance(int ppm)
{
	return ppm && (int)(line_random() % PPM) < ppm;
}

static uint8_t with_parity(uint8_t byte)
{
	if (line.parity == PARITY_NONE)
		return byte;
	byte &= 0x7f;
	return byte | (__builtin_parity(byte) ^ (line.parity == PARITY_ODD)) << 7;
}

/* 8N1 and 7E1 both take ten bits. */
static int64_t byte_time(void)
{
	return line.baud ? 10 * SECOND / line.baud : 0;
}

static unsigned int room(const struct queue *q)
{
	return QUEUE_SIZE - (q->tail - q->head);
}

static void push(struct queue *q, uint8_t byte, int64_t start, int64_t duration)
{
	q->idle_at = (start > q->idle_at ? start : q->idle_at) + duration;
	slot(q, q->tail)->due = q->idle_at;
	slot(q, q->tail)->byte = byte;
	slot(q, q->tail)->ends_frame = false;
	q->tail++;
}

/* Bytes move in bursts to save wake-ups, but the last byte of a frame is never held back. */
static void schedule(struct queue *q, int burst, void (*deliver)(void))
{
	unsigned int i = q->head;

	if (q->head == q->tail)
		return;
	while (--burst > 0 && i + 1 != q->tail && !slot(q, i)->ends_frame)
		i++;
	q->timer.expired = deliver;
	timer_at(&q->timer, slot(q, i)->due);
}

static void transmit(void)
{
	static uint8_t bytes[QUEUE_SIZE];
	ssize_t len = 0, written;

	while (tx.head != tx.tail && slot(&tx, tx.head)->due <= now)
		bytes[len++] = slot(&tx, tx.head++)->byte;
	if (len) {
		/* A wire has no back pressure: what a full port does not take is lost. */
		written = port_write(bytes, len);
		if (written < 0)
			written = 0;
		line.tx_bytes += written;
		line.tx_lost += len - written;
		trace_log(TRACE_RX, bytes, written);
	}
	schedule(&tx, line.burst ?: line.baud / 10000, transmit);
}

static void queue_frame(const uint8_t *bytes, size_t len, int64_t start, bool raw)
{
	int64_t duration = byte_time();

	if (room(&tx) < 2 * len) {
		line.tx_lost += len;
		return;
	}
	for (size_t i = 0; i < len; i++) {
		uint8_t byte = raw ? bytes[i] : with_parity(bytes[i]);

		if (chance(faults.noise))
			push(&tx, line_random(), start, duration);
		if (chance(faults.flip))
			byte ^= BIT(line_random() % 8);
		if (!chance(faults.drop))
			push(&tx, byte, start, duration);
	}
	slot(&tx, tx.tail - 1)->ends_frame = true;
	transmit();
}

void line_send_raw(const void *bytes, size_t len)
{
	queue_frame(bytes, len, now, true);
}

/* One frame from the scale. Frames keep their order, so a late reply holds up what follows. */
void line_send(const void *bytes, size_t len)
{
	int64_t start = now;

	if (faults.freeze || !device.powered)
		return;
	if (line.answering) {
		start += (line.response_ms + faults.delay_ms + faults.late_ms) * MS;
		faults.late_ms = 0;
	}
	line.tx_frames++;
	queue_frame(bytes, len, start, false);
	if (line.sent)
		line.sent(len);
}

void send_text(const char *s)
{
	line_send(s, strlen(s));
}

void send_byte(uint8_t byte)
{
	line_send(&byte, 1);
}

void send_line(const char *fmt, ...)
{
	static char s[QUEUE_SIZE / 2];
	va_list args;
	size_t len;

	va_start(args, fmt);
	vsnprintf(s, sizeof(s) - 2, fmt, args);
	va_end(args);
	len = strlen(s);
	s[len++] = '\r';
	s[len++] = '\n';
	line_send(s, len);
}

int64_t line_idle_at(void)
{
	return tx.idle_at;
}

void line_discard(void)
{
	tx.head = tx.tail;
	tx.idle_at = now;
	timer_stop(&tx.timer);
}

static void receive(void)
{
	while (rx.head != rx.tail && slot(&rx, rx.head)->due <= now) {
		uint8_t byte = slot(&rx, rx.head++)->byte;

		if (faults.echo && device.powered && !faults.freeze)
			line_send_raw(&byte, 1);
		if (line.lenient)
			device_receive(byte & 0x7f);
		else if (byte == with_parity(byte))
			device_receive(line.parity == PARITY_NONE ? byte : byte & 0x7f);
	}
	schedule(&rx, RX_BURST, receive);
}

bool line_wants_input(void)
{
	return !faults.deaf && room(&rx) >= QUEUE_SIZE / 2;
}

void line_read(void)
{
	int64_t duration = byte_time();
	uint8_t bytes[1024];
	ssize_t len = port_read(bytes, sizeof(bytes));

	if (len < 0 && errno == EAGAIN)
		return;
	if (len <= 0)
		errx(1, "the port is gone");
	line.rx_bytes += len;
	trace_log(TRACE_TX, bytes, len);
	for (ssize_t i = 0; i < len; i++) {
		push(&rx, bytes[i], now, duration);
		slot(&rx, rx.tail - 1)->ends_frame = (bytes[i] & 0x7f) == '\n' || i == len - 1;
	}
	receive();
}
