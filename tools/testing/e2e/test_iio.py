# SPDX-License-Identifier: GPL-2.0
"""The IIO channels, the buffer, events and the sampling frequency."""

import errno
import fcntl
import os
import select
import struct
import time

from harness import fails_with, uapi, wait_for
from test_protocols import attach, listen, simulate

# From linux/iio/events.h and linux/iio/types.h: the event's type, direction, and channel.
GET_EVENT_FD = 0x80046990
IIO_COUNT = 29 << 32
RISING = 0 << 56 | 1 << 48 | IIO_COUNT | 0
FALLING = 0 << 56 | 2 << 48 | IIO_COUNT | 0
CHANGE = 5 << 56 | 3 << 48 | IIO_COUNT | 3

NONE = uapi.NO_VALUE


def test_labels(rig):
    scale = rig.attach(rig.fake(), "st-gs")
    labels = {"count0": "net", "count1": "gross", "count2": "tare", "count3": "status",
              "count4": "pieces", "voltage0": "adc", "voltage1": "bridge"}
    assert {channel: scale.read(f"in_{channel}_label") for channel in labels} == labels
    assert {scale.read(f"in_count{number}_scale") for number in range(3)} == {"0.000000001"}
    assert scale.read("scan_elements/in_count0_type") == "le:s64/64>>0"


def test_direct_reads(rig):
    scale = attach(rig, rig.sim("cscp", load="0.125"), "cscp")
    scale.sim.set("tare", "1.500")
    assert [scale.read(f"in_count{number}_input") for number in range(3)] \
        == ["-1.375000000", "0.125000000", "1.500000000"]
    assert [int(scale.read(f"in_count{number}_raw")) for number in range(4)] \
        == [-1_375_000_000, 125_000_000, 1_500_000_000, uapi.FLAG_STABLE | uapi.FLAG_NET]
    assert scale.read("in_voltage0_raw") == scale.sim.get("counts")

    scale.sim.load(20)
    assert int(scale.read("in_count3_raw")) == uapi.FLAG_OVERLOAD
    for number in range(3):
        with fails_with(errno.ERANGE):
            scale.read(f"in_count{number}_input")


def test_what_a_frame_lacks_is_an_error(rig):
    scale = attach(rig, rig.fake(), "st-gs")
    scale.peer.stream(b"ST,NT,+  1.500kg\r\n")
    for name in "in_count1_input", "in_count2_raw", "in_count4_raw":
        with fails_with(errno.ENODATA):
            scale.read(name)
    for name in "in_voltage0_raw", "in_voltage1_input", "in_temp_input":
        with fails_with(errno.EOPNOTSUPP):
            scale.read(name)

    for text, weight in (b"+   9.81 N", "9.81 N stable"), (b"+     48pcs", "48 pcs stable"):
        scale.peer.stream(b"ST,GS," + text + b"\r\n")
        scale.wait("weight", weight)
        with fails_with(errno.ENODATA):
            scale.read("in_count0_input")
    assert scale.read("in_count4_raw") == "48"


def test_the_buffer_has_every_frame_and_no_zero_for_what_is_missing(rig):
    scale = attach(rig, rig.fake(), "cscp", timeout_ms=60000, sampling_frequency=1)
    scale.write("current_timestamp_clock", "monotonic")
    channels = [f"count{number}" for number in range(5)] + ["voltage0", "timestamp"]
    buffer = scale.buffer(*channels)
    stable, net = uapi.FLAG_STABLE, uapi.FLAG_NET
    scans = {
        b"SX S 2.5 g 2.0 g 0.5 g": [2_000_000, 2_500_000, 500_000, stable | net, NONE, NONE],
        b"S D -0.250 kg": [-250_000_000, NONE, NONE, uapi.FLAG_MOTION, NONE, NONE],
        b"S +": [NONE, NONE, NONE, uapi.FLAG_OVERLOAD, NONE, NONE],
        b"S S 9.81 N": [NONE, NONE, NONE, stable, NONE, NONE],
        b"PCSX S OK 12 5.0 60.0 60.0 0.0 g":
            [60_000_000, 60_000_000, 0, stable | uapi.FLAG_OK, 12, NONE],
    }
    start = time.monotonic_ns()
    scale.peer.send(b"".join(frame + b"\r\n" for frame in scans))
    for expected in scans.values():
        *values, timestamp = buffer.read().values()
        assert values == expected
        assert start < timestamp < time.monotonic_ns()

    buffer.close()
    buffer = scale.buffer("count2", "count4")
    scale.peer.send(b"SX S 2.5 g 2.0 g 0.5 g\r\n")
    assert buffer.read() == {"count2": 500_000, "count4": NONE}


