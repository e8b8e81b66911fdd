# SPDX-License-Identifier: GPL-2.0
"""What crosses between the driver and its callers. host/test_abi_layout.py pins the layouts."""

import ctypes
import errno
import mmap
import os
import select
import socket
import struct
import subprocess

import pytest

from calls import CALLS, RAW, REPLY, REPORT, make_scales
from harness import PATIENCE, SHORT_MS, fails_with, uapi

KNOWN_FLAGS = {"INFO": 0b1, "TARE": 0b11, "ZERO": 0b1, "PRESET_TARE": 0b100, "GET_TARE": 0b100,
               "CALIBRATE": 0b1, "SET_CHECK": 0b111}
KERNEL_ADDRESS = 0xffffffff81000000
PRINTABLE = bytes(range(0x20, 0x7f))


@pytest.fixture
def files(rig):
    """A file for each protocol. Whatever the test does with them must send nothing."""
    scales = make_scales(rig)

    def traffic():
        return [scale.read("statistics/tx_bytes") for scale in scales.values()]

    before = traffic()
    yield {name: scale.open() for name, scale in scales.items()}
    assert traffic() == before, "a call that was refused has reached the scale"


def leaves(kind, offset=0):
    """The name, type and offset of each field that is not made of others."""
    for name, field in kind._fields_:
        start = offset + getattr(kind, name).offset
        element = getattr(field, "_type_", None)
        if hasattr(field, "_fields_"):
            yield from leaves(field, start)
        elif hasattr(element, "_fields_"):
            for index in range(field._length_):
                yield from leaves(element, start + index * ctypes.sizeof(element))
        else:
            yield name, field, start


def is_string(field):
    return getattr(field, "_type_", None) is ctypes.c_char


def result(file, number, argument):
    try:
        file.ioctl(number, argument)
    except OSError as error:
        return errno.errorcode[error.errno]
    return "success"


def assert_clean(structure):
    """Every byte is accounted for: the debug kernel fills new stack variables with 0xfe."""
    data = bytes(structure)
    for name, field, start in leaves(type(structure)):
        value = data[start:start + ctypes.sizeof(field)]
        where = f"{type(structure).__name__}.{name} is {value}"
        if name in ("reserved", "padding"):
            assert not any(value), where
        elif is_string(field):
            assert value[-1] == 0 and not value.rstrip(b"\0").translate(None, PRINTABLE), where
        elif name == "decimals":
            assert int.from_bytes(value, "little") <= uapi.MAX_DECIMALS, where
        elif name not in ("buffer", "command", "reply", "timestamp_ns"):
            assert b"\xfe\xfe" not in value, where
            assert len(value) < 8 or value[6:] != b"\xff\xff" or value[5] == 0xff, where


def test_the_calls_cover_the_header():
    assert {call.number for call in CALLS} | {uapi.IOC_EVENT} == set(uapi.IOCTLS)


@pytest.mark.core
def test_results_hold_no_stray_bytes(rig):
    scales = make_scales(rig)
    for call in CALLS:
        assert_clean(scales[call.protocol].ioctl(call.number, call.argument()))

    file = scales["kcp"].open()
    file.poll(select.POLLPRI)
    scales["kcp"].sim.send(b"AXISMOVE B X 1.5 2\r\n")
    assert file.poll(select.POLLPRI, PATIENCE)
    event = uapi.Event.from_buffer_copy(b"\xfe" * ctypes.sizeof(uapi.Event))
    assert_clean(file.ioctl(uapi.IOC_EVENT, event))
    assert event.name == b"X"
    assert_clean(file.read())


@pytest.mark.core
def test_failures_hold_no_stray_bytes(rig):
    fake = rig.fake({b"SI\r\n": b"S +\r\n", b"\r\n": b"ES\r\n"})
    scale = rig.attach(fake, "kcp")
    scale.wait_state("online")
    file = scale.open()
    assert_clean(file.read())
    outcomes = set()
    for call in CALLS:
        argument = call.argument()
        outcomes.add(result(file, call.number, argument))
        assert_clean(argument)
    assert errno.errorcode[errno.EOPNOTSUPP] in outcomes


