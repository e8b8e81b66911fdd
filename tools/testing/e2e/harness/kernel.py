# SPDX-License-Identifier: GPL-2.0
"""The guest's kernel: the module and the log."""

import contextlib
import os
import re
from pathlib import Path
from typing import Iterator

from .util import TOP, run, wait_for

KERNEL = os.environ.get("VM_KERNEL", "6.1")
TROUBLE = re.compile("|".join((TOP / "tools/testing/vm/trouble.txt").read_text().splitlines()))


@contextlib.contextmanager
def setting(file: Path, value: str) -> Iterator[str]:
    """Give a file of the kernel's another value for a while. Yields the one that it had."""
    before = file.read_text()
    file.write_text(value)
    try:
        yield before
    finally:
        file.write_text(before)


class Driver:
    """Stays loaded from test to test, unless a test changes its parameters."""

    path = Path("/sys/module/serscale")

    def __init__(self) -> None:
        self._defaults: dict[str, str] = {}
        if self.loaded:
            self._defaults = self.parameters()

    @property
    def loaded(self) -> bool:
        return self.path.exists()

    def parameters(self) -> dict[str, str]:
        return {file.name: file.read_text().strip() for file in self.path.glob("parameters/*")}

    def load(self, **parameters: object) -> None:
        """Load the module afresh."""
        self.unload()
        run("modprobe", "serscale", *(f"{name}={value}" for name, value in parameters.items()))
        if not parameters:
            self._defaults = self.parameters()

    def unload(self) -> None:
        if self.loaded:
            self._wait_until_unused()
            run("rmmod", "serscale")

    def restore(self) -> None:
        if self.loaded:
            self._wait_until_unused()
            if self.parameters() != self._defaults:
                self.unload()

    def _wait_until_unused(self) -> None:
        wait_for(lambda: (self.path / "refcnt").read_text() == "0\n", "the module to be unused")


class KernelLog:
    """The messages since this was made."""

    def __init__(self) -> None:
        self._fd = os.open("/dev/kmsg", os.O_RDONLY | os.O_NONBLOCK)
        os.lseek(self._fd, 0, os.SEEK_END)
        self._text = ""

    def text(self) -> str:
        while True:
            try:
                record = os.read(self._fd, 8192).decode(errors="replace")
            except BlockingIOError:
                return self._text
            self._text += record.partition(";")[2].partition("\n")[0] + "\n"

    def has_trouble(self) -> bool:
        return TROUBLE.search(self.text()) is not None

    def close(self) -> None:
        os.close(self._fd)
