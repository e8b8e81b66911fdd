#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Build the module and the tools, boot a kernel, and run a command or tests in it.

    run.py -k 6.12 -- 'modprobe serscale && modinfo serscale'
    run.py -k 6.1 --pytest -- test_smoke.py -k tare
    run.py -k debug --kunit
"""

import argparse
import fcntl
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterable

from guest import ARM64, HERE, PC, TOP, Guest, say
from results import Tally, from_kunit, from_pytest

KERNELS = ["6.1", "6.12", "debug"]
MORE_KERNELS = ["newest", "arm64"]  # of `make test-kernels`
BUILD = TOP / "build"
E2E = TOP / "tools/testing/e2e"
PYTEST = ["/usr/bin/python3", "-m", "pytest", "-p", "no:cacheprovider"]
PYTEST_ENV = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}


def parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("-k", "--kernel", choices=KERNELS + MORE_KERNELS, default="6.1")
    add("--pytest", action="store_true", help="the arguments select tests in tools/testing/e2e")
    add("--kunit", action="store_true", help="run the KUnit tests first (debug kernel only)")
    add("--cpus", type=int, help="default: 2 for the debug kernel, else 1")
    add("--icount", action="store_true", help="count instructions, and skip idle time")
    add("--timeout", type=float, default=900, metavar="SECONDS", help="default: 900")
    add("--out", type=Path, metavar="DIR", help="a directory that the guest writes as $VM_OUT")
    add("--program", type=Path, action="append", default=[], metavar="FILE",
        help="another program for the guest's PATH")
    add("--env", action="append", default=[], metavar="NAME=VALUE", help="for the command")
    add("--append", default="", metavar="TEXT", help="for the kernel's command line")
    add("--qemu", type=shlex.split, default=[], metavar="TEXT", help="more arguments for QEMU")
    add("--no-build", action="store_true", help="use the module and tools as last built")
    add("arguments", nargs="*", help="after --: one shell command, or a program and its arguments")
    options = parser.parse_args(argv)
    if options.kunit and options.kernel != "debug":
        parser.error("only the debug kernel has KUnit: add -k debug")
    if not (options.arguments or options.pytest or options.kunit):
        parser.error("give a command, --pytest or --kunit")
    return options


def cached(name: str) -> Path:
    return Path(subprocess.check_output([HERE / "kernels.sh", name], text=True).strip())


def tools_of(kernel: str) -> Path:
    return BUILD / "arm64" if kernel == "arm64" else BUILD


def build(kernel: str) -> None:
    say(f"building the tools, and the module for {kernel}")
    BUILD.mkdir(exist_ok=True)
    environment = {**os.environ, "MAKEFLAGS": ""}
    targets = [["-C", str(TOP), "tools", f"BUILD={tools_of(kernel)}"]]
    if kernel == "arm64":
        root = cached("arm64-root")
        environment.update(
            CC=f"{ARM64.tool('gcc')} --sysroot={root}", PKG_CONFIG_SYSROOT_DIR=str(root),
            PKG_CONFIG_LIBDIR=f"{root}/usr/lib/aarch64-linux-gnu/pkgconfig")
    else:
        targets.append(["-C", f"{E2E}/programs", f"O={BUILD}/programs"])
    for target in targets:
        subprocess.run(["flock", BUILD / "tools.lock", "make", "-s", "-j2", *target],
                       env=environment, check=True)
    subprocess.run([HERE / "module.sh", kernel], check=True)


def selected_files(kernel: str, arguments: list[str]) -> set[str]:
    """Collect on the host: it fails early, and leaves bytecode that the guest need not compile."""
    environment = {**os.environ, **PYTEST_ENV, "VM_KERNEL": kernel,
                   "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": ""}
    collect = subprocess.run([*PYTEST, "--collect-only", *arguments, "--verbosity=-2"], cwd=E2E,
                             text=True, env=environment, stdout=subprocess.PIPE,
                             stderr=subprocess.STDOUT)
    files = set(re.findall(r"^(\S+\.py): \d+$", collect.stdout, re.M))
    if collect.returncode != (0 if files else 5):
        print(collect.stdout, flush=True)
        raise subprocess.CalledProcessError(collect.returncode, "pytest --collect-only")
    return files


def snapshot(lock: Path, files: Iterable[Path], dest: Path) -> list[Path]:
    """Copy what a build made, while no other build is rewriting it."""
    lock.parent.mkdir(parents=True, exist_ok=True)
    with open(lock, "w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        return [Path(shutil.copy(file, dest)) for file in files if file.exists()]


def make_guest(options: argparse.Namespace, command: str, out: Path, scratch: Path) -> Guest:
    kernel = cached(options.kernel)
    if not options.no_build:
        build(options.kernel)
    built = tools_of(options.kernel)
    programs = [path for path in (*built.glob("scale*"), *built.glob("programs/*"))
                if path.is_file()]
    tools = snapshot(BUILD / "tools.lock", programs, scratch)
    board, root = (ARM64, cached("arm64-root")) if options.kernel == "arm64" else (PC, Path("/"))
    modules = snapshot(BUILD / f"module/{options.kernel}.lock",
                       (BUILD / "module" / options.kernel).rglob("*.ko"), scratch)
    # QEMU translates a library anew for each address that it is loaded at.
    append = options.append + " norandmaps" * options.pytest
    return Guest(
        name=options.kernel, vmlinuz=kernel / "vmlinuz", modules=kernel,
        release=(kernel / "release").read_text().strip(), command=command, kunit=options.kunit,
        board=board, root=root, our_modules=modules, programs=tools + options.program,
        environment={**PYTEST_ENV, **dict(pair.split("=", 1) for pair in options.env)},
        cpus=options.cpus or (2 if options.kernel == "debug" and not options.icount else 1),
        out=out, icount=options.icount, steady=True, timeout=options.timeout, append=append,
        qemu=options.qemu)


def run(options: argparse.Namespace) -> Tally:
    tally = Tally()
    arguments = options.arguments
    pytest = selected_files(options.kernel, arguments) if options.pytest else set()
    if pytest:
        # Importing the rest takes time, and libraries that the arm64 guest lacks.
        rest = [f"--ignore={file.name}" for file in E2E.glob("test_*.py")
                if file.name not in pytest]
        command = (f"cd {shlex.quote(str(E2E))} && exec "
                   + shlex.join([*PYTEST, "--junitxml=/run/vm/out/junit.xml", *rest, *arguments]))
    elif arguments and not options.pytest:
        command = arguments[0] if len(arguments) == 1 else shlex.join(arguments)
    elif options.kunit:
        command = "true"
    else:
        say(f"none of these tests is meant for {options.kernel} (--any-kernel overrides that)")
        return tally

    with tempfile.TemporaryDirectory(prefix="serscale-out-") as scratch:
        out = (options.out or Path(scratch) / "out").resolve()
        out.mkdir(parents=True, exist_ok=True)
        (out / "junit.xml").unlink(missing_ok=True)
        guest = make_guest(options, command, out, Path(scratch))
        say(f"booting {guest.release}")
        outcome = guest.run()
        if options.kunit:
            kunit = from_kunit(outcome.kunit_log)
            say(f"KUnit: {kunit.passed} cases ok, {len(kunit.failures)} not")
            tally.add(kunit)
        if pytest and outcome.status is not None:
            tally.add(from_pytest(out / "junit.xml", outcome.status))
        elif outcome.status:
            tally.failures.append(f"the command ended with status {outcome.status}")
    tally.failures += outcome.problems
    return tally


def main() -> int:
    # Unwinding stops QEMU and removes the scratch files.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    options = parse(sys.argv[1:])
    try:
        tally = run(options)
    except subprocess.CalledProcessError as error:
        sys.exit(f"run.py: {error}")
    if options.pytest or options.kunit:
        return tally.report()
    for failure in tally.failures:
        print("run.py:", failure, file=sys.stderr)
    return 1 if tally.failures else 0


if __name__ == "__main__":
    sys.exit(main())
