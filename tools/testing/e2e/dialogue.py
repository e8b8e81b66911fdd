# SPDX-License-Identifier: GPL-2.0
"""Plays the dialogues in *.dialogues through the driver and scalesim.

A dialogue starts with "[PROTOCOL...: NAME]", and has a step on each line:

    ! COMMAND               a command for scalesim
    ? KEY > VALUE           what a key of scalesim must be
    FILE < VALUE            write a sysfs file
    FILE > VALUE            what a sysfs file must be
    IOC_NAME FIELD=VALUE... > FIELD=VALUE...
                            an ioctl, and what it must give. IOC_REPORT gives "table", with | for
                            a tab and ; for a newline. IOC_EVENT waits for an event
    read() > FIELD=VALUE... the next record
    poll()                  start listening for records
    close()                 close the file that those use, and open another
    & STEP                  start a step in a thread; "signal" interrupts it, "join" awaits it
    sent NAME...            all that scalesim has received since the start or "! clear"

With ~ in place of >, a step is repeated until it holds. * in a value matches anything. A step that
ends with "fails ERRNO" must fail so. The scale starts at rest with a load of 1.5.
"""

import contextlib
import ctypes
import errno
import re
import select
import signal
import threading
import time
from concurrent.futures import Future
from pathlib import Path
from typing import Any, Iterator

from harness import PATIENCE, Rig, fails_with, uapi, wait_for

KILOGRAMS = {"default_unit": "kg"}
FORMATS: dict[str, dict[str, Any]] = {
    "toledo": KILOGRAMS | {"default_decimals": "3"},
    "ecr2": KILOGRAMS | {"default_decimals": "3"},
    "ecr0": {"default_decimals": "3"},
    "tscale-con1": KILOGRAMS,
    "tscale-ask": KILOGRAMS,
    "easy": {"capacity": "15 kg"},
}

FIELD = re.compile(r'([\w.]+)=(?:"([^"]*)"|(\S+))')
STEP = re.compile(r"(.*?)(?: ([<>~])(?: (?!fails )(.*?))?)?(?: fails (E[A-Z]+))?")


def load(name: str) -> dict[tuple[str, str], list[str]]:
    """The steps of each dialogue in a file, by protocol and name."""
    dialogues: dict[tuple[str, str], list[str]] = {}
    steps: list[str] = []
    for line in Path(__file__).with_name(name).read_text().splitlines():
        if line.startswith("["):
            protocols, _, title = line[1:-1].partition(": ")
            steps = []
            for protocol in protocols.split():
                assert (protocol, title) not in dialogues, line
                dialogues[protocol, title] = steps
        elif line.startswith(" "):
            steps[-1] += " " + line.strip()
        elif line and not line.startswith("#"):
            steps.append(line)
    return dialogues


def fits(value: str, pattern: str) -> bool:
    return re.fullmatch(".*".join(map(re.escape, pattern.split("*"))), value) is not None


