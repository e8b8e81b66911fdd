# SPDX-License-Identifier: GPL-2.0
"""A scale behind each real driver of USB serial adapters, which promise less than a pty does."""

import ctypes
import errno
import fcntl
import os
import struct
import termios

import pytest

from harness import (LDISC, PATIENCE, TIMEOUT_MS, Adapter, Rig, fails_with, open_port, set_ldisc,
                     uapi, wait_for)

LONG_RUN = int(os.environ.get("ROUNDS", 100))
pytestmark = pytest.mark.kernels("6.1", "debug")
repeated = pytest.mark.parametrize("rounds", [1, pytest.param(
    LONG_RUN, marks=[pytest.mark.long, pytest.mark.timeout(30 * LONG_RUN)])])


@pytest.fixture(scope="module", params=Adapter.DRIVERS)
def plugged(request):
    """Plugging in takes as long as a test, so those of one driver share an adapter."""
    with Rig() as rig:
        sim = rig.sim("sics", settle_ms=0)
        yield sim, rig.adapter(request.param, sim)


@pytest.fixture
def sim(plugged):
    plugged[0].load("1.000")
    return plugged[0]


@pytest.fixture
def adapter(plugged):
    if not plugged[1].port:
        plugged[1].plug()
    return plugged[1]


def online(rig, adapter, **options):
    scale = rig.attach(adapter.port, "sics", max_age_ms=0, **options)
    scale.wait("weight", "1.000 kg stable")
    return scale


def set_speed(fd, baud):
    settings = termios.tcgetattr(fd)
    settings[4] = settings[5] = getattr(termios, f"B{baud}")
    termios.tcsetattr(fd, termios.TCSANOW, settings)


def ask(scale, command):
    """Send a raw command, and wait for as long as its reply takes."""
    sent, reply = ctypes.create_string_buffer(command), ctypes.create_string_buffer(64)
    scale.ioctl(uapi.IOC_RAW, command=ctypes.addressof(sent), command_length=len(command),
                reply=ctypes.addressof(reply), reply_size=len(reply), timeout_ms=60000)


@repeated
def test_weight(rig, sim, adapter, rounds):
    scale = online(rig, adapter)
    for grams in range(1, rounds + 1):
        sim.load(f"2.{grams:03}")
        assert scale.read("weight") == f"2.{grams:03} kg stable"


@repeated
def test_long_command_is_sent_whole(rig, sim, adapter, rounds):
    """mos7840 takes 32 bytes at a time. At 2400 baud, these take longer than any pause."""
    scale = online(rig, adapter)
    try:
        for turn in range(rounds):
            baud = 38400 if turn else 2400
            if turn < 2:
                set_speed(scale.tty_fd, baud)
                adapter.command(f"baud {baud}")
            command = b"".join(b"%03d." % (turn + n) for n in range(50))[:198] + b"\r\n"
            adapter.sent()
            ask(scale, command)
            sent = adapter.sent()
            # Its last packet may yet be in the adapter.
            assert command[:-32] in sent
            scale.wait("weight", "1.000 kg stable")
            assert command + b"SI\r\n" in sent + adapter.sent()
    finally:
        adapter.command("baud 0")


@repeated
def test_tare_that_failed_in_a_stall_never_arrives(rig, sim, adapter, rounds):
    """The first tare meets a port that looks idle, and the second one that is seen to be stuck."""
    scale = online(rig, adapter)
    for _ in range(rounds):
        adapter.sent()
        adapter.command("stall")
        scale.write("timeout_ms", 200)
        try:
            with fails_with(errno.ETIMEDOUT):
                scale.ioctl(uapi.IOC_TARE, timeout_ms=100)
            # On a busy machine its time may be up while it is still in the queue.
            with fails_with(errno.ETIMEDOUT, errno.EBUSY):
                scale.ioctl(uapi.IOC_TARE, timeout_ms=700)
        finally:
            adapter.command("resume")
        scale.write("timeout_ms", TIMEOUT_MS)
        scale.wait("weight", "1.000 kg stable")
        assert b"T" not in adapter.sent()


def test_command_that_times_out_halfway_is_not_cut_off(rig, sim, adapter):
    scale = online(rig, adapter, timeout_ms=100)
    command = b"x" * 252 + b"\r\n"
    buffer = ctypes.create_string_buffer(command)
    set_speed(scale.tty_fd, 115200)
    adapter.command("baud 1200")
    adapter.sent()
    try:
        with fails_with(errno.ETIMEDOUT):
            scale.ioctl(uapi.IOC_RAW, command=ctypes.addressof(buffer), command_length=254)
    finally:
        adapter.command("baud 0")
    scale.write("timeout_ms", 1000)
    scale.wait("weight", "1.000 kg stable")
    assert command in adapter.sent()


