# SPDX-License-Identifier: GPL-2.0
"""What attaching does to a port, and what is left when the port or its holder goes."""

import errno
import fcntl
import os
import struct
import termios
from pathlib import Path

import pytest

from harness import LDISC, PATIENCE, as_user, fails_with, find_scales, open_port, run, wait_for

pytestmark = pytest.mark.kernels("6.1", "debug")

TIOCVHANGUP = 0x5437
FTDI_SET_LATENCY_TIMER = 0x09


def discipline(port):
    fd = os.open(port, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
    try:
        return struct.unpack("i", fcntl.ioctl(fd, termios.TIOCGETD, bytes(4)))[0]
    finally:
        os.close(fd)


def hang_up(rig, port):
    """The file that does it lingers, as ldattach's would."""
    fd = open_port(port)
    rig.callback(os.close, fd)
    fcntl.ioctl(fd, TIOCVHANGUP)


def test_an_ftdi_passes_replies_on_after_a_millisecond(rig):
    adapter = rig.adapter("ftdi_sio", rig.fake())

    def latencies():
        return [request.wValue for request in adapter.requests()
                if request.bRequest == FTDI_SET_LATENCY_TIMER]

    assert latencies() == [16]
    rig.attach(adapter.port)
    assert wait_for(latencies, "a new latency") == [1]


def test_killing_ldattach_stops_the_stream_on_a_uart(rig, machine):
    sim = rig.sim("sics", port=machine.PORT_PEER)
    scale = rig.attach(machine.PORT, "sics", ldattach=True)
    scale.open().read()
    wait_for(lambda: sim.get("streaming") == "on", "the stream")
    scale.detach()
    scale.wait_gone()
    wait_for(lambda: sim.get("streaming") == "off", "the stream to stop")


@pytest.mark.parametrize("first", ["user", "root"])
def test_a_port_is_ordinary_after_a_hang_up_though_ldattach_lingers(rig, machine, first):
    scale = rig.attach(machine.PORT, "sics", ldattach=True)
    rig.callback(os.chmod, machine.PORT, os.stat(machine.PORT).st_mode)
    os.chmod(machine.PORT, 0o666)
    hang_up(rig, machine.PORT)
    scale.wait_gone()

    if first == "user":
        assert as_user(lambda: discipline(machine.PORT)) == termios.N_TTY
    run("stty", "-F", machine.PORT)
    assert discipline(machine.PORT) == termios.N_TTY
    assert not find_scales()


def test_scales_come_and_go_while_a_file_that_was_hung_up_lingers(rig):
    adapter = rig.adapter("mos7840", rig.sim("sics", load="1.000"))
    hang_up(rig, adapter.port)
    for _ in range(2):
        scale = rig.attach(adapter.port, "sics", ldattach=True)
        scale.wait("weight", "1.000 kg stable")
        scale.detach()
        scale.wait_gone()


def test_no_scale_is_made_on_a_port_that_is_down(rig):
    """Settings that were saved under the discipline name it, and a hang-up brings that back."""
    adapter = rig.adapter("mos7840", rig.fake())
    rig.callback(os.close, open_port(adapter.port))
    run("stty", "-F", adapter.port, "line", LDISC)
    hang_up(rig, adapter.port)
    with fails_with(errno.EIO):
        discipline(adapter.port)
    assert discipline(adapter.port) == termios.N_TTY
    assert not find_scales()


def test_unbinding_a_pci_uart_under_a_reader(rig):
    """The kernel takes this port's device away before it hangs the port up."""
    serial = Path("/sys/bus/pci/drivers/serial")
    card = next(serial.glob("0000:*"))
    port = next(card.glob("**/tty/ttyS*")).name
    scale = rig.attach(f"/dev/{port}", "sics", ldattach=True)
    file = scale.open()
    reader = rig.background(file.read, timeout=None)

    (serial / "unbind").write_text(card.name)
    rig.callback((serial / "bind").write_text, card.name)
    with fails_with(errno.ENODEV):
        reader.result(PATIENCE)
    scale.wait_gone()
    scale.detach()
