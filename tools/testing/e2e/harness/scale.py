# SPDX-License-Identifier: GPL-2.0
"""An attached scale, as user space sees it: sysfs, the IIO buffer and the char device."""

import contextlib
import ctypes
import fcntl
import os
import select
import struct
import termios
import tty
from pathlib import Path
from typing import Any, Callable, Mapping

from . import uapi
from .util import PATIENCE, wait_for

LDISC = 29
IIO = Path("/sys/bus/iio/devices")
# A limit that a healthy scale keeps, even if the guest is held up for a second or two
TIMEOUT_MS = 4000
# One for an answer that is not going to come
SHORT_MS = 300

# fcntl.ioctl() would hide what the driver wrote back when the call fails.
_libc = ctypes.CDLL(None, use_errno=True)
_libc.ioctl.argtypes = [ctypes.c_int, ctypes.c_ulong, ctypes.c_void_p]


def open_port(port: str, baud: int = 9600) -> int:
    """Open a tty and make it raw, as ldattach does."""
    fd = os.open(port, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
    tty.setraw(fd)
    settings = termios.tcgetattr(fd)
    settings[2] |= termios.CLOCAL | termios.CREAD
    settings[4] = settings[5] = getattr(termios, f"B{baud}")
    termios.tcsetattr(fd, termios.TCSANOW, settings)
    return fd


def set_ldisc(fd: int, number: int) -> None:
    fcntl.ioctl(fd, termios.TIOCSETD, struct.pack("i", number))


def find_scales() -> dict[str, Path]:
    """The IIO directory of every attached scale, by the path of its tty."""
    found = {}
    for name in os.listdir(IIO) if IIO.exists() else []:
        # A device may be coming or going.
        with contextlib.suppress(OSError):
            found["/dev/" + (IIO / name / "tty").read_text().strip()] = IIO / name
    return found


class File:
    """A descriptor that may be closed twice."""

    def __init__(self, path: Path, flags: int) -> None:
        self.fd = os.open(path, flags)

    def fileno(self) -> int:
        return self.fd

    def poll(self, events: int = select.POLLIN, timeout: float = 0) -> int:
        """The events that are ready, or 0 when time is up."""
        poll = select.poll()
        poll.register(self.fd, events)
        return dict(poll.poll(timeout * 1000)).get(self.fd, 0)

    def _read(self, size: int, timeout: float | None) -> bytes:
        if timeout is not None and not self.poll(select.POLLIN, timeout):
            raise AssertionError(f"no reading in {timeout} s")
        return os.read(self.fd, size)

    def close(self) -> None:
        fd, self.fd = self.fd, -1
        if fd >= 0:
            os.close(fd)


class CharDev(File):
    """An open /dev/scaleN."""

    def ioctl(self, number: int, argument: Any = None, **fields: object) -> Any:
        """Pass a structure (made of the fields, if none is given) or an address, and return it."""
        if argument is None:
            argument = uapi.IOCTLS[number](**fields)
        address = argument if isinstance(argument, int) else ctypes.addressof(argument)
        if _libc.ioctl(self.fd, number, address) < 0:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
        return argument

    def read(self, timeout: float | None = PATIENCE) -> Any:
        """The next record. With no timeout it blocks in read(), and not in poll()."""
        return uapi.Reading.from_buffer_copy(self._read(ctypes.sizeof(uapi.Reading), timeout))


class Buffer(File):
    """The enabled IIO buffer, with channels named as in scan_elements/: "count0", "timestamp"."""

    def __init__(self, scale: "Scale", channels: tuple[str, ...]) -> None:
        self._scale = scale
        for switch in scale.path.glob("scan_elements/*_en"):
            switch.write_text("0")
        for channel in channels:
            scale.write(f"scan_elements/in_{channel}_en", 1)
        self._channels = sorted(
            channels, key=lambda channel: int(scale.read(f"scan_elements/in_{channel}_index")))
        super().__init__(Path("/dev") / scale.path.name, os.O_RDONLY)
        scale.write("buffer/length", 1024)
        scale.write("buffer/enable", 1)

    def read(self, timeout: float | None = PATIENCE) -> dict[str, int]:
        layout = struct.Struct(f"{len(self._channels)}q")
        return dict(zip(self._channels, layout.unpack(self._read(layout.size, timeout))))

    def close(self) -> None:
        if self.fd >= 0 and self._scale.path.exists():
            self._scale.write("buffer/enable", 0)
        super().close()


class Scale:
    """The scale on a port. `peer` is the Sim or Fake at the other end, also named `sim`."""

    def __init__(self, port: str, cleanup: contextlib.ExitStack, peer: Any = None,
                 detach: Callable[[], None] | None = None, tty_fd: int = -1) -> None:
        self.port = os.path.realpath(port)
        self.peer = self.sim = peer
        self.tty_fd = tty_fd
        self._cleanup = cleanup
        self._detach = detach
        self.path = wait_for(lambda: find_scales().get(self.port), f"a scale on {port}")
        node = wait_for(lambda: next(self.path.glob("scale/scale*"), None), "the char device")
        self.dev = Path("/dev") / node.name
        wait_for(self.dev.exists, str(self.dev))

    def read(self, name: str) -> str:
        """One read() of a sysfs file, without its newline."""
        fd = os.open(f"{self.path}/{name}", os.O_RDONLY)
        try:
            return os.read(fd, 4096).decode().removesuffix("\n")
        finally:
            os.close(fd)

    def write(self, name: str, value: object) -> None:
        """One write(), as echo makes it. Bytes are written as they are."""
        fd = os.open(f"{self.path}/{name}", os.O_WRONLY)
        try:
            os.write(fd, value if isinstance(value, bytes) else f"{value}\n".encode())
        finally:
            os.close(fd)

    def configure(self, files: Mapping[str, object]) -> None:
        for name, value in files.items():
            self.write(name, value)

    def wait(self, name: str, value: str, timeout: float = PATIENCE) -> None:
        """Wait until a file reads as this value. Errors on the way are passed over."""
        seen: list[object] = []

        def matches() -> bool:
            try:
                seen.append(self.read(name))
            except OSError as error:
                seen.append(error)
            return seen[-1] == value

        try:
            wait_for(matches, f"{name} to be {value!r}", timeout)
        except AssertionError as error:
            raise AssertionError(f"{error}; last it was {seen[-1]!r}") from None

    def wait_state(self, state: str, timeout: float = PATIENCE) -> None:
        self.wait("state", state, timeout)

    def freeze(self) -> None:
        """Have scalesim answer nothing, and the driver notice that soon."""
        self.sim.fault("freeze")
        self.write("timeout_ms", SHORT_MS)

    def thaw(self) -> None:
        self.sim.fault("freeze", "off")
        self.write("timeout_ms", TIMEOUT_MS)

    def hold(self, weight: str) -> None:
        """Wait for this weight, and have reads give it from now on without asking the scale."""
        self.write("max_age_ms", 0)
        self.wait("weight", weight)
        self.write("max_age_ms", 60000)

    def open(self, flags: int = os.O_RDWR) -> CharDev:
        file = CharDev(self.dev, flags)
        self._cleanup.callback(file.close)
        return file

    def ioctl(self, number: int, argument: Any = None, **fields: object) -> Any:
        """One ioctl, on a file that is opened for it."""
        with contextlib.closing(CharDev(self.dev, os.O_RDWR)) as file:
            return file.ioctl(number, argument, **fields)

    def buffer(self, *channels: str) -> Buffer:
        buffer = Buffer(self, channels or ("count0", "count3", "timestamp"))
        self._cleanup.callback(buffer.close)
        return buffer

    def detach(self) -> None:
        detach, self._detach = self._detach, None
        if detach:
            detach()

    def wait_gone(self) -> None:
        wait_for(lambda: not self.path.exists() and not self.dev.exists(), "both devices to go")
