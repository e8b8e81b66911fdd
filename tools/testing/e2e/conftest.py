# SPDX-License-Identifier: GPL-2.0
"""Fixtures and markers of the end-to-end tests. Documentation/testing.rst describes them."""

import os
import signal
import threading
from typing import Iterator

import pytest

from harness import KERNEL, Driver, KernelLog, Machine, Rig

MARKERS = [
    "core: run in every x86-64 kernel (an unmarked test runs only in 6.1)",
    "debug: run only in the debug kernel",
    "kernels(*names): run only in these kernels",
    "long: run only with --long",
    "timeout(seconds): the test's time limit, in place of 300 s",
]


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--long", action="store_true", help="run the tests marked long, and no others")
    parser.addoption("--any-kernel", action="store_true", help="ignore the kernel markers")


def pytest_configure(config: pytest.Config) -> None:
    for marker in MARKERS:
        config.addinivalue_line("markers", marker)
    if not config.option.collectonly and not os.path.exists("/run/vm/settings"):
        raise pytest.UsageError("these tests load a kernel module, so they only run in a guest: "
                                "use make test T=...")


def meant_for(item: pytest.Item) -> tuple[str, ...]:
    for marker in item.iter_markers():
        if marker.name == "kernels":
            return marker.args
        if marker.name == "debug":
            return ("debug",)
        if marker.name == "core":
            return ("6.1", "6.12", "newest", "debug")
    return ("6.1",)


def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    def wanted(item: pytest.Item) -> bool:
        if (item.get_closest_marker("long") is not None) != config.option.long:
            return False
        return bool(config.option.any_kernel) or KERNEL in meant_for(item)

    config.hook.pytest_deselected(items=[item for item in items if not wanted(item)])
    items[:] = filter(wanted, items)


@pytest.fixture(autouse=True)
def kernel_log() -> Iterator[KernelLog]:
    """What the kernel logs during the test. A report there fails the test that caused it."""
    log = KernelLog()
    yield log
    trouble = log.has_trouble()
    text = log.text()
    log.close()
    print(text, end="")
    if trouble:
        pytest.fail(f"the kernel reported a fault:\n{text}", pytrace=False)


@pytest.fixture(autouse=True)
def time_limit(request: pytest.FixtureRequest) -> Iterator[None]:
    """Interrupt a test that hangs, with a signal that leaves SIGALRM to the tests."""
    marker = request.node.get_closest_marker("timeout")
    seconds = marker.args[0] if marker else 300
    signal.signal(signal.SIGRTMIN, lambda *_: pytest.fail(f"still running after {seconds} s"))
    timer = threading.Timer(seconds, signal.pthread_kill, [threading.get_ident(), signal.SIGRTMIN])
    timer.start()
    yield
    timer.cancel()


@pytest.fixture
def driver() -> Iterator[Driver]:
    """The module, loaded with its default parameters."""
    module = Driver()
    if not module.loaded:
        module.load()
    yield module
    module.restore()


@pytest.fixture
def machine() -> Iterator[Machine]:
    """The emulated serial hardware."""
    hardware = Machine()
    yield hardware
    hardware.unplug_all()


@pytest.fixture
def rig(driver: Driver) -> Iterator[Rig]:
    """Makes scales, and takes them away after the test."""
    with Rig() as made:
        yield made
