# SPDX-License-Identifier: GPL-2.0
"""Faults of the scale and the line. Documentation/robustness.rst gives what each must lead to.

Here is one of each kind; tools/testing/simulate has the rest. They mostly wait, so those that are
selected run side by side, each with its own scale.
"""

import contextlib
import errno
import os
import select
import termios
import threading
import time

import pytest

from harness import Driver, Machine, Rig, fails_with, open_port, uapi, wait_for

AT_ONCE = 16
# What a busy emulator may add to any deadline.
SLACK = 2.0
TIMEOUT = 1.0
SETTLE = 6.0
# From the end of a fault to the first reading
RECOVERY = 3.0

OLD, NEW = 1_235_000_000, 2_500_000_000

SCENARIOS = {}


def scenario(*cases):
    """Adds a function of a rig, or one scenario for each case, which it takes too."""
    def add(function):
        for case in cases or [()]:
            arguments = case if isinstance(case, tuple) else (case,)
            name = "-".join([function.__name__, *map(str, arguments)])
            SCENARIOS[name] = function, arguments
        return function
    return add


@contextlib.contextmanager
def takes(least, most):
    start = time.monotonic()
    yield
    took = time.monotonic() - start
    assert least <= took <= most + SLACK, f"took {took:.2f} s, not {least} to {most}"


def online(rig, protocol, **options):
    """A scale that weighs OLD, and whose every read needs a new frame."""
    sim = rig.sim(protocol, load="1.235", settle_ms=0, **options)
    scale = rig.attach(sim, protocol, max_age_ms=0, default_unit="kg", default_decimals=3)
    scale.wait("in_count0_raw", str(OLD))
    return scale


def weigh(scale):
    return int(scale.read("in_count0_raw"))


def drain(file):
    """The records that are waiting. The first call makes the file a listener."""
    records = []
    while file.poll():
        records.append(file.read())
    return records


def listen(scale):
    file = scale.open(os.O_RDONLY)
    assert file.read().net_ug == OLD
    return file


def freeze(scale):
    scale.sim.fault("freeze")
    # For what was already on its way
    time.sleep(0.3)


def recovers(scale, weight, within=RECOVERY):
    """Reads may time out for a while, but the first that succeeds has this weight."""
    with takes(0, within):
        deadline = time.monotonic() + within + SLACK
        while True:
            try:
                assert weigh(scale) == weight
                break
            except TimeoutError:
                assert time.monotonic() < deadline, "readings do not resume"
    assert scale.read("state") == "online"


def times_out(scale):
    with takes(TIMEOUT, TIMEOUT), fails_with(errno.ETIMEDOUT):
        weigh(scale)
    assert scale.read("state") == "silent"


def sent(scale, command):
    return scale.sim.commands().get(command, 0)


# A scale that freezes

@scenario("toledo")
def frozen(rig, protocol):
    scale = online(rig, protocol)
    freeze(scale)
    scale.sim.load("2.500")
    times_out(scale)
    times_out(scale)
    scale.sim.fault("freeze", "off")
    recovers(scale, NEW)


@scenario("kcp")
def frozen_under_a_listener(rig, protocol):
    scale = online(rig, protocol)
    file = listen(scale)
    freeze(scale)
    scale.wait_state("silent", 1.25 * TIMEOUT + SLACK)
    drain(file)
    scale.sim.load("2.500")
    scale.sim.fault("freeze", "off")
    assert file.read(RECOVERY + SLACK).net_ug == NEW
    assert scale.read("state") == "online"


# Replies that come after their time-out

@scenario("kcp")
def late(rig, protocol):
    scale = online(rig, protocol)
    scale.sim.fault("late", 2500)
    times_out(scale)
    scale.sim.load("2.500")
    recovers(scale, NEW, within=1.5 + RECOVERY)
    assert int(scale.read("statistics/late_frames"))


# Damage

def survives(scale, fault, rate, readings=120):
    scale.write("sampling_frequency", 50)
    file = listen(scale)
    scale.sim.fault(fault, rate)
    weights = {file.read().net_ug for _ in range(readings)}
    # Damage can make a unit one that is no mass.
    assert weights - {uapi.NO_VALUE} == {OLD}
    assert int(scale.read("statistics/rejected_frames")) > 0
    scale.sim.fault(fault, 0)
    time.sleep(0.3)
    scale.sim.load("2.500")
    scale.wait("in_count0_raw", str(NEW), RECOVERY + SLACK)
    assert scale.read("state") == "online"


@scenario(("kcp", "noise"))
def damaged(rig, protocol, fault):
    survives(online(rig, protocol, rate=50), fault, 0.005)


@scenario(("kcp", "even"), ("st-gs", "odd"))
def parity_errors(rig, protocol, parity):
    """Parity makes up for the checksum that these protocols lack."""
    scale = online(rig, protocol, parity=parity, rate=50)
    assert scale.read("parity") == parity
    survives(scale, "flip", 0.01)


