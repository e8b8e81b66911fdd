# SPDX-License-Identifier: GPL-2.0
"""Waiting, running programs, and being somebody else."""

import contextlib
import errno
import os
import pickle
import signal
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Iterator, Sequence, TypeVar

TOP = Path(__file__).resolve().parents[4]
NOBODY = 65534
# How long to wait for what is sure to come, in seconds. Only a failing test waits so long.
PATIENCE = 30

T = TypeVar("T")


def wait_for(condition: Callable[[], T | None], what: str = "", timeout: float = PATIENCE) -> T:
    """Return the first true result of the condition, or fail when time is up."""
    deadline = time.monotonic() + timeout
    while True:
        expired = time.monotonic() > deadline
        if result := condition():
            return result
        if expired:
            raise AssertionError(f"waited {timeout} s for {what or condition}")
        time.sleep(0.02)


@contextlib.contextmanager
def fails_with(*numbers: int) -> Iterator[None]:
    """The block must raise OSError with one of these errno values."""
    wanted = " or ".join(errno.errorcode[number] for number in numbers)
    try:
        yield
    except OSError as error:
        if error.errno not in numbers:
            raise AssertionError(f"wanted {wanted}, got {error}") from error
    else:
        raise AssertionError(f"wanted {wanted}, but it succeeded")


def run(*argv: object, check: bool = True, timeout: float = 60,
        **options: Any) -> "subprocess.CompletedProcess[str]":
    """Run a program and capture its text. Unless check is false, it must succeed."""
    done = subprocess.run([str(word) for word in argv], capture_output=True, text=True,
                          timeout=timeout, **options)
    if check and done.returncode:
        raise AssertionError(f"{done.args} ended with {done.returncode}:\n"
                             f"{done.stdout}{done.stderr}")
    return done


def as_user(function: Callable[[], T], uid: int = NOBODY, groups: Sequence[int] = ()) -> T:
    """Call a function in a child with no capabilities. Its result or exception comes back."""
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            try:
                os.setgroups(groups)
                os.setgid(uid)
                os.setuid(uid)
                answer = pickle.dumps((function(), None))
            except Exception as error:
                answer = pickle.dumps((None, error))
            with open(writer, "wb") as to_parent:
                to_parent.write(answer)
        finally:
            os._exit(0)
    os.close(writer)
    try:
        with open(reader, "rb") as from_child:
            result: T
            result, failure = pickle.load(from_child)
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
    if failure:
        raise failure
    return result