@repeated
def test_unplugging_in_mid_command(rig, sim, adapter, rounds):
    for turn in range(rounds):
        if turn:
            adapter.plug()
        with Rig() as once:
            scale = online(once, adapter)
            set_speed(scale.tty_fd, 1200)
            adapter.command("baud 1200")
            adapter.sent()
            # With no end of line, so that it is never answered
            call = once.background(ask, scale, b"x" * 254)
            wait_for(adapter.sent, "the command to start")
            adapter.unplug()
            adapter.command("baud 0")
            with fails_with(errno.ENODEV):
                call.result(PATIENCE)
            scale.wait_gone()


@repeated
def test_killing_ldattach_under_a_reader_stops_the_stream(rig, sim, adapter, rounds):
    for _ in range(rounds):
        with Rig() as once:
            scale = online(once, adapter, ldattach=True)
            file = scale.open()
            file.read()
            wait_for(lambda: sim.get("streaming") == "on", "the stream")
            scale.detach()
            scale.wait_gone()
            wait_for(lambda: sim.get("streaming") == "off", "the stream to stop")
            with fails_with(errno.ENODEV):
                while True:
                    file.read()


def last(requests, number, **fields):
    return [request for request in requests if request.bRequest == number
            and fields.items() <= request._asdict().items()][-1]


def mos7840_modem_control(requests):
    """Register 4 of the first UART. That of the third drives a LED."""
    first_uart = [request for request in requests if request.wValue >> 8 == 1]
    return last(first_uart, 0x0e, wIndex=4).wValue


# Whether the last word to the chip was to raise both DTR and RTS.
LINES_ARE_UP = {
    "ch341": lambda seen: last(seen, 0xa4).wValue & 0x60 == 0,
    "cp210x": lambda seen: last(seen, 0x07).wValue == 0x0303,
    "pl2303": lambda seen: last(seen, 0x22).wValue == 0x03,
    "ftdi_sio": lambda seen: last(seen, 0x01).wValue == 0x0303,
    "mos7840": lambda seen: mos7840_modem_control(seen) & 0x03 == 0x03,
    "cdc_acm": lambda seen: last(seen, 0x22).wValue == 0x03,
}

# Whether it was to hold output back, by CTS or by XOFF. The other two drivers never say so.
FLOW_IS_CONTROLLED = {
    "cp210x": lambda seen: last(seen, 0x13).data[0] & 0x08 or last(seen, 0x13).data[4] & 0x03,
    "pl2303": lambda seen: last(seen, 0x80, wValue=0x0a).wIndex & 0x1c != 0x1c,
    "ftdi_sio": lambda seen: last(seen, 0x02).wIndex >> 8,
    "mos7840": lambda seen: mos7840_modem_control(seen) & 0x20,
}


def test_what_another_program_left_is_put_right(rig, sim, adapter):
    """With flow control, a chip keeps a command for as long as it likes, unseen by the kernel."""
    lines_are_up = LINES_ARE_UP[adapter.driver]
    flow_is_controlled = FLOW_IS_CONTROLLED.get(adapter.driver)
    fd = open_port(adapter.port)
    rig.callback(os.close, fd)
    seen = []

    def chip(test):
        seen.extend(adapter.requests())
        return test(seen)

    fcntl.ioctl(fd, termios.TIOCMBIC, struct.pack("i", termios.TIOCM_DTR | termios.TIOCM_RTS))
    wait_for(lambda: not chip(lines_are_up), "the lines to drop")
    set_ldisc(fd, LDISC)
    wait_for(lambda: chip(lines_are_up), "the lines to rise")
    set_ldisc(fd, termios.N_TTY)

    settings = termios.tcgetattr(fd)
    settings[0] |= termios.IXON | termios.IXOFF
    settings[2] |= termios.CRTSCTS
    termios.tcsetattr(fd, termios.TCSANOW, settings)
    if flow_is_controlled:
        wait_for(lambda: chip(flow_is_controlled), "flow control to start")
    set_ldisc(fd, LDISC)
    settings = termios.tcgetattr(fd)
    assert not settings[0] & (termios.IXON | termios.IXOFF) and not settings[2] & termios.CRTSCTS
    if flow_is_controlled:
        wait_for(lambda: not chip(flow_is_controlled), "flow control to end")
