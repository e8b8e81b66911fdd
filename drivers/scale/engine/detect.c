// SPDX-License-Identifier: GPL-2.0
/*
 * Finding out which protocol a scale speaks. Every protocol decodes all that
 * arrives. A round listens, and then sends each distinct probe in all three
 * parities. A protocol that sees a valid frame is a suspect, and is put on
 * trial with its own read-only request, in the parity that the frame had.
 *
 * A protocol wins by answering two trials in a row, by a request that no other
 * protocol answers, or by talking unasked.
 */
#include <linux/kernel.h>

#include "detect.h"

#define LISTEN_MS		600
#define FIRST_PAUSE_MS		125
/* Any longer, and a scale that is switched on would not be found within 5 s. */
#define LONGEST_PAUSE_MS	500
#define MOST_SETTLES		5
/* The first trial may fail on what a probe left in the scale's buffer. */
#define MOST_FAILURES		2
#define PROOF			2
/* Shorter frames are handshakes, which noise imitates. */
#define SHORTEST_WEIGHT		3

#define for_each_candidate(c, d) \
	for ((c) = (d)->candidates; (c) < (d)->candidates + (d)->count; (c)++)

static unsigned int count_protocols(void)
{
	unsigned int count = 0;

	while (serscale_protocols[count])
		count++;
	return count;
}

size_t serscale_detector_size(void)
{
	return sizeof(struct serscale_detector) +
	       count_protocols() * sizeof(struct serscale_candidate);
}

/**
 * serscale_detect_start() - begin a search
 * @d: serscale_detector_size() bytes of zeros
 * @format: the user's settings
 *
 * Return: how many milliseconds to wait before serscale_detect_step().
 */
unsigned int serscale_detect_start(struct serscale_detector *d,
				   const struct serscale_format *format)
{
	struct serscale_candidate *c;

	d->count = count_protocols();
	for_each_candidate(c, d)
		serscale_link_init(&c->link, serscale_protocols[c - d->candidates], format, c->buf,
				   sizeof(c->buf));
	return LISTEN_MS;
}

static const struct serscale_command *find(const struct serscale_candidate *c, enum serscale_op op)
{
	return serscale_find_command(c->link.proto, serscale_modes(c->link.proto), op);
}

static bool is_asked(const struct serscale_detector *d, const struct serscale_candidate *c)
{
	return d->probe && c->link.proto->probe && !strcmp(d->probe, c->link.proto->probe);
}

static bool is_bare(const struct serscale_candidate *c)
{
	return c->link.proto->flags & SERSCALE_PROTO_BARE;
}

/* Bare digits that come unasked could be a weight, counts or a barcode. */
static bool is_barred(const struct serscale_candidate *c)
{
	return is_bare(c) && c->unasked;
}

/* Whether a frame is a reading that tells which protocol it is in. */
static bool is_telling(const struct serscale_frame *frame)
{
	u32 either_end = SERSCALE_FLAG_OVERLOAD | SERSCALE_FLAG_UNDERLOAD;

	/* A bare "out of range" has lost the ID by which its protocols differ. */
	return frame->readings && serscale_left(&frame->text) >= SHORTEST_WEIGHT &&
	       (frame->reading->flags & either_end) != either_end;
}

/* Returns true if there is no need to wait any longer. */
static bool note_frame(struct serscale_detector *d, struct serscale_candidate *c)
{
	bool weight = is_telling(&d->frame);
	bool answer = d->phase == SERSCALE_DETECT_TRIAL || c->credit;

	if (weight && c->credit)
		c->credit--;
	/* The answer to another protocol's probe says nothing for bare digits. */
	if (is_bare(c) && answer && !is_asked(d, c))
		return false;

	c->suspect = true;
	if (!weight)
		return false;

	c->weights++;
	c->unasked += !answer;
	c->answered = true;

	if (d->phase == SERSCALE_DETECT_TRIAL)
		return is_asked(d, c) && d->request.command->op == SERSCALE_OP_POLL;
	return !is_bare(c) && c->unasked > PROOF;
}

