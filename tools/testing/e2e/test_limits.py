# SPDX-License-Identifier: GPL-2.0
"""The limits of Documentation/robustness.rst: each is reached, and what passes it is refused."""

import ctypes
import errno
import os
import re
import select
import threading
import tty
from concurrent import futures
from pathlib import Path

import pytest

from harness import LDISC, PATIENCE, SHORT_MS, fails_with, find_scales, set_ldisc, uapi, wait_for

FRAME = 4096
QUEUED = 16
FILES = 64
REPORT = 65536
RECORDS = 128
EVENTS = 32
SCALES = 256

WEIGHT = b"S S      1.235 kg\r\n"
MODEL = b'I2 A "Fake 15.000 kg"\r\n'
TARE = b"T S      1.235 kg\r\n"


def faked(rig, protocol, **files):
    """With a time-out so long that whatever fails has been refused, and has not run out of time."""
    fake = rig.fake({b"SI\r\n": WEIGHT, b"SXI\r\n": WEIGHT})
    scale = rig.attach(fake, protocol, timeout_ms=60000, **files)
    scale.wait_state("online")
    return scale


def report(scale, which, size=2 * REPORT, **fields):
    buffer = ctypes.create_string_buffer(size)
    done = scale.ioctl(uapi.IOC_REPORT, report=which, buffer=ctypes.addressof(buffer), size=size,
                       **fields)
    return buffer.raw[:done.length]


def kernel_kib():
    """Memory that the kernel has allocated and cannot reclaim."""
    sizes = dict(re.findall(r"(\w+): +(\d+)", Path("/proc/meminfo").read_text()))
    return int(sizes["SUnreclaim"]) + int(sizes["VmallocUsed"])


def test_the_longest_frame(rig):
    scale = faked(rig, "cscp")
    # The last byte of the room is for the one that ends the line.
    value = b"7" * (FRAME - 1 - len(b"RSD;A="))
    scale.peer.replies[b"RSD\r\n"] = b"RSD;A=" + value + b"\r\n"
    assert report(scale, uapi.REPORT_PARAMETERS) == b"A\t" + value + b"\n"
    assert scale.read("statistics/rejected_frames") == "0"

    scale.peer.replies[b"RSD\r\n"] = b"RSD;A=7" + value + b"\r\n"
    with fails_with(errno.ETIMEDOUT):
        report(scale, uapi.REPORT_PARAMETERS, timeout_ms=SHORT_MS)
    scale.wait("statistics/rejected_frames", "1")


