# SPDX-License-Identifier: GPL-2.0
"""Faults of the scale and the line. Documentation/robustness.rst gives what each must lead to.

The scenarios mostly wait, so those that are selected run side by side, each with its own scale.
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
OLD_FRAME, NEW_FRAME = b"S S      1.235 kg\r\n", b"S S      2.500 kg\r\n"

ASKED = ["cscp", "kcp", "radwag", "toledo", "nci", "cas-passive"]
TALKERS = ["st-gs", "cas-active"]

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


def faked(rig, protocol="sics", **files):
    fake = rig.fake({b"SI\r\n": OLD_FRAME})
    scale = rig.attach(fake, protocol, max_age_ms=0)
    scale.wait("in_count0_raw", str(OLD))
    for name, value in files.items():
        scale.write(name, value)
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


# A scale that freezes; the slowest scenarios come first.

@scenario("kcp", "radwag")
def frozen_during_a_tare(rig, protocol):
    scale = online(rig, protocol)
    listen(scale)
    freeze(scale)
    with takes(TIMEOUT + SETTLE, 2 * TIMEOUT + SETTLE), fails_with(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_TARE)
    assert scale.read("state") == "silent"
    scale.sim.fault("freeze", "off")
    recovers(scale, OLD)
    time.sleep(3)
    assert sent(scale, "T") == 1


@scenario()
def frozen_during_a_readers_long_query(rig):
    """The reader's own limit of ten minutes must not become that of the line."""
    scale = faked(rig)
    scale.peer.replies[b"T\r\n"] = b"T S      1.235 kg\r\n"
    rig.background(scale.open(os.O_RDONLY).ioctl, uapi.IOC_READ, mode=uapi.READ_BY_SCALE,
                   timeout_ms=uapi.MAX_TIMEOUT_MS)
    scale.peer.expect(b"\nS\r\n")
    with takes(0, 10):
        assert str(scale.ioctl(uapi.IOC_TARE).tare) == "1.235 kg"
    recovers(scale, OLD)


@scenario()
def frozen_during_a_calibration(rig):
    scale = online(rig, "kcp")
    freeze(scale)
    with takes(2, 2), fails_with(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_CALIBRATE, step=uapi.CALIBRATE_INTERNAL, timeout_ms=2000)
    # The cancel that follows is lost too.
    wait_for(lambda: sent(scale, "@"), "a cancel")
    scale.sim.fault("freeze", "off")
    recovers(scale, OLD, within=TIMEOUT + SETTLE + RECOVERY)
    assert (sent(scale, "C3"), sent(scale, "@")) == (1, 1)


@scenario(*ASKED, *TALKERS)
def frozen(rig, protocol):
    scale = online(rig, protocol)
    freeze(scale)
    scale.sim.load("2.500")
    times_out(scale)
    times_out(scale)
    scale.sim.fault("freeze", "off")
    recovers(scale, NEW)


@scenario("cscp", "kcp", "radwag", "toledo", "st-gs")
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


@scenario()
def frozen_while_only_changes_are_sent(rig):
    scale = online(rig, "kcp")
    scale.write("reading_mode", "on-change")
    file = listen(scale)
    freeze(scale)
    scale.sim.set("streaming", "off")
    scale.wait_state("silent", 2.25 * TIMEOUT + SLACK)
    drain(file)
    scale.sim.load("2.500")
    scale.sim.fault("freeze", "off")
    assert file.read(2 * RECOVERY + SLACK).net_ug == NEW
    assert scale.read("state") == "online"


@scenario()
def frozen_before_a_tare_that_has_no_reply(rig):
    scale = online(rig, "toledo")
    freeze(scale)
    with takes(0, 5), fails_with(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_TARE)
    scale.sim.fault("freeze", "off")
    recovers(scale, OLD)
    assert sent(scale, "T") == 0


# Replies that come after their time-out

@scenario(*ASKED)
def late(rig, protocol):
    scale = online(rig, protocol)
    scale.sim.fault("late", 2500)
    times_out(scale)
    scale.sim.load("2.500")
    recovers(scale, NEW, within=1.5 + RECOVERY)


@scenario(("kcp", 1000, 1500), ("toledo", 1000, 1200), ("kcp", 400, 600), ("kcp", 200, 700))
def always_late(rig, protocol, timeout_ms, delay_ms):
    scale = online(rig, protocol)
    scale.write("timeout_ms", timeout_ms)
    scale.sim.fault("delay", delay_ms)
    end = time.monotonic() + 4
    while time.monotonic() < end:
        with fails_with(errno.ETIMEDOUT):
            weigh(scale)
    assert scale.read("state") == "silent"
    assert int(scale.read("statistics/late_frames"))

    scale.sim.load("2.500")
    scale.sim.fault("delay", 0)
    recovers(scale, NEW, within=delay_ms / 1000 + RECOVERY)


