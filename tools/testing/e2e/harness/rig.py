# SPDX-License-Identifier: GPL-2.0
"""Makes what a test needs, and undoes it in the reverse order."""

import contextlib
import errno
import os
import subprocess
import threading
from concurrent.futures import Future
from typing import Any, Callable, Sequence, TypeVar

from .adapter import Adapter
from .kernel import Driver, setting
from .peers import Fake, Replies, Sim
from .scale import LDISC, TIMEOUT_MS, Scale, find_scales, open_port, set_ldisc

N_TTY = 0

T = TypeVar("T")


class Rig(contextlib.ExitStack):
    def sim(self, protocol: str | None, **options: object) -> Sim:
        """Start scalesim."""
        return self.enter_context(contextlib.closing(Sim(protocol, **options)))

    def fake(self, replies: Replies | None = None) -> Fake:
        """Make a pty whose master the test plays."""
        return self.enter_context(contextlib.closing(Fake(replies)))

    def adapter(self, driver: str, peer: Sim | Fake) -> Adapter:
        """Plug in a USB adapter that this driver binds, wired to the peer."""
        adapter = self.enter_context(contextlib.closing(Adapter(driver, peer.port)))
        adapter.plug()
        return adapter

    def attach(self, peer: Sim | Fake | str, protocol: str | None = None,
               ldattach: bool | Sequence[str] = False, ldisc: int = LDISC,
               **files: object) -> Scale:
        """Attach to a peer or a port, then write any sysfs files and the protocol.

        ldattach is True, or its options, to use the real program in place of TIOCSETD.
        With a protocol, no probe is sent before it is written, and timeout_ms is TIMEOUT_MS.
        """
        if protocol:
            with setting(Driver.path / "parameters/probes", "none") as probes:
                scale = self._attach(peer, ldattach, ldisc)
            files = {"timeout_ms": TIMEOUT_MS, **files, "protocol": protocol,
                     "probes": probes.strip()}
        else:
            scale = self._attach(peer, ldattach, ldisc)
        scale.configure(files)
        return scale

    def _attach(self, peer: Sim | Fake | str, ldattach: bool | Sequence[str], ldisc: int) -> Scale:
        port = os.path.realpath(peer if isinstance(peer, str) else peer.port)
        fd, process = -1, None
        if ldattach:
            options = ["-s", "9600"] if ldattach is True else ldattach
            # --debug keeps it in the foreground.
            process = self.spawn("ldattach", "--debug", *options, ldisc, port)
        else:
            fd = open_port(port)

        def detach() -> None:
            if process:
                process.terminate()
                process.wait()
            # A pty keeps its discipline for as long as its master is open.
            if process and port.startswith("/dev/pts/") and port in find_scales():
                _release(os.open(port, os.O_RDWR | os.O_NOCTTY))
            if not process:
                _release(fd)

        try:
            if not process:
                set_ldisc(fd, ldisc)
            scale = Scale(port, self, peer, detach, fd)
        except BaseException:
            detach()
            raise
        self.callback(scale.detach)
        return scale

    def scale(self, protocol: str, **options: object) -> Scale:
        """Start scalesim with these options, attach to it, and name the protocol."""
        return self.attach(self.sim(protocol, **options), protocol)

    def find(self, port: str, **files: object) -> Scale:
        """Wait for a scale that something else attaches, and write any sysfs files."""
        scale = Scale(port, self)
        scale.configure(files)
        return scale

    def spawn(self, *argv: object, **options: Any) -> "subprocess.Popen[Any]":
        """Start a program that is killed after the test."""
        process = self.enter_context(subprocess.Popen([str(word) for word in argv], **options))
        self.callback(process.kill)
        return process

    def background(self, function: Callable[..., T], *args: Any, **kwargs: Any) -> "Future[T]":
        """Call a function in a thread. The future's result(timeout) has its value or exception."""
        future: Future[T] = Future()

        def call() -> None:
            try:
                future.set_result(function(*args, **kwargs))
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=call, daemon=True).start()
        return future


def _release(fd: int) -> None:
    try:
        set_ldisc(fd, N_TTY)
    except OSError as error:
        # After a hang-up there is nothing left to detach.
        if error.errno != errno.EIO:
            raise
    finally:
        os.close(fd)