static bool feed(struct serscale_detector *d, struct serscale_candidate *c, u8 byte)
{
	bool waiting = d->phase == SERSCALE_DETECT_TRIAL && c == d->tried && !d->progress;
	enum serscale_found found;
	bool ready = false;

	serscale_link_feed(&c->link, &byte, 1);
	do {
		d->frame.request = waiting ? &d->request : NULL;
		found = serscale_link_next(&c->link, &d->frame);
		if (found != SERSCALE_FOUND_FRAME)
			continue;

		ready |= note_frame(d, c);
		if (d->frame.progress > SERSCALE_MORE) {
			d->progress = d->frame.progress;
			waiting = false;
			ready = true;
		}
	} while (found);

	return ready;
}

/**
 * serscale_detect_receive() - take bytes from the line
 * @d: the search
 * @data: the bytes
 * @len: their number
 *
 * Return: true if serscale_detect_step() is due at once.
 */
bool serscale_detect_receive(struct serscale_detector *d, const u8 *data, size_t len)
{
	struct serscale_candidate *c;
	bool ready = false;
	size_t i;

	d->noisy = true;
	for (i = 0; i < len; i++)
		for_each_candidate(c, d)
			ready |= feed(d, c, data[i]);
	return ready;
}

void serscale_detect_error(struct serscale_detector *d)
{
	struct serscale_candidate *c;

	for_each_candidate(c, d)
		serscale_link_error(&c->link);
}

static unsigned int send_trial_step(struct serscale_detector *d)
{
	d->progress = SERSCALE_IGNORED;
	d->tx_len = serscale_link_encode(&d->tried->link, &d->request);
	memcpy(d->tx, d->tried->link.tx, d->tx_len);
	return SERSCALE_QUIET_MS;
}

static unsigned int start_trial(struct serscale_detector *d, struct serscale_candidate *tried)
{
	struct serscale_candidate *c;

	for_each_candidate(c, d)
		c->answered = false;

	d->phase = SERSCALE_DETECT_TRIAL;
	d->tried = tried;
	d->probe = tried->link.proto->probe;
	serscale_request_init(&d->request, d->out, sizeof(d->out));
	serscale_request_use(&d->request, find(tried, SERSCALE_OP_IDENTIFY) ?:
					  find(tried, SERSCALE_OP_POLL));
	serscale_link_begin(&tried->link, &d->request);
	return send_trial_step(d);
}

static void end_trial(struct serscale_detector *d)
{
	struct serscale_candidate *c;

	if (d->request.command->op == SERSCALE_OP_IDENTIFY) {
		if (d->progress == SERSCALE_DONE && !d->request.status)
			d->found = d->tried;
		d->tried->failures++;
		return;
	}

	/* Protocols that ask alike can answer each other's trials. */
	for_each_candidate(c, d)
		if (is_asked(d, c))
			c->streak = c->answered ? c->streak + 1 : 0;
	d->tried->failures += !d->tried->answered;
}

static unsigned int send_probe(struct serscale_detector *d, const char *probe)
{
	size_t len = strlen(probe);
	struct serscale_candidate *c;
	int parity;
	u8 *copy;

	/* No parity goes last, so that the commonest scales are left with a clean buffer. */
	for (parity = SERSCALE_PARITIES - 1; parity >= 0; parity--) {
		copy = memcpy(d->tx + d->tx_len, probe, len);
		serscale_set_parity(copy, len, parity);
		if (!parity || memcmp(copy, probe, len))
			d->tx_len += len;
	}

	for_each_candidate(c, d) {
		c->credit = SERSCALE_PARITIES;
		/* Junk from before must not discredit a handshake that answers this. */
		if (c->link.head == c->link.tail)
			serscale_link_forget(&c->link, true);
	}
	d->phase = SERSCALE_DETECT_PROBE;
	d->probe = probe;
	d->settles = 0;
	return SERSCALE_QUIET_MS;
}