@pytest.fixture
def pages():
    """Finds bad addresses in three pages: a writable, a read-only and an unreadable one."""
    memory = mmap.mmap(-1, 3 * mmap.PAGESIZE)
    start = ctypes.addressof(ctypes.c_char.from_buffer(memory))

    def protect(page, protection):
        assert ctypes.CDLL(None).mprotect(ctypes.c_void_p(start + page * mmap.PAGESIZE),
                                          mmap.PAGESIZE, protection) == 0

    def bad_places(data):
        """Where these bytes can be read but not all written, and where not even read."""
        protect(1, mmap.PROT_READ | mmap.PROT_WRITE)
        protect(2, 0)
        edge = mmap.PAGESIZE + 4 - len(data)
        memory[edge:edge + len(data)] = data
        protect(1, mmap.PROT_READ)
        return start + edge, start + 2 * mmap.PAGESIZE

    return bad_places


@pytest.mark.core
def test_bad_pointers(files, pages):
    for call in CALLS:
        for address in 0, 1, KERNEL_ADDRESS, 2**64 - 8, *pages(bytes(call.argument())):
            assert result(files[call.protocol], call.number, address) == "EFAULT", call.ioctl
    for address in 0, KERNEL_ADDRESS, *pages(bytes(uapi.Event())):
        assert result(files["kcp"], uapi.IOC_EVENT, address) == "EFAULT"

    file = files["cscp"]
    read_only, unreadable = pages(bytes(len(REPLY)))
    for address in 0, KERNEL_ADDRESS, 2**64 - 2, unreadable:
        assert result(file, uapi.IOC_RAW, uapi.Raw(**{**RAW, "command": address})) == "EFAULT"
    for address in 0, KERNEL_ADDRESS, 2**64 - 2, unreadable, read_only:
        assert result(file, uapi.IOC_RAW, uapi.Raw(**{**RAW, "reply": address})) == "EFAULT"
        assert result(file, uapi.IOC_REPORT,
                      uapi.Report(**{**REPORT, "buffer": address})) == "EFAULT"


def test_a_bad_buffer_loses_no_record_or_event(rig):
    fake = rig.fake()
    file = rig.attach(fake, "kcp", streaming=0, timeout_ms=60000).open()
    file.poll(select.POLLIN | select.POLLPRI)
    fake.send(b"S S      1.235 kg\r\nK C 7\r\n")
    assert file.poll(select.POLLPRI, PATIENCE)

    libc = ctypes.CDLL(None, use_errno=True)
    assert libc.read(file.fd, None, ctypes.sizeof(uapi.Reading)) == -1
    assert ctypes.get_errno() == errno.EFAULT
    with fails_with(errno.EINVAL):
        os.read(file.fd, ctypes.sizeof(uapi.Reading) - 1)
    with fails_with(errno.EFAULT):
        file.ioctl(uapi.IOC_EVENT, 0)
    record, event = file.read(), file.ioctl(uapi.IOC_EVENT)
    assert (record.sequence, record.lost, event.id, event.lost) == (1, 0, 7, 0)


def test_unknown_flags(files):
    for call in CALLS:
        for bit in range(32):
            if not KNOWN_FLAGS.get(call.ioctl, 0) >> bit & 1:
                argument = call.argument()
                argument.flags |= 1 << bit
                assert result(files[call.protocol], call.number, argument) == "EINVAL", (call, bit)
    both = uapi.Tare(flags=uapi.TARE_IMMEDIATE | uapi.TARE_OR_ZERO)
    assert result(files["kcp"], uapi.IOC_TARE, both) == "EINVAL"


def test_each_reserved_byte(files):
    for call in CALLS:
        kind, valid = uapi.IOCTLS[call.number], bytes(call.argument())
        offsets = [start + index for name, field, start in leaves(kind)
                   if name in ("reserved", "padding") for index in range(ctypes.sizeof(field))]
        assert offsets
        for offset in offsets:
            argument = kind.from_buffer_copy(valid[:offset] + b"\x80" + valid[offset + 1:])
            assert result(files[call.protocol], call.number, argument) == "EINVAL", (call, offset)


