# SPDX-License-Identifier: GPL-2.0
"""The shortest way through each interface, and an example of each part of the harness."""

import errno
import os

import pytest

from harness import PATIENCE, SHORT_MS, TIMEOUT_MS, as_user, fails_with, run, uapi, wait_for

pytestmark = pytest.mark.kernels("6.1", "6.12", "newest", "debug", "arm64")


def test_modprobe_ldattach_and_cat(rig, driver):
    driver.load()
    scale = rig.attach(rig.sim("kcp", load="1.235"), ldattach=True, timeout_ms=TIMEOUT_MS)
    scale.wait_state("online")
    assert run("cat", scale.path / "weight").stdout == "1.235 kg stable\n"
    scale.detach()
    scale.wait_gone()
    driver.unload()
    assert not driver.loaded


def test_the_main_job_on_an_on_board_port(rig, driver, machine):
    sim = rig.sim("kcp", port=machine.PORT_PEER, load="0.250")
    driver.load()
    scale = rig.attach(machine.PORT, ldattach=True, timeout_ms=TIMEOUT_MS)
    scale.wait_state("online")
    assert scale.read("protocol") == "kcp"
    assert run("cat", scale.path / "weight").stdout == "0.250 kg stable\n"
    run("scalectl", "tare")
    assert sim.commands()["T"] == 1
    sim.load("0.100")
    scale.wait("weight", "-0.150 kg stable")
    scale.detach()
    scale.wait_gone()
    driver.unload()
    assert not driver.loaded


def test_tare(rig):
    scale = rig.scale("kcp", load="0.250")
    assert str(scale.ioctl(uapi.IOC_TARE).tare) == "0.250 kg"
    assert scale.sim.commands()["T"] == 1
    scale.sim.load("1.000")
    wait_for(lambda: scale.read("in_count0_raw") == "750000000", "the net weight")


def test_records_and_buffer(rig):
    scale = rig.scale("sics", load="-0.250")
    record = scale.open(os.O_RDONLY).read()
    assert (str(record.net), record.unit) == ("-0.250", b"kg")
    assert "stable" in uapi.flag_names(record.flags)
    assert scale.buffer("count0").read() == {"count0": -250_000_000}


def test_fake_scale(rig):
    fake = rig.fake()
    scale = rig.attach(fake, "st-gs", timeout_ms=SHORT_MS)
    with fails_with(errno.ETIMEDOUT):
        scale.read("weight")
    fake.stream(b"ST,GS,+  1.500kg\r\n")
    scale.wait("weight", "1.500 kg stable")


def test_ordinary_user_reads_but_cannot_configure(rig):
    scale = rig.scale("kcp", load="2.000")
    assert as_user(lambda: scale.read("weight")) == "2.000 kg stable"
    with fails_with(errno.EACCES):
        as_user(lambda: scale.write("protocol", "auto"))


def test_on_board_port_counts_a_break(rig, machine):
    rig.sim("kcp", port=machine.PORT_PEER, load="3.000")
    scale = rig.attach(machine.PORT, "kcp", ldattach=True)
    scale.wait("weight", "3.000 kg stable")
    assert scale.read("statistics/line_errors") == "0"
    machine.send_break()
    scale.wait("statistics/line_errors", "1")


def test_unplugging_an_adapter_wakes_its_reader(rig, machine):
    rig.sim("kcp", port=machine.FTDI_PEER, load="4.000")
    tty = machine.plug()
    scale = rig.attach(tty, "kcp", ldattach=True)
    file = scale.open()
    assert file.read().net_ug == 4_000_000_000

    def read_for_ever():
        while True:
            file.read(timeout=None)

    reader = rig.background(read_for_ever)
    machine.unplug(tty)
    with fails_with(errno.ENODEV):
        reader.result(PATIENCE)
    scale.wait_gone()
