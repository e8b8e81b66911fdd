/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The core of the serial scale driver. Bytes flow from the tty through the link
 * and a protocol to the front ends, and commands go back through one queue.
 * Documentation/internals.rst describes the locks and the lifetimes.
 */
#ifndef SERSCALE_H
#define SERSCALE_H

#include <linux/cdev.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/kref.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "engine/detect.h"
#include "frontends/feed.h"
#include "engine/late.h"
#include "engine/till.h"

#define SERSCALE_MAX_SCALES	256
/* Each of these limits holds apart for those who only read and those who write. */
#define SERSCALE_MAX_FILES	64
#define SERSCALE_MAX_QUEUED	16
#define SERSCALE_MAX_MOVES	8

/* How long a scale may wait for the load to settle; their usual limit is 5 s. */
#define SERSCALE_SETTLE_MS	6000

struct iio_dev;
struct serscale_gpio;
struct serscale_params;
struct tty_struct;

static inline u64 serscale_ms(unsigned int ms)
{
	return (u64)ms * NSEC_PER_MSEC;
}

/**
 * struct serscale_job - a request on its way through the queue
 * @req: the request
 * @op: in: what to do, unless @req has its command already
 * @proto: in: if so, the protocol of that command
 * @timeout_ms: in: the caller's limit, or 0
 * @read_only: in: it comes from a file that is not writable
 * @owner: in: the file that a move belongs to
 * @raw: in: bytes to send as they are, or NULL; freed with the job
 * @raw_len: in: their number
 * @reading: the reading that answered it
 * @node: in the queue
 * @ref: held by the caller and by the queue
 * @started: when it left the queue, or 0
 * @sent: when its present step was sent
 * @deadline: when that step times out
 * @retry: when to send it again in another parity, or 0
 * @damaged: damage has been seen since it started
 * @done: @req has its status
 * @out: the room for results, unless serscale_job_grow() has made more
 */
struct serscale_job {
	struct serscale_request req;
	enum serscale_op op;
	const struct serscale_protocol *proto;
	unsigned int timeout_ms;
	bool read_only;
	const void *owner;
	u8 *raw;
	size_t raw_len;
	struct serscale_reading reading;

	struct list_head node;
	struct kref ref;
	u64 started;
	u64 sent;
	u64 deadline;
	u64 retry;
	bool damaged;
	bool done;
	char out[4 * SERSCALE_TEXT_SIZE];
};

/**
 * struct serscale_queue - commands, of which one is in flight at a time
 * @waiting: actions, which go first, and then queries
 * @length: of each of those lists
 * @active: the job in flight, or NULL
 * @own: the job that the driver uses to fetch readings; apart, so that a scale fits a page
 * @own_was_last: the next turn is a user's
 * @overdue: the last command that timed out, so that its reply is known if it comes
 * @overdue_out: for @overdue
 * @overdue_until: no user's command is sent before this; 0 if nothing is overdue
 * @secret_until: what arrives before this may echo a password
 * @tx: bytes that the port has had no room for
 * @tx_len: their number
 * @timer: for the next thing that is due
 * @due: when @timer is set for, or 0
 * @work: does it
 */
struct serscale_queue {
	struct list_head waiting[2];
	unsigned int length[2];
	struct serscale_job *active;
	struct serscale_job *own;
	bool own_was_last;
	struct serscale_request overdue;
	char overdue_out[1];
	u64 overdue_until;
	u64 secret_until;
	const u8 *tx;
	size_t tx_len;
	struct hrtimer timer;
	u64 due;
	struct work_struct work;
};

/**
 * struct serscale_demand - who wants readings, and how they are being fetched
 * @listeners: open files, buffers and events that want every reading
 * @settlers: callers that wait for the load to settle
 * @askers: callers that wait for any reading, @settlers among them
 * @wanted: an asker has not seen a fresh one yet
 * @greeting: the scale has not been asked since its protocol was chosen
 * @ping: a stream that may rightly be silent has been so, and the scale must show a sign
 * @cancel: the scale must be told to stop what it does
 * @poll: the reading mode's command for one reading, or NULL
 * @stream: its command to start a stream, or NULL
 * @stopper: the command that ends the stream that was last asked for
 * @stop: @stopper while that stream runs, else NULL
 * @restart: that stream has old settings
 * @refused: the scale will not stream
 * @next_poll: when listeners are due a reading
 * @hold: after a refusal, nothing is asked before this
 * @watchdog: notices the end of frames that come unasked
 * @watched: when @watchdog was last put off
 */
