# SPDX-License-Identifier: GPL-2.0
"""A mock USB serial adapter, which the kernel's real driver binds. See programs/usb-adapter.c."""

import os
import struct
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from .util import run, wait_for

HOST_CONTROLLER = Path("/sys/devices/platform/dummy_hcd.0")
SETUP = struct.Struct("<BBHH2x")


class Request(NamedTuple):
    """A control request, in USB's words, with the data that the host sent."""

    bmRequestType: int
    bRequest: int
    wValue: int
    wIndex: int
    data: bytes


class Adapter:
    """There is one socket, so one adapter at a time. `port` is its tty while it is plugged in."""

    DRIVERS = ("ch341", "cp210x", "pl2303", "ftdi_sio", "mos7840", "cdc_acm")

    def __init__(self, driver: str, wire: str) -> None:
        if not all(os.path.exists(f"/sys/module/{name}/drivers") for name in self.DRIVERS):
            run("modprobe", "-a", "dummy_hcd", "usb_f_fs", *self.DRIVERS)
        self.driver = driver
        self.port = ""
        self._log = tempfile.NamedTemporaryFile("r")
        self._partial = ""
        self._entries: dict[str, list[bytes]] = defaultdict(list)
        self._process = subprocess.Popen(["usb-adapter", driver, wire, self._log.name],
                                         stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)

    def command(self, line: str) -> None:
        """Have it "stall", "resume", or keep to "baud 2400"."""
        assert self._process.stdin and self._process.stdout
        self._process.stdin.write(line.encode() + b"\n")
        if self._process.stdout.read(3) != b"ok\n":
            raise RuntimeError(f"{line}: usb-adapter ended with status {self._process.wait()}")

    def plug(self) -> None:
        def find_tty() -> Path | None:
            interface = "usb*/*-1/*:1.0"
            return next((node for pattern in ("ttyUSB*/tty/*", "tty/*")
                         for node in HOST_CONTROLLER.glob(f"{interface}/{pattern}")), None)

        def opens() -> bool:
            try:
                os.close(os.open(self.port, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK))
            except OSError:
                return False
            return True

        self.command("plug")
        self.port = "/dev/" + wait_for(find_tty, f"{self.driver} to bind").name
        # The node comes a little before the driver is ready.
        wait_for(opens, f"{self.port} to open")

    def unplug(self) -> None:
        self.command("unplug")
        wait_for(lambda: not any(HOST_CONTROLLER.glob("usb*/*-1")), f"{self.port} to go")
        self.port = ""

    def requests(self) -> list[Request]:
        """The control requests that it has seen since the last call."""
        return [Request._make((*SETUP.unpack_from(entry), entry[SETUP.size:]))
                for entry in self._take("control")]

    def sent(self) -> bytes:
        """What it has put on the wire since the last call."""
        return b"".join(self._take("sent"))

    def _take(self, kind: str) -> list[bytes]:
        *lines, self._partial = (self._partial + self._log.read()).split("\n")
        for line in lines:
            name, _, data = line.partition(" ")
            self._entries[name].append(bytes.fromhex(data))
        return self._entries.pop(kind, [])

    def close(self) -> None:
        with self._log, self._process:
            try:
                if self.port:
                    self.unplug()
            finally:
                self._process.kill()
