# SPDX-License-Identifier: GPL-2.0
"""A scale's life: going away under its users, running out of memory, and suspending."""

import contextlib
import ctypes
import errno
import fcntl
import itertools
import os
import signal
import struct
import subprocess
import termios
import threading
import time
from pathlib import Path

import pytest

from harness import (LDISC, PATIENCE, fails_with, find_scales, open_port, run, set_ldisc, uapi,
                     wait_for)
from harness.gpio import GpioLine
from harness.kernel import setting

FAILSLAB = Path("/sys/kernel/debug/failslab")
POWER = Path("/sys/power")
N_TTY = 0


@pytest.fixture
def quick_rcu():
    """Removing a device otherwise waits for several grace periods."""
    with setting(Path("/sys/kernel/rcu_expedited"), "1"):
        yield


def race(driver, cycles, seed):
    """programs/race.c fails on a wrong weight or a stuck user, and the runner on any report."""
    driver.load()
    start = time.monotonic()
    rows = [line.split() for line in run("race", cycles, seed, timeout=3000).stdout.splitlines()]
    print(f"{cycles} cycles in {time.monotonic() - start:.0f} s:", *map(" ".join, rows), sep="\n")
    assert all(int(row[2]) for row in rows), "a user or an ending never had its turn"
    assert sum(int(row[3]) for row in rows if row[0] == "user"), "nobody was there when it went"
    driver.unload()


@pytest.mark.debug
def test_races(driver, quick_rcu):
    race(driver, cycles=36, seed=1)


@pytest.mark.kernels("6.1", "6.12")
def test_races_against_the_stock_tty_iio_and_gpio_cores(driver):
    race(driver, cycles=12, seed=2)


@pytest.mark.long
@pytest.mark.debug
@pytest.mark.timeout(3000)
@pytest.mark.parametrize("seed", range(11, 21))
def test_a_thousand_cycles(driver, quick_rcu, seed):
    race(driver, cycles=100, seed=seed)


@pytest.mark.core
def test_files_that_outlive_the_scale_fail_and_then_free_the_module(rig, driver):
    scale = rig.scale("cscp", load="1.235")
    file = scale.open()
    assert file.read().net_ug == 1_235_000_000
    buffer = scale.buffer("count0")
    with open(scale.path / "weight", "rb", buffering=0) as weight:
        scale.sim.close()
        scale.wait_gone()
        for use in weight.read, lambda: file.read(None), lambda: buffer.read(None):
            with fails_with(errno.ENODEV):
                use()
    for number in uapi.IOCTLS:
        with fails_with(errno.ENODEV):
            file.ioctl(number)

    assert run("rmmod", "serscale", check=False).returncode
    file.close()
    buffer.close()
    driver.unload()


@pytest.mark.core
def test_a_gpio_line_that_outlives_the_scale_hinders_no_other_scale_and_no_rmmod(rig, driver):
    scale = rig.scale("cscp")
    with GpioLine(scale, 6, output=True) as held:
        held.set(1)
        assert scale.sim.get("output1") == "1"
        scale.sim.close()
        scale.wait_gone()

        successor = rig.scale("cscp")
        with GpioLine(successor, 6) as line:
            assert line.get() == 0
        successor.detach()
    driver.unload()
    assert not driver.loaded


@pytest.fixture
def failing(quick_rcu):
    """Calls a function with its nth allocation failed. Gives the errno, and what is left of n."""
    def call(nth, function):
        os.write(control, b"%d" % nth)
        try:
            function()
            error = 0
        except OSError as failure:
            error = failure.errno
        left = os.pread(control, 16, 0)
        os.write(control, b"0")
        return error, int(left)

    with setting(FAILSLAB / "verbose", "0"), setting(FAILSLAB / "ignore-gfp-wait", "N"):
        control = os.open("/proc/thread-self/fail-nth", os.O_RDWR)
        yield call
        os.close(control)


def fail_attaching(rig, driver, failing, protocol, first, step, last):
    """Fail so many allocations at the start and at the end, and a sample of those between."""
    driver.load(protocol=protocol)
    fake = rig.fake({b"SI\r\n": b"S S      1.235 kg\r\n"})
    port = open_port(fake.port)
    rig.callback(os.close, port)

    def attach(nth):
        error, left = failing(nth, lambda: set_ldisc(port, LDISC))
        attached = struct.unpack("i", fcntl.ioctl(port, termios.TIOCGETD, bytes(4)))[0] == LDISC
        assert error in (0, errno.ENOMEM), f"allocation {nth}: {os.strerror(error)}"
        assert attached == (not error), f"allocation {nth}"
        assert len(os.listdir("/sys/class/scale")) == attached, f"allocation {nth}"
        assert len(os.listdir("/sys/bus/iio/devices")) == attached, f"allocation {nth}"
        set_ldisc(port, N_TTY)
        return error, left

    count = 100000 - attach(100000)[1]
    turns = [nth for nth in range(1, count + 1)
             if nth <= first or nth % step == 0 or nth > count - last]
    refused = sum(bool(attach(nth)[0]) for nth in turns)
    print(f"{protocol}: failed {len(turns)} of {count} allocations; {refused} refused the scale")
    assert refused > len(turns) / 4

    scale = rig.attach(fake, "sics")
    assert (scale.path.name, scale.dev.name) == ("iio:device0", "scale0"), "a number has leaked"
    scale.wait("weight", "1.235 kg stable")


@pytest.mark.debug
def test_attaching_survives_failed_allocations(rig, driver, failing):
    """The driver's own come first and last, and those between are for sysfs files."""
    fail_attaching(rig, driver, failing, "auto", first=12, step=40, last=40)


