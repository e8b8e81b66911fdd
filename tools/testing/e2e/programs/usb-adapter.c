// SPDX-License-Identifier: GPL-2.0
/*
 * usb-adapter DRIVER WIRE LOG
 *
 * Enough of a USB serial adapter for the kernel's own DRIVER to bind it: a
 * FunctionFS gadget on dummy_hcd. Its serial side is the tty WIRE. LOG gets a
 * line in hexadecimal for each "control" request, with its setup packet and
 * data, and for each packet that is "sent" down the wire.
 *
 * It obeys these lines on standard input, and answers "ok":
 *
 *   plug, unplug
 *   stall, resume	take no packet from the host, as a chip does whose buffer is full
 *   baud N		take them no faster than a line of this speed would; 0 for no limit
 */
#include <endian.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/usb/functionfs.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#define ARRAY_SIZE(a)	(sizeof(a) / sizeof((a)[0]))

#define CONFIGFS	"/sys/kernel/config"
#define GADGET		CONFIGFS "/usb_gadget/adapter"
#define FUNCTION	"/run/usb-adapter"
#define PACKET		32
#define BITS_PER_BYTE	10

/* An FTDI's modem status, and its line status with the transmitter empty. */
#define FTDI_STATUS	"\x01\x60"

/**
 * struct chip - what sets one kind of adapter apart
 * @driver: the module that binds it
 * @vendor: idVendor
 * @product: idProduct
 * @release: bcdDevice, by which drivers tell a maker's chips apart
 * @cdc: its data has an interface of its own
 * @header: what starts each packet to the host
 * @answers: how control reads begin, by bRequest; all else reads as zero
 */
static const struct chip {
	const char *driver, *vendor, *product, *release;
	bool cdc;
	const char *header;
	const char *answers[256];
} chips[] = {
	{ "ch341", "0x1a86", "0x7523", "0x0264", .answers = { [0x5f] = "\x31" /* version */ } },
	{ "cp210x", "0x10c4", "0xea60", "0x0100", .answers = { [0xff] = "\x02" /* CP2102 */ } },
	{ "pl2303", "0x067b", "0x23a3", "0x0100", .answers = { } },
	{ "ftdi_sio", "0x0403", "0x6001", "0x0600", .header = FTDI_STATUS,
	  .answers = { [0x05] = FTDI_STATUS, [0x0a] = "\x10" /* latency in ms */ } },
	{ "mos7840", "0x9710", "0x7810", "0x0001", .answers = { } },
	/* FunctionFS refuses CDC's own descriptors, and cdc-acm expects none of this modem. */
	{ "cdc_acm", "0x0870", "0x0001", "0x0100", .cdc = true },
};

static const struct chip *chip;
static int wire, control, bulk_out, bulk_in;
static FILE *log_file;
static atomic_uint baud;

