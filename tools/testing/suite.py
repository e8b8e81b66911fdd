#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""What `make test` runs: the guests one after another, and the host's checks beside them."""

import argparse
import os
import shlex
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Sequence

sys.path.insert(0, str(Path(__file__).resolve().parent / "vm"))

import run as vm  # noqa: E402
from guest import HERE, TOP, say  # noqa: E402
from results import Tally, from_pytest  # noqa: E402

TESTING = TOP / "tools/testing"
LOGS = TOP / "build/logs"
GUEST_LIMIT_S = 2400
LONG_GUEST_LIMIT_S = 6 * 3600
# Tests that have a make target of their own, so that the main run stays short
PARTS = {
    "ports": ["test_adapters.py", "test_hid.py", "test_network.py", "test_ports.py"],
    "bridges": [file.name for file in sorted(vm.E2E.glob("test_bridge_*.py"))],
}


def on_host(name: str, *command: str | Path) -> int:
    """Run a check at low priority, since the guest has deadlines. Only a failure is shown."""
    log = LOGS / f"{name.replace(' ', '-')}.log"
    start = time.monotonic()
    with open(log, "w") as output:
        status = subprocess.run(["nice", "-n", "19", "timeout", "3600", *command], cwd=TOP,
                                stdin=subprocess.DEVNULL, stdout=output, stderr=output).returncode
    if status:
        print("", *log.read_text(errors="replace").splitlines()[-80:], sep="\n", flush=True)
    say(f"{name}: {f'FAILED, see {log}' if status else 'ok'} ({time.monotonic() - start:.0f} s)")
    return status


def host_checks() -> Tally:
    tally = Tally()
    # First what the later guests would otherwise wait for.
    for kernel in vm.KERNELS[1:]:
        tally.record(f"build for {kernel}",
                     not on_host(f"build for {kernel}", HERE / "module.sh", kernel))
    for arch in "arm64", "arm":
        tally.record(f"build for {arch}",
                     not on_host(f"build for {arch}", TESTING / "cross.sh", arch))
    for linter in subprocess.check_output([TESTING / "lint.sh", "--list"], text=True).split():
        tally.record(linter, not on_host(linter, TESTING / "lint.sh", linter))

    junit = LOGS / "host.xml"
    junit.unlink(missing_ok=True)
    status = on_host("host tests", *vm.PYTEST, f"--junitxml={junit}", TESTING / "host")
    tally.add(from_pytest(junit, status), "host: ")
    tally.record("simulation", not on_host("simulation", "make", "simulate"))
    tally.record("fuzzers", not on_host("fuzzers", "make", "-C", TESTING / "fuzz", "short"))
    return tally


def in_guests(kernels: list[str], tests: list[str], long: bool, skip: Sequence[str] = ()) -> Tally:
    tally = Tally()
    for kernel in kernels:
        kunit = kernel == "debug" and not tests and not long
        options = vm.parse(["--kernel", kernel, "--pytest", *["--kunit"] * kunit,
                            f"--timeout={LONG_GUEST_LIMIT_S if long else GUEST_LIMIT_S}",
                            "--", *["--long"] * long, *tests,
                            *(f"--ignore={name}" for name in skip)])
        try:
            tally.add(vm.run(options), f"{kernel}: ")
        except subprocess.CalledProcessError as error:
            tally.failures.append(f"{kernel}: {error}")
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kernels", default="", help="only these guests, and no host checks")
    parser.add_argument("--tests", default="", help="only this pytest selection")
    parser.add_argument("--part", choices=PARTS, help="only that part, which is otherwise left out")
    parser.add_argument("--long", action="store_true", help="only the tests marked long")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    os.environ.update(MAKEFLAGS="", **vm.PYTEST_ENV)
    start = time.monotonic()

    tests = PARTS.get(options.part, []) + shlex.split(options.tests)
    if options.kernels or tests or options.long:
        return in_guests(options.kernels.split() or vm.KERNELS, tests, options.long).report()

    LOGS.mkdir(parents=True, exist_ok=True)
    try:
        for kernel in *vm.KERNELS, "arm64", "arm":
            subprocess.run([HERE / "kernels.sh", kernel], stdout=subprocess.DEVNULL, check=True)
        vm.build(vm.KERNELS[0])
    except subprocess.CalledProcessError as error:
        return Tally(failures=[str(error)]).report()
    with ThreadPoolExecutor() as pool:
        host = pool.submit(host_checks)
        tally = in_guests(vm.KERNELS, [], False, sum(PARTS.values(), []))
        tally.add(host.result())
    say(f"took {time.monotonic() - start:.0f} s")
    return tally.report()


if __name__ == "__main__":
    sys.exit(main())