static unsigned int start_round(struct serscale_detector *d)
{
	struct serscale_candidate *c;

	d->choices = 0;
	for_each_candidate(c, d) {
		if (is_barred(c) && c->weights >= PROOF)
			d->choices |= BIT(c - d->candidates);
		/* The others keep their weights, which may come minutes apart. */
		if (is_bare(c))
			c->weights = 0;
		c->unasked = is_bare(c) ? 0 : c->unasked;
		c->suspect = false;
		c->credit = 0;
		c->streak = 0;
		c->failures = 0;
	}

	d->phase = SERSCALE_DETECT_LISTEN;
	d->probe = NULL;
	d->next_probe = 0;
	d->pause_ms = clamp(2 * d->pause_ms, (unsigned int)FIRST_PAUSE_MS,
			    (unsigned int)LONGEST_PAUSE_MS);
	return d->choices ? max_t(unsigned int, d->pause_ms, LISTEN_MS) : d->pause_ms;
}

static unsigned int next_probe(struct serscale_detector *d)
{
	struct serscale_candidate *c;

	/* Bare digits that were not explained may be from a scale that other probes would upset. */
	for_each_candidate(c, d)
		if (is_bare(c) && c->suspect)
			return start_round(d);

	while (d->next_probe < d->count) {
		c = &d->candidates[d->next_probe++];
		if (c->link.proto->probe && !is_asked(d, c))
			return send_probe(d, c->link.proto->probe);
	}
	return start_round(d);
}

/* The suspect to try next, of those that have or have not a request to identify them. */
static struct serscale_candidate *pick_suspect(struct serscale_detector *d, bool identify)
{
	struct serscale_candidate *c, *best = NULL;

	for_each_candidate(c, d) {
		if (!c->suspect || !c->link.proto->probe || is_barred(c) ||
		    c->failures >= MOST_FAILURES || identify != !!find(c, SERSCALE_OP_IDENTIFY))
			continue;
		/* Bare digits warrant no request ahead of its place in the order of probes. */
		if (is_bare(c) && c - d->candidates >= d->next_probe)
			continue;
		if (!best || c->streak > best->streak ||
		    (c->streak == best->streak && c->failures < best->failures))
			best = c;
	}
	return best;
}

static struct serscale_candidate *pick_winner(struct serscale_detector *d, bool nobody_asked)
{
	struct serscale_candidate *c;

	for_each_candidate(c, d) {
		if (is_barred(c) || find(c, SERSCALE_OP_IDENTIFY) || c->weights < PROOF)
			continue;
		if (c->streak >= PROOF || c->unasked || (nobody_asked && !c->link.proto->probe))
			return c;
	}
	return NULL;
}

static unsigned int decide(struct serscale_detector *d)
{
	struct serscale_candidate *c = pick_suspect(d, true);

	if (c)
		return start_trial(d, c);

	c = pick_suspect(d, false);
	d->found = pick_winner(d, !c);
	if (d->found)
		return 0;
	return c ? start_trial(d, c) : next_probe(d);
}

/**
 * serscale_detect_step() - go on, once the last wait is over
 * @d: the search, whose tx must then be sent, unless it has found the protocol
 *
 * Return: how many milliseconds to wait before the next step, not counting
 * the time that the line takes to carry tx and an answer.
 */
unsigned int serscale_detect_step(struct serscale_detector *d)
{
	bool noisy = d->noisy, suspects = false, weights = false;
	struct serscale_candidate *c;

	d->tx_len = 0;
	d->noisy = false;
	for_each_candidate(c, d) {
		suspects |= c->suspect;
		weights |= c->credit < SERSCALE_PARITIES && !c->link.proto->probe;
	}

	switch (d->phase) {
	case SERSCALE_DETECT_PROBE:
	case SERSCALE_DETECT_SETTLE:
		/* Let the answers to the other parities pass, and see if the scale talks on. */
		if (suspects && noisy && d->settles++ < MOST_SETTLES && !pick_winner(d, false)) {
			d->phase = SERSCALE_DETECT_SETTLE;
			return weights ? LISTEN_MS : SERSCALE_QUIET_MS;
		}
		break;
	case SERSCALE_DETECT_TRIAL:
		if (d->progress == SERSCALE_SEND)
			return send_trial_step(d);
		end_trial(d);
		break;
	case SERSCALE_DETECT_LISTEN:
		break;
	}

	return d->found ? 0 : decide(d);
}