@pytest.mark.long
@pytest.mark.debug
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("protocol, step", [("auto", 1), ("cscp", 40)])
def test_attaching_survives_each_failed_allocation(rig, driver, failing, protocol, step):
    """CSCP adds some hundred files that are all alike, and then its GPIO chip."""
    fail_attaching(rig, driver, failing, protocol, first=0, step=step, last=80)


@pytest.mark.debug
def test_using_a_scale_survives_each_failed_allocation(rig, failing):
    scale = rig.scale("kcp", load="1.235")
    scale.wait_state("online")
    table = ctypes.create_string_buffer(4096)

    def read_record():
        with contextlib.closing(scale.open()) as file:
            assert file.read(None).net_ug == 1_235_000_000

    def rechoose():
        scale.write("protocol", "auto")
        scale.write("protocol", "sics")

    for use in (read_record, lambda: scale.read("model"), lambda: scale.ioctl(uapi.IOC_GET_TARE),
                lambda: scale.ioctl(uapi.IOC_REPORT, buffer=ctypes.addressof(table), size=4096),
                rechoose):
        errors = set()
        for nth in itertools.count(1):
            error, left = failing(nth, use)
            errors.add(error)
            if left:
                break
        assert errors == {0, errno.ENOMEM}
    scale.wait("weight", "1.235 kg stable")
    assert (scale.path / "parameters/firmware_id").exists()


def suspend(level):
    """Suspend as far as a level of pm_test. Another process does it, so that this one is frozen."""
    Path("/sys/module/suspend/parameters/pm_test_delay").write_text("1")
    (POWER / "pm_test").write_text(level)
    try:
        subprocess.run(f"echo freeze >{POWER}/state", shell=True, stderr=subprocess.DEVNULL)
    finally:
        (POWER / "pm_test").write_text("none")


@pytest.mark.core
def test_freezing_restarts_readers_and_never_repeats_a_tare(rig):
    streaming = rig.scale("cscp", load="1.235")
    file = streaming.open()
    assert file.read().net_ug == 1_235_000_000

    fake = rig.fake({b"SI\r\n": b"S S      2.000 kg\r\n"})
    asked = rig.attach(fake, "sics", timeout_ms=30000)
    asked.wait_state("online")
    taring = rig.background(asked.ioctl, uapi.IOC_TARE)
    fake.expect(b"T\r\n")
    reading = rig.background(asked.open().read, None)

    done = int((POWER / "suspend_stats/success").read_text())
    suspend("freezer")
    assert int((POWER / "suspend_stats/success").read_text()) == done + 1

    with fails_with(errno.EINTR):
        taring.result(PATIENCE)
    fake.send(b"T S      2.000 kg\r\n")
    fake.stream(b"S S      0.000 kg\r\n")
    assert reading.result(PATIENCE).net_ug == 0
    assert fake.received.count(b"T\r\n") == 1
    streaming.sim.load("3.000")
    wait_for(lambda: file.read().net_ug == 3_000_000_000, "the stream to go on")


def suspend_devices():
    """Suspend and resume every device that came after the RTC, and so the scales and USB.

    The guest's 9p root would not survive its own turn, but an alarm that is due within two
    seconds turns the kernel back before that.
    """
    # In parallel, it would be chance which devices had been reached by then.
    (POWER / "pm_async").write_text("0")
    clock_boottime_alarm = 9
    libc = ctypes.CDLL(None)
    with contextlib.ExitStack() as alarms:
        for second in range(1, 120):
            alarm = libc.timerfd_create(clock_boottime_alarm, 0)
            alarms.callback(os.close, alarm)
            assert libc.timerfd_settime(alarm, 0, struct.pack("4q", 0, 0, second, 0), None) == 0
        assert list(Path("/sys/bus/platform/drivers/alarmtimer").glob("alarmtimer*"))
        suspend("devices")
    assert "alarmtimer" in (POWER / "suspend_stats/last_failed_dev").read_text()


# Under 6.12, QEMU's xHCI controller often stops answering when a USB device is resumed.
@pytest.mark.parametrize("port", [pytest.param("pty", marks=pytest.mark.kernels("6.1", "6.12")),
                                  pytest.param("usb", marks=pytest.mark.kernels("6.1"))])
def test_no_weight_from_before_a_suspend_is_given_after_it(rig, machine, port):
    if port == "usb":
        sim = rig.sim("kcp", port=machine.FTDI_PEER, load="1.000")
        scale = rig.attach(machine.plug(), "kcp", max_age_ms=60000)
    else:
        sim = rig.sim("kcp", load="1.000")
        scale = rig.attach(sim, "kcp", max_age_ms=60000)
    scale.wait("weight", "1.000 kg stable")
    sim.load("2.000")
    assert scale.read("weight") == "1.000 kg stable"

    suspend_devices()
    assert set(find_scales()) == {scale.port}
    scale.write("timeout_ms", 10000)
    assert scale.read("weight") == "2.000 kg stable"


def test_a_signal_ends_a_wait_and_no_command_is_repeated(rig):
    fake = rig.fake({b"SI\r\n": b"S S      2.000 kg\r\n"})
    scale = rig.attach(fake, "sics", timeout_ms=30000)
    scale.wait_state("online")
    rig.callback(signal.signal, signal.SIGUSR1, signal.signal(signal.SIGUSR1, lambda *_: None))
    signal.siginterrupt(signal.SIGUSR1, False)

    def interrupt():
        fake.expect(b"T\r\n")
        signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)

    rig.background(interrupt)
    with fails_with(errno.EINTR):
        scale.ioctl(uapi.IOC_TARE)
    fake.send(b"T S      2.000 kg\r\n")
    assert scale.read("weight") == "2.000 kg stable"
    assert fake.received.count(b"T\r\n") == 1