def test_values_out_of_range(files):
    spoilt = {
        "READ": [{"mode": 4}, {"platform": 256}, {"platform": 1, "mode": 1}],
        "PRESET_TARE": [{"tare": "-1 kg"}, {"tare": "1 pcs"}, {"tare": "1 kgkgkgkg"},
                        {"tare": "0.0000000000001 kg"}, {"tare": f"{uapi.NO_VALUE} kg"}],
        "CALIBRATE": [{"step": 6}, {"step": 2**32 - 1}, {"point": 1},
                      {"step": 1, "load": "0 kg"}, {"step": 1, "load": "1 kg", "point": 9}],
        "SET_CHECK": [{"mode": 3}, {"low": "3.000"}, {"article_id": "x" * 64},
                      {"article_name": "x" * 64}, {"article_name": "a\r\nRST"}],
        "ACTION": [{"action": 15}, {"action": 2**32 - 1}, {"number": 1}, {"secret": "x"},
                   {"text": "x" * 64}, {"text": "a\r\nRST"}],
        "AXIS": [{"op": 10}, {"op": 2**32 - 1}, {"name": "X" * 16}, {"name": "X\r\n@"},
                 {"name": "X 5"}],
        "REPORT": [{"report": 12}, {"index": 1}],
        "SETTING_CHECK": [{"name": "x" * 64}, {"value": "x" * 64}],
        "RAW": [{"command_length": 0}, {"command_length": 2**32 - 1}],
    }
    for call in CALLS:
        changes = spoilt.get(call.ioctl, [])
        if hasattr(uapi.IOCTLS[call.number], "timeout_ms"):
            changes = [*changes, {"timeout_ms": uapi.MAX_TIMEOUT_MS + 1}]
        for change in changes:
            argument = call._replace(fields={**call.fields, **change}).argument()
            assert result(files[call.protocol], call.number, argument) == "EINVAL", (call, change)


def test_unknown_numbers(files):
    room = ctypes.create_string_buffer(1 << 14)
    for number in uapi.IOCTLS:
        # Another command, type, size and direction
        for other in number | 0x80, number ^ 0x100, number + (8 << 16), number ^ 1 << 30:
            assert result(files["cscp"], other, room) == "ENOTTY", hex(other)


def run_32_bit(scale):
    """What programs/abi32.c got for each call, as its result and its bytes."""
    output = subprocess.run("abi32", stdin=scale.open().fd, stdout=subprocess.PIPE, check=True,
                            timeout=30).stdout
    results = {}
    while output:
        number, status, size = struct.unpack_from("IiI", output)
        results[number] = status, output[12:12 + size]
        output = output[12 + size:]
    return results


@pytest.mark.core
def test_a_32_bit_program(rig):
    scales = make_scales(rig)
    scales["kcp"].sim.load("0")
    scales["cscp"].sim.load("0.200")
    scales["cscp"].write("max_age_ms", 0)
    cscp, kcp = run_32_bit(scales["cscp"]), run_32_bit(scales["kcp"])
    assert set(cscp) == {*uapi.IOCTLS, 1, 2, 3}
    assert [number for number in uapi.IOCTLS if cscp[number][0] and kcp[number][0]] == [
        uapi.IOC_EVENT]
    assert cscp[uapi.IOC_EVENT][0] == -errno.EAGAIN

    def got(number):
        assert cscp[number][0] == 0
        return uapi.IOCTLS[number].from_buffer_copy(cscp[number][1])

    info = scales["cscp"].ioctl(uapi.IOC_INFO, flags=uapi.INFO_ASK)
    assert bytes(got(uapi.IOC_INFO)) == bytes(info)
    assert got(uapi.IOC_READ).reading.net_ug == 200_000_000
    assert str(got(uapi.IOC_GET_TARE).tare) == "0.250 kg"
    assert str(got(uapi.IOC_GET_CHECK).high) == "2.000"
    assert scales["cscp"].sim.get("display").strip('" ') == "i386"
    assert b"SXI" in cscp[1][1].split()
    assert cscp[2][1] == b'I4 A "%s"\r\n' % info.serial_number
    assert cscp[3][0] == ctypes.sizeof(uapi.Reading)
    assert uapi.Reading.from_buffer_copy(cscp[3][1]).tare_ug == 250_000_000


