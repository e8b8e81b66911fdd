/* SPDX-License-Identifier: GPL-2.0 */
/* Finding out which protocol a scale speaks. */
#ifndef SERSCALE_DETECT_H
#define SERSCALE_DETECT_H

#include "protocols/link.h"

/**
 * struct serscale_candidate - the evidence for one protocol
 * @link: decodes everything that arrives as this protocol would
 * @buf: for @link
 * @suspect: a valid frame of any kind has come in this round
 * @credit: how many more weights may be answers to the last probe
 * @weights: how many have come
 * @unasked: how many of those nothing had asked for
 * @answered: a weight came during the present trial
 * @streak: how many trials in a row that was so
 * @failures: how many of its own trials failed in this round
 */
struct serscale_candidate {
	struct serscale_link link;
	u8 buf[SERSCALE_SHORT_FRAME];
	bool suspect;
	unsigned int credit;
	unsigned int weights;
	unsigned int unasked;
	bool answered;
	unsigned int streak;
	unsigned int failures;
};

enum serscale_detect_phase {
	SERSCALE_DETECT_LISTEN,
	SERSCALE_DETECT_PROBE,
	SERSCALE_DETECT_SETTLE,
	SERSCALE_DETECT_TRIAL,
};

/**
 * struct serscale_detector - the state of a search
 * @found: the result, or NULL
 * @choices: a bit for each protocol that fits but may not be chosen unaided
 * @tx: bytes to send now
 * @tx_len: their number
 * @phase: what it waits for
 * @next_probe: the first candidate whose probe has not been sent in this round
 * @probe: the probe of the protocols that are being asked
 * @pause_ms: the last pause between rounds
 * @settles: how often it has waited for the line to fall quiet
 * @noisy: bytes have come since the last step
 * @tried: the candidate on trial
 * @progress: of its request
 * @request: its request
 * @out: for @request
 * @frame: room for each frame in turn
 * @count: the number of @candidates
 * @candidates: in the order of serscale_protocols
 */
struct serscale_detector {
	struct serscale_candidate *found;
	u32 choices;
	u8 tx[SERSCALE_MAX_COMMAND];
	size_t tx_len;
	enum serscale_detect_phase phase;
	unsigned int next_probe;
	const char *probe;
	unsigned int pause_ms;
	unsigned int settles;
	bool noisy;
	struct serscale_candidate *tried;
	enum serscale_progress progress;
	struct serscale_request request;
	char out[SERSCALE_TEXT_SIZE];
	struct serscale_frame frame;
	unsigned int count;
	struct serscale_candidate candidates[];
};

size_t serscale_detector_size(void);
unsigned int serscale_detect_start(struct serscale_detector *d,
				   const struct serscale_format *format);
bool serscale_detect_receive(struct serscale_detector *d, const u8 *data, size_t len);
void serscale_detect_error(struct serscale_detector *d);
unsigned int serscale_detect_step(struct serscale_detector *d);

#endif /* SERSCALE_DETECT_H */