def test_the_buffer_and_events_keep_readings_coming(rig):
    scale = simulate(rig, "kcp")
    scale.write("scan_elements/in_count0_en", 1)
    for switch in ("buffer/enable", "events/in_count3_change_en",
                   "events/in_count0_thresh_rising_en"):
        for value, stream in (1, "SIR"), (1, "SIR"), (0, "none"):
            scale.write(switch, value)
            assert scale.read(switch) == str(value)
            wait_for(lambda: scale.sim.get("stream") == stream, f"{stream} after {switch}")


def test_events(rig):
    scale = attach(rig, rig.fake(), "st-gs")
    with open(f"/dev/{scale.path.name}", "rb") as device:
        events, = struct.unpack("i", fcntl.ioctl(device, GET_EVENT_FD, bytes(4)))
    rig.callback(os.close, events)
    file = listen(scale)

    def events_of(text):
        scale.peer.send(text + b"kg\r\n")
        file.read()
        data = os.read(events, 256) if select.select([events], [], [], 0)[0] else b""
        return [code for code, _ in struct.iter_unpack("Qq", data)]

    for direction, value in ("rising", "1.5"), ("falling", "-0.25"):
        scale.write(f"events/in_count0_thresh_{direction}_value", value)
        assert float(scale.read(f"events/in_count0_thresh_{direction}_value")) == float(value)
        scale.write(f"events/in_count0_thresh_{direction}_en", 1)
    for text, expected in [
        (b"ST,GS,+  2.000", []), (b"ST,GS,+  1.500", []), (b"US,GS,+  1.501", [RISING]),
        (b"ST,GS,+  3.000", []), (b"OL,GS,+-------", []), (b"ST,GS,+  3.000", []),
        (b"ST,GS,-  0.250", []), (b"ST,GS,-  0.251", [FALLING]), (b"ST,GS,+  9.000", [RISING]),
    ]:
        assert (text, events_of(text)) == (text, expected)

    scale.write("events/in_count0_thresh_falling_en", 0)
    scale.write("events/in_count3_change_en", 1)
    for text, expected in [
        (b"ST,GS,-  1.000", []), (b"US,GS,+  1.000", [CHANGE]), (b"US,GS,+  1.200", []),
        (b"ST,GS,+  1.600", [RISING, CHANGE]), (b"OL,GS,+-------", [CHANGE]),
    ]:
        assert (text, events_of(text)) == (text, expected)


def test_sampling_frequency_sets_the_pace(rig):
    """A guest can only show that readings come no faster. The simulation times them."""
    scale = simulate(rig, "nci")
    assert scale.read("sampling_frequency") == "10"
    scale.write("sampling_frequency", "0.01")
    file = listen(scale)
    for hertz in 20, 6.25:
        scale.write("sampling_frequency", hertz)
        start = time.monotonic_ns()
        assert float(scale.read("sampling_frequency")) == hertz
        times = []
        while len(times) < 10:
            if (stamp := file.read().timestamp_ns) > start:
                times.append(stamp)
        # The first may have been asked for earlier, and the second may have been overdue.
        assert (times[-1] - start) / 1e9 * hertz >= len(times) - 3