struct serscale_demand {
	unsigned int listeners;
	unsigned int settlers;
	unsigned int askers;
	bool wanted;
	bool greeting;
	bool ping;
	bool cancel;
	const struct serscale_command *poll;
	const struct serscale_command *stream;
	const struct serscale_command *stopper;
	const struct serscale_command *stop;
	bool restart;
	bool refused;
	u64 next_poll;
	u64 hold;
	struct delayed_work watchdog;
	u64 watched;
};

/**
 * struct serscale_config - what users set; Documentation/ABI describes each
 * @format: default_unit, default_decimals and capacity
 * @max_age_ms: as named
 * @timeout_ms: as named
 * @microhertz: sampling_frequency, or 0 while that has not been written
 * @period: the time between readings that follows from it
 * @streaming: as named
 * @change_threshold: as named
 * @sealed: as named
 */
struct serscale_config {
	struct serscale_format format;
	unsigned int max_age_ms;
	unsigned int timeout_ms;
	u32 microhertz;
	u64 period;
	bool streaming;
	struct serscale_mass change_threshold;
	bool sealed;
};

enum serscale_counter {
	SERSCALE_RX_BYTES,
	SERSCALE_TX_BYTES,
	SERSCALE_FRAMES,
	SERSCALE_REJECTED_FRAMES,
	SERSCALE_LATE_FRAMES,
	SERSCALE_LINE_ERRORS,
	SERSCALE_TIMEOUTS,
	SERSCALE_COUNTERS
};

/**
 * struct serscale - one attached scale
 * @dev: /dev/scaleN; its references keep this structure alive
 * @cdev: likewise
 * @id: that N
 * @iio: the IIO device, until @gone
 * @iio_id: its number
 * @tty: the port, until @gone; only ldisc.c looks inside
 * @tty_name: its name under /dev
 * @byte_ns: how long the line takes for a byte
 * @files_lock: guards @params and @gpio, and is taken before @lock
 * @params: the files under parameters/ and io/ that exist now, or NULL
 * @gpio: the GPIO chip that exists now, or NULL
 * @notify: makes those match the protocol, and announces @state
 * @lock: guards all that follows. Times are from ktime_get_ns().
 * @gone: the tty is no longer ours
 * @config: the user's settings
 * @state: as users see it
 * @needs_format: the last frame that could have held a weight needed more settings
 * @detector: the search, while there is no @proto
 * @detect_due: when its next step is
 * @proto: the protocol, or NULL
 * @mode: its reading mode
 * @link: its view of the line
 * @frame: room for each frame in turn
 * @last_byte: when the line last carried something to us
 * @last_frame: when that was last a valid frame
 * @late: answers that may still come
 * @queue: the commands
 * @demand: the need for readings
 * @till: container tare, stability and sales
 * @tared: the driver has tared a scale whose frames may not say so
 * @moves: axes that may be moving, and the files that started them
 * @latest: the newest reading
 * @have_latest: nothing has happened since that makes it wrong
 * @refusal: the errno that the scale last gave in place of a reading, or 0
 * @sequence: of the last reading
 * @wait: callers that wait for a reading or a job
 * @readings: for read()
 * @events: for %SERSCALE_IOC_EVENT
 * @files: how many are open, read-only and writable
 * @counters: for statistics/
 */
struct serscale {
	struct device dev;
	struct cdev cdev;
	unsigned int id;
	struct iio_dev *iio;
	unsigned int iio_id;
	struct tty_struct *tty;
	char tty_name[SERSCALE_TEXT_SIZE];
	unsigned int byte_ns;

	struct mutex files_lock;	/* see above */
	const struct serscale_params *params;
	struct serscale_gpio *gpio;
	struct work_struct notify;

