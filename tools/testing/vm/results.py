# SPDX-License-Identifier: GPL-2.0
"""Count the results of checks, of pytest and of KUnit."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree


@dataclass
class Tally:
    passed: int = 0
    skipped: int = 0
    failures: list[str] = field(default_factory=list)

    def record(self, name: str, ok: bool) -> None:
        if ok:
            self.passed += 1
        else:
            self.failures.append(name)

    def add(self, other: "Tally", prefix: str = "") -> None:
        self.passed += other.passed
        self.skipped += other.skipped
        self.failures += [prefix + name for name in other.failures]

    def report(self) -> int:
        """Print the summary, and return the exit status. Running nothing is no success."""
        for name in self.failures:
            print("FAILED", name)
        if self.skipped:
            print(self.skipped, "skipped")
        print(f"{self.passed} passed, {len(self.failures)} failed", flush=True)
        return 1 if self.failures or not self.passed else 0


def from_pytest(junit: Path, status: int | None) -> Tally:
    tally = Tally()
    if not junit.exists():
        return Tally(failures=["pytest left no results"])
    for case in ElementTree.parse(junit).iter("testcase"):
        failed = case.find("failure") is not None or case.find("error") is not None
        if case.find("skipped") is not None and not failed:
            tally.skipped += 1
        else:
            tally.record(f"{case.get('classname')}::{case.get('name')}", not failed)
    if status != 0 and not tally.failures:
        tally.failures.append(f"the run of pytest ended with status {status}")
    return tally


def from_kunit(log: str) -> Tally:
    """Count the cases in a kernel log, and print what KUnit said of those that failed."""
    tally = Tally()
    said: list[str] = []
    suite = ""
    unfinished = 0
    for line in re.sub(r"^\[[ \d.]+\] ", "", log, flags=re.M).splitlines():
        said.append(line)
        if match := re.fullmatch(r"1\.\.(\d+)", line):
            unfinished += int(match[1])
        elif match := re.fullmatch(r" {4}# Subtest: (.*)", line):
            suite, said = match[1], []
        elif match := re.fullmatch(r" {4}(not )?ok \d+ (.*)", line):
            if "# SKIP" in line:
                tally.skipped += 1
            else:
                tally.record(f"KUnit {suite}: {match[2]}", not match[1])
            if match[1]:
                print(*(text for text in said if not text.lstrip().startswith("ok ")), sep="\n")
            said = []
        elif match := re.fullmatch(r"(not )?ok \d+ (.*)", line):
            unfinished -= 1
            if match[1] and not any(name.startswith(f"KUnit {suite}:") for name in tally.failures):
                tally.failures.append(f"KUnit {match[2]}")
    if unfinished or not (tally.passed or tally.failures):
        tally.failures.append("KUnit did not run every suite")
    return tally