# An 8-bit escape, DEL, a right-to-left override, a tab, and what formats and shells expand
NASTY = b"a\x9b2J\x7f\xe2\x80\xae\xff\t%s%n$(x)\\=z"
HARMLESS = "a?2J??????%s%n$(x)\\=z"


@pytest.mark.core
def test_strings_from_the_scale_are_harmless(rig):
    netlink_kobject_uevent = 15
    uevents = rig.enter_context(
        socket.socket(socket.AF_NETLINK, socket.SOCK_DGRAM, netlink_kobject_uevent))
    uevents.bind((0, 1))
    uevents.settimeout(PATIENCE)
    fake = rig.fake({
        b"SI\r\n": b"S S      1.235 kg\r\n",
        b"I2\r\n": b'I2 A "%s 15.000 kg"\r\n' % NASTY,
        b"I3\r\n": b'I3 A "%s"\r\n' % (NASTY * 5),
        b"I4\r\n": b'I4 A "%s"\r\n' % NASTY,
        b"I0\r\n": b'I0 A 0 "%s"\r\n' % NASTY,
        b"IBIM\r\n": b'IBIM A "%s"\r\n' % NASTY,
    })
    scale = rig.attach(fake, "kcp")
    for name in "model", "serial_number", "parameters/model_number":
        assert scale.read(name) == HARMLESS
    assert scale.read("firmware_version") == (HARMLESS * 5)[:uapi.TEXT_SIZE - 1]

    info = scale.ioctl(uapi.IOC_INFO, flags=uapi.INFO_ASK)
    assert_clean(info)
    assert info.model == info.serial_number == HARMLESS.encode()
    length = scale.ioctl(uapi.IOC_REPORT, report=uapi.REPORT_COMMANDS, **REPORT).length
    assert REPLY.raw[:length] == HARMLESS.encode() + b"\n"

    file = scale.open()
    file.poll(select.POLLPRI)
    fake.send(b"AXISMOVE A %s\r\n" % NASTY)
    assert file.poll(select.POLLPRI, PATIENCE)
    assert file.ioctl(uapi.IOC_EVENT).name == HARMLESS[:15].encode()

    # The only text in a uevent is the driver's own.
    while b"SERSCALE_STATE=online" not in (message := uevents.recv(4096)):
        assert b"$(x)" not in message
    assert [pair for pair in message.split(b"\0") if pair.startswith(b"SERSCALE")] == [
        b"SERSCALE_STATE=online", b"SERSCALE_PROTOCOL=kcp"]
    assert b"$(x)" not in message


@pytest.mark.parametrize("text", [b"\x1b]0;title\x07", b"a\x00b", b"a\nSERSCALE_STATE=x"])
def test_a_reply_with_a_control_byte_is_no_reply(rig, text):
    fake = rig.fake({b"SI\r\n": b"S S      1.235 kg\r\n", b"I2\r\n": b'I2 A "%s"\r\n' % text})
    scale = rig.attach(fake, "kcp")
    scale.wait_state("online")
    scale.write("timeout_ms", SHORT_MS)
    with fails_with(errno.ETIMEDOUT):
        scale.read("model")
    scale.wait("statistics/rx_bytes", str(sum(map(len, fake.replies.values()))))


def test_a_unit_is_only_letters(rig):
    fake = rig.fake()
    file = rig.attach(fake, "sics", timeout_ms=60000).open()
    file.poll()
    for unit in b"k\x9bg", b"%n", b'"kg', b"$(x)", b"kilograms", b"Tola":
        fake.send(b"S S      1.235 %s\r\n" % unit)
    record = file.read()
    assert (record.unit, record.net_ug) == (b"tola", uapi.NO_VALUE)