	struct mutex lock;		/* see above */
	bool gone;
	struct serscale_config config;
	enum serscale_state state;
	bool needs_format;
	struct serscale_detector *detector;
	u64 detect_due;
	const struct serscale_protocol *proto;
	const struct serscale_mode *mode;
	struct serscale_link link;
	struct serscale_frame frame;
	u64 last_byte;
	u64 last_frame;
	struct serscale_late late;
	struct serscale_queue queue;
	struct serscale_demand demand;
	struct serscale_till till;
	bool tared;
	struct {
		char axis[16];
		const void *owner;
	} moves[SERSCALE_MAX_MOVES];
	struct serscale_reading latest;
	bool have_latest;
	int refusal;
	u64 sequence;
	wait_queue_head_t wait;
	struct serscale_feed readings;
	struct serscale_feed events;
	unsigned int files[2];
	u64 counters[SERSCALE_COUNTERS];
};

/* ldisc.c */
bool serscale_port_write(struct serscale *scale, const u8 *data, size_t len);
void serscale_port_discard(struct serscale *scale);

/* core.c */
extern const char * const serscale_state_names[];
int serscale_core_init(void);
void serscale_core_exit(void);
struct serscale *serscale_attach(struct tty_struct *tty, struct device *parent, const char *name,
				 const struct serscale_protocol *proto);
void serscale_detach(struct serscale *scale);
int serscale_set_protocol(struct serscale *scale, const struct serscale_protocol *proto);
u64 serscale_run_detector(struct serscale *scale, u64 now);
void serscale_set_state(struct serscale *scale, enum serscale_state state);
void serscale_check_silence(struct serscale *scale, u64 now);
int serscale_may_adjust(struct serscale *scale);

/* receive.c */
void serscale_receive(struct serscale *scale, const u8 *data, const u8 *errors, size_t len);
void serscale_note_idle(struct serscale *scale, u64 now);

/* job.c */
void serscale_job_init(struct serscale_job *job, enum serscale_op op);
struct serscale_job *serscale_job_new(enum serscale_op op);
int serscale_job_grow(struct serscale_job *job, size_t size);
void serscale_job_put(struct serscale_job *job);
int serscale_job_check(struct serscale *scale, struct serscale_job *job);
int serscale_job_run(struct serscale *scale, struct serscale_job *job);
int serscale_ask_number(struct serscale *scale, enum serscale_op op, struct serscale_mass *result);
int serscale_ask_text(struct serscale *scale, enum serscale_op op, char text[SERSCALE_TEXT_SIZE]);
int serscale_ask_capacity(struct serscale *scale, struct serscale_mass *capacity);

/* queue.c */
void serscale_queue_init(struct serscale *scale);
int serscale_queue_add(struct serscale *scale, struct serscale_job *job);
void serscale_queue_withdraw(struct serscale *scale, struct serscale_job *job);
void serscale_queue_interrupt(struct serscale *scale);
void serscale_queue_abort(struct serscale *scale, int status);
void serscale_advance_at(struct serscale *scale, u64 now);
void serscale_advance(struct serscale *scale);
void serscale_advance_soon(struct serscale *scale);

/* flight.c */
u64 serscale_line_time(const struct serscale *scale, size_t sent);
void serscale_send(struct serscale *scale, const u8 *data, size_t len);
void serscale_flush(struct serscale *scale);
void serscale_job_finish(struct serscale *scale, struct serscale_job *job, int status);
void serscale_forget_overdue(struct serscale *scale);
void serscale_flight_start(struct serscale *scale, struct serscale_job *job, u64 now);
void serscale_flight_progress(struct serscale *scale, enum serscale_progress progress, u64 now);
void serscale_flight_abandon(struct serscale *scale);
void serscale_flight_damage(struct serscale *scale, u64 now);
void serscale_flight_restarted(struct serscale *scale, u64 now);
void serscale_flight_capture(struct serscale *scale, const u8 *data, size_t len, u64 now);
void serscale_flight_check(struct serscale *scale, u64 now);
void serscale_flight_end(struct serscale *scale, int status);

/* demand.c */
void serscale_demand_init(struct serscale *scale);
void serscale_set_mode(struct serscale *scale, const struct serscale_mode *mode);
void serscale_listen(struct serscale *scale, bool on);
void serscale_restart_stream(struct serscale *scale);
void serscale_demand_leave(struct serscale *scale);
const struct serscale_command *serscale_demand_next(struct serscale *scale, u64 now, u64 *due);
void serscale_demand_begin(struct serscale *scale, struct serscale_request *req, u64 now);
void serscale_demand_done(struct serscale *scale, const struct serscale_request *req);
void serscale_demand_watch(struct serscale *scale, u64 now);

