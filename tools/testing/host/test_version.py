# SPDX-License-Identifier: GPL-2.0
"""Everything that states a version states that of dkms.conf."""
import re
import subprocess
from pathlib import Path

TOP = Path(__file__).resolve().parents[3]
VERSION = re.search(r'^PACKAGE_VERSION="(.+)"$', (TOP / "dkms.conf").read_text(), re.M)[1]


def output(*argv):
    return subprocess.check_output(argv, text=True, cwd=TOP)


def test_every_installed_program(tmp_path):
    (TOP / "build").mkdir(exist_ok=True)
    output("flock", "build/tools.lock", "make", "install", f"DESTDIR={tmp_path}", "PREFIX=/usr")
    said = {path.name: output(path, "--version") for path in tmp_path.glob("usr/bin/*")}
    assert {"scalectl", "scalesim"} <= said.keys()
    assert said == {name: f"{name} {VERSION}\n" for name in said}


def test_every_module():
    output("tools/testing/vm/module.sh", "6.1")
    said = {path.name: output("flock", "build/module/6.1.lock", "/sbin/modinfo", "-Fversion", path)
            for path in TOP.glob("build/module/6.1/*.ko")}
    assert "serscale.ko" in said
    assert said == dict.fromkeys(said, f"{VERSION}\n")


def test_the_packages():
    first = (TOP / "debian/changelog").read_text().splitlines()[0]
    assert first.startswith(f"serscale ({VERSION}) ")