@scenario(("SI", 12), ("SIR", 2))
def backlog_arrives_at_once(rig, request, timeouts):
    """A serial server or a radio link holds frames up, and then delivers them all."""
    scale = faked(rig, timeout_ms=200, streaming=int(request == "SIR"))
    fake = scale.peer
    fake.replies.clear()
    file = scale.open()
    drain(file)
    wait_for(lambda: int(scale.read("statistics/timeouts")) >= timeouts, "time-outs")
    assert f"{request}\r\n".encode() in fake.received
    fake.send(OLD_FRAME * 12)
    fake.replies[f"{request}\r\n".encode()] = NEW_FRAME
    assert file.read(RECOVERY + SLACK).net_ug == NEW


@scenario()
def late_across_a_rewritten_protocol(rig):
    scale = faked(rig)
    scale.peer.replies.clear()
    times_out(scale)
    scale.write("protocol", "sics")
    scale.write("max_age_ms", 1000)
    scale.peer.send(OLD_FRAME)
    scale.peer.replies[b"SI\r\n"] = NEW_FRAME
    recovers(scale, NEW)


@scenario()
def late_tare_answers_no_other(rig):
    scale = faked(rig)
    fake = scale.peer
    with takes(0.5, 0.5), fails_with(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_TARE, timeout_ms=500)
    fake.expect(b"T\r\n")
    second = rig.background(scale.ioctl, uapi.IOC_TARE)
    time.sleep(0.5)
    assert fake.received.count(b"T\r\n") == 1
    fake.send(b"T S      1.235 kg\r\n")
    fake.expect(b"T\r\n")
    fake.send(b"T S      2.500 kg\r\n")
    assert str(second.result(10).tare) == "2.500 kg"
    assert fake.received.count(b"T\r\n") == 2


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


@scenario(*((protocol, fault) for protocol in ("kcp", "radwag", "st-gs", "toledo", "cas-active")
            for fault in ("noise", "drop")), ("cas-active", "flip"))
def damaged(rig, protocol, fault):
    survives(online(rig, protocol, rate=50), fault, 0.005)


@scenario(("kcp", "even"), ("st-gs", "odd"))
def parity_errors(rig, protocol, parity):
    """Parity makes up for the checksum that these protocols lack."""
    scale = online(rig, protocol, parity=parity, rate=50)
    assert scale.read("parity") == parity
    survives(scale, "flip", 0.01)


@scenario("kcp", "cas-passive", "st-gs")
def nothing_but_garbage(rig, protocol):
    scale = online(rig, protocol)
    scale.sim.fault("flip", 1)
    time.sleep(0.3)
    scale.sim.load("2.500")
    times_out(scale)
    assert int(scale.read("statistics/rejected_frames")) > 0
    scale.sim.fault("flip", 0)
    recovers(scale, NEW)


@scenario()
def damaged_reply_to_a_tare(rig):
    scale = faked(rig)
    scale.peer.replies[b"T\r\n"] = b"T S      1.2\x0035 kg\r\n"
    with takes(TIMEOUT + SETTLE, TIMEOUT + SETTLE), fails_with(errno.ETIMEDOUT):
        scale.ioctl(uapi.IOC_TARE)
    recovers(scale, OLD)
    assert scale.peer.received.count(b"T\r\n") == 1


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


@scenario("cscp", "kcp", "radwag", "toledo", "cas-passive")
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


@scenario("kcp", "toledo", "cas-passive")
def echo_and_no_scale(rig, protocol):
    loop = rig.fake({bytes([byte]): bytes([byte]) for byte in range(256)})
    scale = rig.attach(loop, protocol, default_unit="kg", default_decimals=3)
    times_out(scale)
    assert scale.read("statistics/frames") == "0"


# A scale that restarts

@scenario("cscp", "kcp", "radwag", "st-gs")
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


@scenario()
def stream_ends_unseen_among_queries(rig):
    scale = online(rig, "kcp", response_ms=50)
    file = listen(scale)
    done = threading.Event()
    rig.callback(done.set)

    def ask():
        while not done.is_set():
            scale.read("model")

    for _ in range(3):
        rig.background(ask)
    scale.sim.set("streaming", "off")
    scale.sim.load("2.500")
    with takes(0, RECOVERY):
        while file.read(RECOVERY + SLACK).net_ug != NEW:
            pass


@scenario(("cscp", "cal_step_ms", "CAL", uapi.CALIBRATE_ZERO),
          ("kcp", "adjust_ms", "C3", uapi.CALIBRATE_INTERNAL))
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
    time.sleep(3)
    assert sent(scale, command) == 1
    assert scale.sim.get("calibration") == before


@scenario()
def half_a_frame_before_a_power_cut(rig):
    fake = rig.fake()
    scale = rig.attach(fake, "st-gs")
    file = scale.open()
    drain(file)
    fake.send(b"ST,GS,+  9.")
    scale.wait("statistics/rx_bytes", "11")
    time.sleep(1)
    fake.send(b"235kg\r\nST,GS,+  1.235kg\r\n")
    assert file.read().net_ug == OLD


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