/* read.c */
/* Only a reading that comes from now on will do. */
#define SERSCALE_WANT_NEXT	BIT(0)
/* It must not be in motion. */
#define SERSCALE_WANT_STILL	BIT(1)
/* It must be stable and have a value. */
#define SERSCALE_WANT_STABLE	BIT(2)

/**
 * struct serscale_want - what a caller waits for
 * @flags: SERSCALE_WANT_* bits
 * @timeout_ms: for how long, or 0 for the default
 * @take: if set, is given each reading that will do, with the scale locked.
 *	It returns the call's result, or -EINPROGRESS to wait for another.
 * @data: for @take
 * @reading: the last one seen; without its values if the call fails
 */
struct serscale_want {
	unsigned int flags;
	unsigned int timeout_ms;
	int (*take)(struct serscale *scale, const struct serscale_reading *r, void *data);
	void *data;
	struct serscale_reading reading;
};

int serscale_read(struct serscale *scale, struct serscale_want *want);
int serscale_read_sale(struct serscale *scale, struct serscale_want *want, u32 *refusal);

/* tare.c */
int serscale_tare(struct serscale *scale, struct serscale_job *job);

/* axis.c */
void serscale_axis_started(struct serscale *scale, const struct serscale_job *job);
void serscale_axis_stopped(struct serscale *scale, const char *axis);
unsigned int serscale_axis_moving(const struct serscale *scale);
void serscale_axis_release(struct serscale *scale, const void *owner);

/* cdev.c and ioctl.c */
/**
 * struct serscale_file - an open /dev/scaleN
 * @scale: which the open cdev keeps alive
 * @writable: it was opened for writing
 * @readings: its place in the scale's readings
 * @events: its place in the scale's events
 */
struct serscale_file {
	struct serscale *scale;
	bool writable;
	struct serscale_cursor readings;
	struct serscale_cursor events;
};

void serscale_cdev_init(struct serscale *scale);
long serscale_ioctl(struct serscale_file *file, unsigned int cmd, void __user *user);

/* iio.c */
int serscale_iio_register(struct serscale *scale, struct device *parent);
void serscale_iio_unregister(struct serscale *scale);
void serscale_iio_push(struct serscale *scale, const struct serscale_reading *r);
struct device *serscale_iio_device(struct serscale *scale);
struct serscale *serscale_of_iio_device(struct device *dev);

/* sysfs.c */
extern const struct attribute_group serscale_attributes;
extern const struct attribute_group serscale_statistics;

/* sysfs-params.c */
/**
 * struct serscale_param_file - a file under parameters/ or io/
 * @attr: the file
 * @proto: its protocol
 * @param: its row there
 * @index: which of that row's files it is, from 1; else 0
 * @path: such as "io/input1"
 */
struct serscale_param_file {
	struct device_attribute attr;
	const struct serscale_protocol *proto;
	const struct serscale_param *param;
	unsigned int index;
	char path[SERSCALE_TEXT_SIZE];
};

int serscale_params_init(void);
void serscale_params_exit(void);
int serscale_params_sync(struct serscale *scale);
const struct serscale_param_file *serscale_param_file(const struct serscale_protocol *proto,
						      unsigned int number);
int serscale_param_prepare(const struct serscale_param_file *file, const char *value,
			   struct serscale_job *job);
int serscale_param_get(struct serscale *scale, const struct serscale_param_file *file, char *buf,
		       size_t size);
int serscale_param_set(struct serscale *scale, const struct serscale_param_file *file,
		       const char *value);

/* gpio.c */
#ifdef CONFIG_GPIOLIB
int serscale_gpio_add(struct serscale *scale, const struct serscale_protocol *proto);
void serscale_gpio_remove(struct serscale *scale);
#else
static inline int serscale_gpio_add(struct serscale *scale, const struct serscale_protocol *proto)
{
	return 0;
}

static inline void serscale_gpio_remove(struct serscale *scale)
{
}
#endif

#endif /* SERSCALE_H */
