# SPDX-License-Identifier: GPL-2.0
"""The emulated serial hardware, which the runner lets a guest change."""

import itertools
import json
import os
from pathlib import Path
from typing import Any

from .kernel import KERNEL
from .util import run, wait_for

HOST = Path("/run/vm/host")
USB = Path("/sys/bus/usb/devices")


class Machine:
    PORT = "/dev/ttyAMA0" if KERNEL == "arm64" else "/dev/ttyS1"  # a pl011 or a 16550, wired to
    PORT_PEER = "/dev/ttyS2"  # this 16550
    FTDI_PEER = "/dev/ttyS3"  # wired to the FTDI adapter

    _ids = itertools.count()

    def __init__(self) -> None:
        self._plugged: dict[str, tuple[str, Path]] = {}

    def qmp(self, command: str, **arguments: object) -> Any:
        """Run a command of QEMU's monitor."""
        (HOST / "request.new").write_text(json.dumps({"execute": command, "arguments": arguments}))
        (HOST / "request.new").rename(HOST / "request")
        wait_for((HOST / "reply").exists, f"QEMU to answer {command}")
        reply = json.loads((HOST / "reply").read_text())
        (HOST / "reply").unlink()
        if "error" in reply:
            raise RuntimeError(f"{command}: {reply['error']['desc']}")
        return reply["return"]

    def send_break(self, port: str = PORT) -> None:
        """Make a port receive a break. QEMU's cable does not carry one from the other end."""
        self.qmp("chardev-send-break", id="ttyS1" if port == self.PORT else os.path.basename(port))

    def plug(self, serial: str = "SCALE001", usb_port: int = 1, wired: bool = True) -> str:
        """Plug an FTDI adapter into port 1 to 4 and return its tty. Only one can be wired."""
        drivers = "pci/drivers/xhci_hcd", "usb-serial/drivers/ftdi_sio"
        if not all(os.path.exists(f"/sys/bus/{driver}") for driver in drivers):
            run("modprobe", "-a", "xhci_pci", "ftdi_sio")
        name = f"adapter{os.getpid()}-{next(self._ids)}"
        if not wired:
            self.qmp("chardev-add", id=name, backend={"type": "null", "data": {}})

        def add() -> bool:
            try:
                self.qmp("device_add", driver="usb-serial", id=name, bus="xhci.0",
                         port=str(usb_port), serial=serial, chardev="ftdi" if wired else name,
                         **{"always-plugged": True})
            except RuntimeError as error:
                # QEMU frees an unplugged adapter, and with it the cable, some time later.
                if "is in use" not in str(error):
                    raise
                return False
            return True

        wait_for(add, "QEMU to let go of the last adapter")
        node = wait_for(lambda: next(USB.glob(f"*-{usb_port}:1.0/ttyUSB*/tty/*"), None),
                        "the adapter's tty")
        tty = f"/dev/{node.name}"
        self._plugged[tty] = name, node
        wait_for(lambda: os.path.exists(tty), tty)
        return tty

    def unplug(self, tty: str) -> None:
        name, node = self._plugged.pop(tty)
        self.qmp("device_del", id=name)
        wait_for(lambda: not node.parents[2].exists(), f"{tty} to go")

    def unplug_all(self) -> None:
        for tty in list(self._plugged):
            self.unplug(tty)
