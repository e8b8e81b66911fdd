# SPDX-License-Identifier: GPL-2.0
"""The scale's end of the line: scalesim, or a fake that the test plays itself."""

import os
import select
import subprocess
import threading
import tty
from typing import Callable, Mapping

from .util import PATIENCE, wait_for

Replies = Mapping[bytes, bytes | Callable[[], bytes]]


class SimError(Exception):
    """scalesim refused a command."""


class Sim:
    """A running scalesim. Options are its own, with _ for -: settle_ms=0."""

    def __init__(self, protocol: str | None, **options: object) -> None:
        argv = ["scalesim"] + (["--protocol", protocol] if protocol else [])
        for name, value in options.items():
            argv += ["--" + name.replace("_", "-"), str(value)]
        self.process = subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._lock = threading.Lock()
        self.port = self._line()

    def _line(self) -> str:
        assert self.process.stdout
        line: bytes = self.process.stdout.readline()
        if not line:
            raise SimError(f"scalesim ended with status {self.process.wait()}")
        return line.decode(errors="replace").rstrip("\n")

    def command(self, line: str) -> str:
        """Run a control command, and return what follows its "ok"."""
        assert self.process.stdin
        with self._lock:
            os.write(self.process.stdin.fileno(), line.encode() + b"\n")
            answer = self._line()
        if not answer.startswith("ok"):
            raise SimError(f"{line}: {answer}")
        return answer[3:]

    def load(self, value: object, now: bool = True) -> None:
        """Change the load: at once, or through a time of motion."""
        self.command(f"load {value}{' now' if now else ''}")

    def get(self, key: str) -> str:
        return self.command(f"get {key}")

    def set(self, key: str, value: object) -> None:
        self.command(f"set {key} {value}")

    def fault(self, name: str, value: object = "on") -> None:
        self.command(f"fault {name} {value}")

    def send(self, data: bytes) -> None:
        self.command("send " + "".join(f"\\x{byte:02x}" for byte in data))

    def commands(self) -> dict[str, int]:
        """How often the scale has understood each command."""
        pairs = (word.rpartition(":") for word in self.get("commands").split())
        return {name: int(count) for name, _, count in pairs}

    def close(self) -> None:
        """Stop the simulator, which hangs its pty up."""
        with self.process:
            self.process.kill()


class Fake:
    """The master of a pty. It keeps what it receives, and answers the requests in `replies`."""

    def __init__(self, replies: Replies | None = None) -> None:
        self.replies = dict(replies or {})
        self.received = b""
        self._expected = 0
        self._repeat: tuple[bytes, float] = (b"", 0)
        self.master, self._slave = os.openpty()
        tty.setraw(self._slave)
        self.port = os.ttyname(self._slave)
        self._closing = threading.Event()
        self._stop, self._stopper = os.pipe()
        self._threads: list[threading.Thread] = []
        self._start(self._serve)

    def _start(self, target: Callable[[], None]) -> None:
        self._threads.append(threading.Thread(target=target, daemon=True))
        self._threads[-1].start()

    def _serve(self) -> None:
        pending = b""
        poll = select.poll()
        poll.register(self.master, select.POLLIN)
        poll.register(self._stop, select.POLLIN)
        while self._stop not in dict(poll.poll()):
            data = os.read(self.master, 4096)
            self.received += data
            pending += data
            while found := [(pending.find(request), -len(request), request, reply)
                            for request, reply in list(self.replies.items()) if request in pending]:
                start, _, request, reply = min(found)
                pending = pending[start + len(request):]
                self.send(reply() if callable(reply) else reply)

    def send(self, data: bytes) -> None:
        while data:
            data = data[os.write(self.master, data):]

    def stream(self, frame: bytes, period: float = 0.05) -> None:
        """Send this over and over, in place of any earlier frame. b"" stops it."""
        def repeat() -> None:
            while not self._closing.wait(self._repeat[1]):
                self.send(self._repeat[0])

        self._repeat = frame, period
        if len(self._threads) == 1:
            self._start(repeat)

    def expect(self, request: bytes, timeout: float = PATIENCE) -> None:
        """Wait for these bytes to come, after those that the last call matched."""
        try:
            wait_for(lambda: request in self.received[self._expected:], repr(request), timeout)
        except AssertionError as error:
            raise AssertionError(f"{error}; got {self.received[self._expected:]!r}") from None
        self._expected = self.received.index(request, self._expected) + len(request)

    def close(self) -> None:
        """Hang up."""
        if self._closing.is_set():
            return
        self._closing.set()
        os.close(self._stopper)
        for thread in self._threads:
            thread.join(5)
        for fd in self.master, self._slave, self._stop:
            os.close(fd)
