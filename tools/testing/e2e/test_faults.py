# SPDX-License-Identifier: GPL-2.0
"""Faults of the scale and the line. Documentation/robustness.rst gives what each must lead to.

Here is one of each kind. tools/testing/simulate has the rest, and how long each may take.
"""

import contextlib
import errno
import fcntl
import os
import struct
import termios
import threading
import time

import pytest

from harness import PATIENCE, SHORT_MS, TIMEOUT_MS, fails_with, open_port, uapi, wait_for

OLD, NEW = 1_235_000_000, 2_500_000_000
OLD_FRAME, NEW_FRAME = b"S S      1.235 kg\r\n", b"S S      2.500 kg\r\n"
# What a pty's master takes before anybody reads it
N_TTY_ROOM = 4095


def online(rig, protocol, **options):
    """A scale that weighs OLD, and whose every read needs a new frame."""
    sim = rig.sim(protocol, load="1.235", settle_ms=0, **options)
    scale = rig.attach(sim, protocol, max_age_ms=0, default_unit="kg", default_decimals=3)
    scale.wait("in_count0_raw", str(OLD))
    return scale


def weigh(scale):
    return int(scale.read("in_count0_raw"))


def listen(scale):
    file = scale.open(os.O_RDONLY)
    assert file.read().net_ug == OLD
    return file


@contextlib.contextmanager
def waits_and_fails(*numbers):
    start = time.monotonic()
    with fails_with(*numbers):
        yield
    assert time.monotonic() - start >= SHORT_MS / 1000


def times_out(scale):
    scale.write("timeout_ms", SHORT_MS)
    with waits_and_fails(errno.ETIMEDOUT):
        weigh(scale)
    scale.wait_state("silent")


def recovers(scale, weight):
    """Reads may time out for a while, but the first that succeeds has this weight."""
    def first_weight():
        with contextlib.suppress(TimeoutError):
            return [weigh(scale)]

    scale.write("timeout_ms", TIMEOUT_MS)
    assert wait_for(first_weight, "readings to resume") == [weight]
    assert scale.read("state") == "online"


def sent(scale, command):
    return scale.sim.commands().get(command, 0)


def test_a_scale_that_freezes(rig):
    scale = online(rig, "toledo")
    scale.sim.fault("freeze")
    scale.sim.load("2.500")
    times_out(scale)
    times_out(scale)
    scale.sim.fault("freeze", "off")
    recovers(scale, NEW)


def test_a_scale_that_freezes_under_a_listener(rig):
    """No setting is written meanwhile, since that would start the stream again."""
    scale = online(rig, "kcp")
    scale.write("timeout_ms", 1000)
    file = listen(scale)
    scale.sim.fault("freeze")
    scale.wait_state("silent")
    while file.poll():
        file.read()
    scale.sim.load("2.500")
    scale.sim.fault("freeze", "off")
    assert file.read().net_ug == NEW
    scale.wait_state("online")


def test_a_weight_that_comes_after_its_time_out(rig):
    fake = rig.fake({b"SI\r\n": OLD_FRAME})
    scale = rig.attach(fake, "kcp", max_age_ms=0)
    scale.wait("in_count0_raw", str(OLD))
    fake.replies.clear()
    times_out(scale)
    fake.send(OLD_FRAME)
    scale.wait("statistics/late_frames", "1")
    fake.replies[b"SI\r\n"] = NEW_FRAME
    scale.write("max_age_ms", 60000)
    recovers(scale, NEW)


# Parity makes up for the checksum that the protocol lacks.
@pytest.mark.parametrize("parity, fault, rate", [("none", "noise", 0.005), ("even", "flip", 0.01)])
def test_damage(rig, parity, fault, rate):
    scale = online(rig, "kcp", parity=parity)
    assert scale.read("parity") == parity
    scale.write("sampling_frequency", 100)
    file = listen(scale)
    scale.sim.fault(fault, rate)
    weights = {file.read().net_ug for _ in range(120)}
    # Damage can make a unit one that is no mass.
    assert weights - {uapi.NO_VALUE} == {OLD}
    assert int(scale.read("statistics/rejected_frames")) > 0
    scale.sim.fault(fault, 0)
    scale.sim.load("2.500")
    scale.wait("in_count0_raw", str(NEW))
    assert scale.read("state") == "online"