@scenario()
def break_within_a_frame(rig):
    """A UART flags parity, framing and overrun errors in the same way, but QEMU makes none."""
    peer = open_port(Machine.PORT_PEER)
    rig.callback(os.close, peer)
    scale = rig.attach(Machine.PORT, "st-gs")
    file = scale.open()
    drain(file)
    # In the place of the 1 of 12.500
    os.write(peer, b"ST,GS,+ ")
    scale.wait("statistics/rx_bytes", "8")
    Machine().send_break()
    scale.wait("statistics/line_errors", "1")
    os.write(peer, b"2.500kg\r\nST,GS,+  1.235kg\r\n")
    assert file.read().net_ug == OLD
    assert scale.read("state") == "online"


@scenario("kcp")
def echo(rig, protocol):
    scale = online(rig, protocol)
    scale.sim.fault("echo")
    for _ in range(5):
        assert weigh(scale) == OLD
    scale.ioctl(uapi.IOC_TARE)
    scale.sim.load("2.500")
    assert weigh(scale) == NEW - OLD
    assert sum(count for name, count in scale.sim.commands().items() if name in ("T", "TK")) == 1
    assert scale.read("statistics/timeouts") == "0"


# A scale that restarts

@scenario("cscp")
def restart_in_mid_stream(rig, protocol):
    scale = online(rig, protocol)
    file = listen(scale)
    scale.sim.command("key tare")
    wait_for(lambda: file.read().net_ug == 0, "the tare to show")
    scale.sim.command("power restart")
    with takes(0, RECOVERY):
        while (weight := file.read().net_ug) == 0:
            pass
    assert [weight, file.read().net_ug, file.read().net_ug] == [OLD] * 3
    assert scale.read("state") == "online"


@scenario(("kcp", "adjust_ms", "C3", uapi.CALIBRATE_INTERNAL))
def restart_in_mid_calibration(rig, protocol, duration, command, step):
    scale = online(rig, protocol)
    scale.sim.set(duration, 60000)
    before = scale.sim.get("calibration")
    calibrating = rig.background(scale.ioctl, uapi.IOC_CALIBRATE, step=step)
    wait_for(lambda: sent(scale, command), "the calibration to start")
    scale.sim.command("power restart")
    with takes(0, 0), fails_with(errno.EIO):
        calibrating.result(10)
    recovers(scale, OLD)
    assert sent(scale, command) == 1
    assert scale.sim.get("calibration") == before


# A port that accepts no output

@scenario()
def port_is_full(rig):
    sim = rig.sim("kcp", load="1.235")
    sim.fault("deaf")
    port = open_port(sim.port)
    rig.callback(os.close, port)
    for size in 1024, 1:
        while select.select([], [port], [], 0.5)[1]:
            with contextlib.suppress(BlockingIOError):
                while os.write(port, b"\n" * size):
                    pass

    scale = rig.attach(sim, "kcp")
    times_out(scale)
    with takes(2, 2), fails_with(errno.ETIMEDOUT, errno.EBUSY):
        scale.ioctl(uapi.IOC_TARE, timeout_ms=2000)
    with takes(0, TIMEOUT + SETTLE + 2 * TIMEOUT), fails_with(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_TARE)
    assert scale.read("statistics/tx_bytes") == "0"

    sim.fault("deaf", "off")
    recovers(scale, OLD)
    assert sent(scale, "T") == 0, "a tare that had failed was sent later"


@scenario()
def port_is_stopped(rig):
    scale = online(rig, "kcp")
    termios.tcflow(scale.tty_fd, termios.TCOOFF)
    scale.sim.load("2.500")
    times_out(scale)
    with takes(2, 2), fails_with(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_TARE, timeout_ms=2000)
    termios.tcflow(scale.tty_fd, termios.TCOON)
    recovers(scale, NEW)
    assert sent(scale, "T") == 0, "a tare that had failed was sent later"


@pytest.fixture(scope="module")
def outcomes(request):
    """Runs the selected scenarios, and has a Future for each."""
    driver = Driver()
    if not driver.loaded:
        driver.load()
    turns = threading.Semaphore(AT_ONCE)

    def play(name):
        function, arguments = SCENARIOS[name]
        try:
            with Rig() as rig:
                function(rig, *arguments)
        finally:
            turns.release()

    futures = {}
    for item in request.session.items:
        if item.module is request.module:
            assert turns.acquire(timeout=120), "every scenario that runs is stuck"
            name = item.callspec.params["name"]
            futures[name] = Rig().background(play, name)
    yield futures
    driver.restore()


@pytest.mark.parametrize("name", SCENARIOS)
def test_fault(outcomes, name):
    outcomes[name].result()