@pytest.mark.parametrize("protocol, frame, junk", [
    ("sics", WEIGHT, b"9"),
    ("sics", WEIGHT, b"S S 1 kg junk\r\n\xff\x00"),
    ("auto", b"ST,GS,+  1.235kg\r\n", b"\x02?\x01\x02 9"),
])
def test_a_flood_costs_no_memory_and_no_log(rig, kernel_log, protocol, frame, junk):
    fake = rig.fake()
    scale = rig.attach(fake, protocol, timeout_ms=60000)
    file = scale.open()
    file.poll()
    flood = junk * ((16 << 10 if protocol == "auto" else 1 << 20) // len(junk))
    logged, before = kernel_log.text(), kernel_kib()
    fake.send(flood)
    scale.wait("statistics/rx_bytes", str(len(flood)), 60)
    assert kernel_kib() - before < 512
    assert kernel_log.text() == logged
    assert not file.poll()

    fake.stream(b"\r\n" + frame)
    assert file.read().net_ug == 1_235_000_000


def test_queries_and_actions_are_queued_apart_and_actions_go_first(rig):
    scale = faked(rig, "sics")
    fake, file = scale.peer, scale.open()
    in_flight = rig.background(scale.read, "serial_number")
    fake.expect(b"I4\r\n")

    def overfill(call):
        calls = [rig.background(call) for _ in range(QUEUED + 1)]
        refused, waiting = futures.wait(calls, PATIENCE, futures.FIRST_COMPLETED)
        assert [future.exception().errno for future in refused] == [errno.EBUSY]
        return waiting

    queries = overfill(lambda: scale.read("model"))
    actions = overfill(lambda: file.ioctl(uapi.IOC_TARE, timeout_ms=60000))

    fake.replies.update({b"I2\r\n": MODEL, b"T\r\n": TARE})
    fake.send(b'I4 A "1"\r\n')
    assert in_flight.result(PATIENCE) == "1"
    assert {str(future.result(PATIENCE).tare) for future in actions} == {"1.235 kg"}
    assert {future.result(PATIENCE) for future in queries} == {"Fake"}
    assert fake.received.endswith(b"I4\r\n" + b"T\r\n" * QUEUED + b"I2\r\n" * QUEUED)


def test_open_files(rig):
    scale = faked(rig, "sics")
    before = kernel_kib()
    for flags in os.O_RDONLY, os.O_RDWR:
        files = [scale.open(flags) for _ in range(FILES)]
        for file in files:
            file.poll(select.POLLIN | select.POLLPRI)
        with fails_with(errno.EBUSY):
            scale.open(flags)
        files[0].close()
        scale.open(flags)
    # A queue for each would take 3 MiB.
    assert kernel_kib() - before < 512


def test_the_longest_report(rig):
    scale = faked(rig, "kcp")
    rows = [b"%0127d" % number for number in range(REPORT // 128)]

    def list_memory(rows, **fields):
        scale.peer.replies[b"SMEM\r\n"] = b"\r\n".join([b"SMEM A START", *rows, b"SMEM A END", b""])
        return report(scale, uapi.REPORT_MEMORY, **fields)

    assert list_memory(rows) == b"\n".join(rows) + b"\n"
    with fails_with(errno.EMSGSIZE):
        list_memory([*rows[:-1], rows[-1] + b"0"])
    with fails_with(errno.EMSGSIZE):
        list_memory(rows[:2], size=255)
    assert list_memory(rows[:2], size=256) == b"\n".join(rows[:2]) + b"\n"


def test_the_longest_raw_command_and_reply(rig):
    scale = faked(rig, "sics")
    command = ctypes.create_string_buffer(b"x" * (uapi.MAX_RAW - 1) + b"\n")
    reply = ctypes.create_string_buffer(2 * REPORT)

    def raw(length, answer):
        scale.peer.replies[b"x\n"] = answer
        return scale.ioctl(uapi.IOC_RAW, command=ctypes.addressof(command), command_length=length,
                           reply=ctypes.addressof(reply), reply_size=len(reply)).reply_length

    with fails_with(errno.EINVAL):
        raw(uapi.MAX_RAW + 1, b"")
    assert raw(uapi.MAX_RAW, b"\n" * REPORT) == REPORT
    with fails_with(errno.EMSGSIZE):
        raw(uapi.MAX_RAW, b"\n" * (REPORT + 1))
    assert scale.peer.received.count(command.value) == 2
    assert reply.raw[REPORT:] == bytes(REPORT)


@pytest.mark.core
def test_a_stalled_reader_loses_only_its_own_oldest_records(rig):
    fake = rig.fake()
    scale = rig.attach(fake, "st-gs")
    stalled, keen = scale.open(os.O_RDONLY), scale.open(os.O_RDONLY)
    stalled.poll()
    keen.poll()

    def seen(file, count):
        return [(r.net.value, r.lost) for r in (file.read() for _ in range(count))]

    for first in 1000, 1100, 1200:
        grams = range(first, first + 100)
        fake.send(b"".join(b"ST,GS,+  %d.%03dkg\r\n" % divmod(gram, 1000) for gram in grams))
        assert seen(keen, 100) == [(gram, 0) for gram in grams]

    oldest = 1300 - RECORDS
    assert seen(stalled, RECORDS) == [(oldest, 300 - RECORDS),
                                      *((gram, 0) for gram in range(oldest + 1, 1300))]
    assert not stalled.poll()


def test_a_stalled_reader_loses_only_its_own_oldest_events(rig):
    scale = faked(rig, "kcp")
    stalled, keen = scale.open(os.O_RDONLY), scale.open(os.O_RDONLY)
    stalled.poll(select.POLLPRI)
    keen.poll(select.POLLPRI)
    for key in range(50):
        scale.peer.send(b"K C %d\r\n" % key)
        assert keen.poll(select.POLLPRI, PATIENCE)
        event = keen.ioctl(uapi.IOC_EVENT)
        assert (event.id, event.lost) == (key, 0)

    events = [stalled.ioctl(uapi.IOC_EVENT) for _ in range(EVENTS)]
    assert [event.id for event in events] == list(range(50 - EVENTS, 50))
    assert [event.lost for event in events] == [50 - EVENTS] + [0] * (EVENTS - 1)
    with fails_with(errno.EAGAIN):
        stalled.ioctl(uapi.IOC_EVENT)


def test_readers_that_saturate_the_line_do_not_starve_a_tare(rig):
    scale = rig.attach(rig.sim("kcp", load="1.235", baud=9600), "kcp", streaming=0, max_age_ms=0,
                       sampling_frequency=1000)
    for _ in range(FILES):
        scale.open(os.O_RDONLY).poll()
    done = threading.Event()
    rig.callback(done.set)

    def pester(name):
        while not done.is_set():
            scale.read(name)

    pests = [rig.background(pester, name) for name in ["model"] * (QUEUED - 1) + ["weight"] * 2]
    wait_for(lambda: scale.sim.commands().get("I2", 0) > QUEUED, "the queue to fill")
    file = scale.open()
    for _ in range(5):
        assert str(file.ioctl(uapi.IOC_TARE).tare) == "1.235 kg"
    assert scale.sim.commands()["T"] == 5
    done.set()
    for pest in pests:
        pest.result(PATIENCE)


def test_the_most_scales(rig, driver, kernel_log):
    driver.load(protocol="st-gs")
    logged = kernel_log.text()

    def new_port():
        master, slave = os.openpty()
        rig.callback(os.close, slave)
        rig.callback(os.close, master)
        tty.setraw(slave)
        return master, slave

    ports = [new_port() for _ in range(SCALES)]
    before = kernel_kib()
    for _, slave in ports:
        set_ldisc(slave, LDISC)
    each = (kernel_kib() - before) / SCALES
    print(f"{each:.0f} KiB for each scale")
    assert each < 64

    master, slave = new_port()
    with fails_with(errno.ENOSPC):
        set_ldisc(slave, LDISC)
    set_ldisc(ports[100][1], 0)
    set_ldisc(slave, LDISC)
    assert len(find_scales()) == SCALES

    with open("/dev/scale100", "rb", buffering=0) as file:
        select.select([file], [], [], 0)
        os.write(master, b"ST,GS,+  1.235kg\r\n")
        assert uapi.Reading.from_buffer_copy(file.read(4096)).net_ug == 1_235_000_000
    assert kernel_log.text() == logged


@pytest.mark.kernels("6.1", "6.12")
def test_more_scales_with_gpio_lines_leave_the_log_quiet(rig, kernel_log):
    rig.attach(rig.fake(), "cscp")
    logged = kernel_log.text()
    rig.attach(rig.fake(), "cscp")
    assert kernel_log.text() == logged