def test_a_break_within_a_frame(rig, machine):
    """A UART flags parity, framing and overrun errors in the same way, but QEMU makes none."""
    peer = open_port(machine.PORT_PEER)
    rig.callback(os.close, peer)
    scale = rig.attach(machine.PORT, "st-gs")
    file = scale.open()
    file.poll()
    # In the place of the 1 of 12.500
    os.write(peer, b"ST,GS,+ ")
    scale.wait("statistics/rx_bytes", "8")
    machine.send_break()
    scale.wait("statistics/line_errors", "1")
    os.write(peer, b"2.500kg\r\nST,GS,+  1.235kg\r\n")
    assert file.read().net_ug == OLD
    assert scale.read("state") == "online"


def test_a_line_that_echoes(rig):
    scale = online(rig, "kcp")
    scale.sim.fault("echo")
    for _ in range(5):
        assert weigh(scale) == OLD
    scale.ioctl(uapi.IOC_TARE)
    scale.sim.load("2.500")
    assert weigh(scale) == NEW - OLD
    assert sent(scale, "T") == 1
    assert scale.read("statistics/timeouts") == "0"


def test_a_restart_in_mid_stream(rig):
    scale = online(rig, "cscp")
    file = listen(scale)
    scale.sim.command("key tare")
    wait_for(lambda: file.read().net_ug == 0, "the tare to show")
    scale.sim.command("power restart")
    weight = wait_for(lambda: file.read().net_ug, "the tare to be lost")
    assert [weight, file.read().net_ug, file.read().net_ug] == [OLD] * 3
    assert scale.read("state") == "online"


def test_a_restart_in_mid_calibration(rig):
    scale = online(rig, "kcp")
    scale.sim.set("adjust_ms", 60000)
    before = scale.sim.get("calibration")
    calibrating = rig.background(scale.ioctl, uapi.IOC_CALIBRATE, step=uapi.CALIBRATE_INTERNAL)
    wait_for(lambda: sent(scale, "C3"), "the calibration to start")
    scale.sim.command("power restart")
    with fails_with(errno.EIO):
        calibrating.result(PATIENCE)
    recovers(scale, OLD)
    assert sent(scale, "C3") == 1
    assert scale.sim.get("calibration") == before


def fill(port, master):
    """The kernel makes room again until the master is full too, so that is filled first."""
    def write_all():
        for size in 1024, 1:
            with contextlib.suppress(BlockingIOError):
                while os.write(port, b"\n" * size):
                    pass

    write_all()
    wait_for(lambda: fcntl.ioctl(master, termios.FIONREAD, bytes(4))
             == struct.pack("i", N_TTY_ROOM), "the master to be full")
    write_all()


def test_a_port_that_is_full(rig):
    deaf, hearing = threading.Event(), threading.Event()
    fake = rig.fake({b"!": lambda: deaf.set() or hearing.wait() and b"", b"SI\r\n": OLD_FRAME})
    rig.callback(hearing.set)
    port = open_port(fake.port)
    rig.callback(os.close, port)
    os.write(port, b"!")
    wait_for(deaf.is_set, "the scale to stop reading")
    fill(port, fake.master)

    scale = rig.attach(fake, "kcp", timeout_ms=SHORT_MS)
    times_out(scale)
    with waits_and_fails(errno.ETIMEDOUT, errno.EBUSY):
        scale.ioctl(uapi.IOC_TARE, timeout_ms=SHORT_MS)
    assert scale.read("statistics/tx_bytes") == "0"

    hearing.set()
    recovers(scale, OLD)
    assert b"T" not in fake.received, "a tare that had failed was sent later"


def test_a_port_that_is_stopped(rig):
    scale = online(rig, "kcp")
    termios.tcflow(scale.tty_fd, termios.TCOOFF)
    scale.sim.load("2.500")
    times_out(scale)
    with waits_and_fails(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_TARE, timeout_ms=SHORT_MS)
    termios.tcflow(scale.tty_fd, termios.TCOON)
    recovers(scale, NEW)
    assert sent(scale, "T") == 0, "a tare that had failed was sent later"