class Player:
    """A scale that is online. `used` gathers the names of the interfaces that steps have used."""

    def __init__(self, rig: Rig, protocol: str) -> None:
        self.sim = rig.sim(protocol, load="1.5", settle_ms=0, rate=25)
        files: dict[str, Any] = {"max_age_ms": 0, **FORMATS.get(protocol, {})}
        self.scale = rig.attach(self.sim, protocol, **files)
        self.scale.wait("in_count0_raw", "680388555" if protocol == "tec" else "1500000000")
        wait_for(lambda: self.sim.get("rx_bytes") == self.scale.read("statistics/tx_bytes"),
                 "the scale to have all that was sent")
        self.sim.command("clear")
        self.used: set[str] = set()
        self._open()

    def _open(self) -> None:
        self.file = self.scale.open()
        self.file.poll(select.POLLPRI)

    def play(self, steps: list[str]) -> None:
        for step in steps:
            try:
                self.step(step)
            except (AssertionError, OSError) as error:
                raise AssertionError(f"{step}\n{error}\nsent: {self.sim.commands()}") from None

    def step(self, step: str) -> None:
        word, _, rest = step.partition(" ")
        if word == "!":
            self.sim.command(rest)
        elif word == "&":
            self._start(rest)
        elif word == "signal":
            self._interrupt()
        elif word == "sent":
            wait_for(lambda: self.received() == sorted(rest.split()), "just those", PATIENCE)
        elif word == "poll()":
            self.file.poll()
        elif word == "close()":
            self.used.add(word)
            self.file.close()
            self._open()
        else:
            match = STEP.fullmatch(step)
            assert match
            subject, sign, value, failure = match.groups("")
            with fails_with(getattr(errno, failure)) if failure else contextlib.nullcontext():
                self._act(subject, sign, value)

    def received(self) -> list[str]:
        return sorted(name for name, count in self.sim.commands().items() for _ in range(count))

    def _act(self, subject: str, sign: str, value: str) -> None:
        if subject == "join":
            self._outcome.result(PATIENCE)
        elif sign == "<":
            self.used |= {subject, f"{subject}={value}"}
            self.scale.write(subject, value)
        else:
            deadline = time.monotonic() + PATIENCE
            while wrong := list(self._differences(subject, sign, value)):
                assert sign == "~" and time.monotonic() < deadline, ", ".join(wrong)
                if subject not in ("read()", "IOC_EVENT"):
                    time.sleep(0.02)

    def _differences(self, subject: str, sign: str, wanted: str) -> Iterator[str]:
        word, _, rest = subject.partition(" ")
        self.used.add(word)
        if word != "read()" and not word.startswith("IOC_"):
            text = self.sim.get(rest) if word == "?" else self.scale.read(subject)
            if sign and not fits(text, wanted):
                yield f"it is {text!r}"
            return

        result, table = (self.file.read(PATIENCE), "") if word == "read()" else self._ioctl(subject)
        for name, quoted, bare in FIELD.findall(wanted):
            got = table if name == "table" else _member(result, name)
            if isinstance(got, int):
                right = got == self._number(bare)
            else:
                right = fits(got.decode() if isinstance(got, bytes) else str(got), quoted or bare)
            if not right:
                yield f"{name} is {got!r}"

    def _number(self, text: str) -> int:
        self.used.update(text.split("|"))
        return sum(int(part) if part.isdigit() else uapi.CONSTANTS[part]
                   for part in text.split("|"))

    def _ioctl(self, call: str) -> tuple[Any, str]:
        number = uapi.CONSTANTS[call.split()[0]]
        argument = uapi.IOCTLS[number]()
        for name, quoted, bare in FIELD.findall(call):
            if name.startswith("value."):
                argument.value[int(name[6:])] = uapi.decimal(bare)
            elif isinstance(getattr(argument, name), int):
                setattr(argument, name, self._number(bare))
            else:
                setattr(argument, name, quoted or bare)

        if number == uapi.IOC_EVENT:
            assert self.file.poll(select.POLLPRI, PATIENCE), "no event came"
        if number != uapi.IOC_REPORT:
            return self.file.ioctl(number, argument), ""

        buffer = ctypes.create_string_buffer(argument.size or 8192)
        argument.buffer, argument.size = ctypes.addressof(buffer), len(buffer)
        self.file.ioctl(number, argument)
        table = buffer.raw[:argument.length]
        return argument, table.decode().replace("\t", "|").replace("\n", ";")

    def _start(self, step: str) -> None:
        def run() -> None:
            try:
                self.step(step)
                self._outcome.set_result(None)
            except BaseException as error:
                self._outcome.set_exception(error)

        self._outcome: Future[None] = Future()
        self._thread = threading.Thread(target=run, daemon=True)
        self._thread.start()

    def _interrupt(self) -> None:
        before = signal.signal(signal.SIGUSR1, lambda *_: None)
        try:
            signal.pthread_kill(self._thread.ident or 0, signal.SIGUSR1)
            self._thread.join(PATIENCE)
        finally:
            signal.signal(signal.SIGUSR1, before)


def _member(value: Any, path: str) -> Any:
    for name in path.split("."):
        value = value[int(name)] if name.isdigit() else getattr(value, name)
    return value