static int open_or_die(const char *path)
{
	int fd = open(path, O_RDWR | O_NOCTTY);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void set(const char *path, const char *value)
{
	int fd = open_or_die(path);

	if (dprintf(fd, "%s\n", value) < 0)
		err(1, "%s", path);
	close(fd);
}

/* The gadget and its mounts stay for the next adapter, which only changes the ids. */
static void make_gadget(void)
{
	if (access(FUNCTION, F_OK) &&
	    ((mount("configfs", CONFIGFS, "configfs", 0, NULL) && errno != EBUSY) ||
	     mkdir(GADGET, 0755) || mkdir(GADGET "/configs/c.1", 0755) ||
	     mkdir(GADGET "/functions/ffs.adapter", 0755) ||
	     symlink(GADGET "/functions/ffs.adapter", GADGET "/configs/c.1/ffs.adapter") ||
	     mkdir(FUNCTION, 0755) || mount("adapter", FUNCTION, "functionfs", 0, NULL)))
		err(1, "making the gadget");

	set(GADGET "/max_speed", "full-speed");
	set(GADGET "/idVendor", chip->vendor);
	set(GADGET "/idProduct", chip->product);
	set(GADGET "/bcdDevice", chip->release);
}

#define INTERFACE(number, endpoints, class)						\
	{ USB_DT_INTERFACE_SIZE, USB_DT_INTERFACE, number, 0, endpoints, class, 0, 0, 0 }
#define ENDPOINT(address, type, interval)						\
	{ USB_DT_ENDPOINT_SIZE, USB_DT_ENDPOINT, address, type, htole16(PACKET), interval }

/* Every chip gets an interrupt endpoint, which never has anything to say. */
static void describe_function(void)
{
	struct {
		struct usb_functionfs_descs_head_v2 head;
		__le32 count;
		struct usb_interface_descriptor first;
		struct usb_endpoint_descriptor_no_audio status;
		struct usb_interface_descriptor data;
		struct usb_endpoint_descriptor_no_audio out, in;
	} __attribute__((packed)) all = {
		.head.magic = htole32(FUNCTIONFS_DESCRIPTORS_MAGIC_V2),
		.head.flags = htole32(FUNCTIONFS_HAS_FS_DESC | FUNCTIONFS_ALL_CTRL_RECIP),
		.count = htole32(chip->cdc ? 5 : 4),
		.first = INTERFACE(0, chip->cdc ? 1 : 3,
				   chip->cdc ? USB_CLASS_COMM : USB_CLASS_VENDOR_SPEC),
		.status = ENDPOINT(USB_DIR_IN | 1, USB_ENDPOINT_XFER_INT, 10),
		.data = INTERFACE(1, 2, USB_CLASS_CDC_DATA),
		.out = ENDPOINT(USB_DIR_OUT | 2, USB_ENDPOINT_XFER_BULK, 0),
		.in = ENDPOINT(USB_DIR_IN | 3, USB_ENDPOINT_XFER_BULK, 0),
	};
	struct usb_functionfs_strings_head strings = {
		.magic = htole32(FUNCTIONFS_STRINGS_MAGIC),
		.length = htole32(sizeof(strings)),
	};
	size_t len = sizeof(all);

	if (!chip->cdc) {
		char *gap = (char *)&all + offsetof(typeof(all), data);

		memmove(gap, gap + sizeof(all.data), sizeof(all.out) + sizeof(all.in));
		len -= sizeof(all.data);
	}
	all.head.length = htole32(len);

	control = open_or_die(FUNCTION "/ep0");
	if (write(control, &all, len) < 0 || write(control, &strings, sizeof(strings)) < 0)
		err(1, "describing the function");
	bulk_out = open_or_die(FUNCTION "/ep2");
	bulk_in = open_or_die(FUNCTION "/ep3");
}

static void record(const char *what, const char *data, size_t len)
{
	flockfile(log_file);
	fprintf(log_file, "%s ", what);
	while (len--)
		fprintf(log_file, "%02hhx", *data++);
	fputc('\n', log_file);
	funlockfile(log_file);
}

/* A transfer fails when the host gives it up or the plug is pulled, and at once until that ends. */
static bool done(ssize_t result)
{
	if (result < 0)
		usleep(1000);
	return result >= 0;
}

static void serve_request(const struct usb_ctrlrequest *setup)
{
	static char request[sizeof(*setup) + (1 << 16)];
	char *data = mempcpy(request, setup, sizeof(*setup));
	size_t len = le16toh(setup->wLength);

	if (setup->bRequestType & USB_DIR_IN) {
		record("control", request, sizeof(*setup));
		done(write(control, strncpy(data, chip->answers[setup->bRequest] ?: "", len), len));
	} else if (done(read(control, data, len))) {
		record("control", request, sizeof(*setup) + len);
	}
}

static void *serve_control(void *unused)
{
	struct usb_functionfs_event event;

	for (;;)
		if (done(read(control, &event, sizeof(event))) && event.type == FUNCTIONFS_SETUP)
			serve_request(&event.u.setup);
	return unused;
}

/* A stall cancels this thread, which takes its pending read back from the endpoint. */
static void *transmit(void *unused)
{
	char packet[PACKET];
	unsigned int speed;
	ssize_t len;

	for (;;) {
		pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
		len = read(bulk_out, packet, sizeof(packet));
		pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
		if (!done(len))
			continue;

		speed = baud;
		if (speed)
			usleep(len * BITS_PER_BYTE * 1000000 / speed);
		record("sent", packet, len);
		if (write(wire, packet, len) < 0)
			err(1, "writing to the wire");
	}
	return unused;
}

static void *receive(void *unused)
{
	/* Only a short packet ends the host's transfer. */
	char packet[PACKET - 1];
	size_t header = stpcpy(packet, chip->header ?: "") - packet;
	ssize_t len;

	while ((len = read(wire, packet + header, sizeof(packet) - header)) > 0)
		done(write(bulk_in, packet, header + len));
	return unused;
}

static pthread_t start(void *(*function)(void *))
{
	pthread_t thread;

	errno = pthread_create(&thread, NULL, function, NULL);
	if (errno)
		err(1, "starting a thread");
	return thread;
}

static void obey(void)
{
	pthread_t transmitter = start(transmit);
	bool stalled = false;
	unsigned int speed;
	char line[32];

	while (fgets(line, sizeof(line), stdin)) {
		if (!strcmp(line, "plug\n")) {
			set(GADGET "/UDC", "dummy_udc.0");
		} else if (!strcmp(line, "unplug\n")) {
			set(GADGET "/UDC", "");
		} else if (!strcmp(line, "stall\n") && !stalled) {
			pthread_cancel(transmitter);
			pthread_join(transmitter, NULL);
			stalled = true;
		} else if (!strcmp(line, "resume\n") && stalled) {
			transmitter = start(transmit);
			stalled = false;
		} else if (sscanf(line, "baud %u", &speed) == 1) {
			baud = speed;
		} else {
			errx(2, "bad command: %s", line);
		}
		puts("ok");
		fflush(stdout);
	}
}

int main(int argc, char **argv)
{
	const struct sched_param urgent = { .sched_priority = 1 };

	if (argc != 4)
		errx(2, "usage: usb-adapter DRIVER WIRE LOG");
	for (size_t i = 0; i < ARRAY_SIZE(chips); i++)
		if (!strcmp(argv[1], chips[i].driver))
			chip = &chips[i];
	if (!chip)
		errx(2, "no chip for the driver %s", argv[1]);

	wire = open_or_die(argv[2]);
	log_file = fopen(argv[3], "a");
	if (!log_file)
		err(1, "%s", argv[3]);
	setlinebuf(log_file);

	/* A chip does not wait for the CPU, and pl2303 gives it only 100 ms to answer. */
	if (sched_setscheduler(0, SCHED_FIFO, &urgent))
		err(1, "raising the priority");

	make_gadget();
	describe_function();
	start(serve_control);
	start(receive);
	obey();
	return 0;
}
