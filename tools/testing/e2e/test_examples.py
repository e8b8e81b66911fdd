# SPDX-License-Identifier: GPL-2.0
"""The programs in examples/."""

from harness import TOP, run
from test_scalectl import fresh
from test_scalectl_iiod import URI, start_iiod

EXAMPLES = TOP / "examples"


def test_shell(rig):
    scale = fresh(rig, "kcp", load="1.250")
    assert run(EXAMPLES / "weigh.sh").stdout == "1.250 kg\n"
    scale.sim.command("motion on")
    done = run(EXAMPLES / "weigh.sh", check=False)
    assert (done.returncode, done.stdout) == (1, "")


def test_c(rig):
    """programs/Makefile builds it."""
    scale = fresh(rig, "kcp", load="1.235")
    cents = (1235 * 1299 + 500) // 1000
    assert run("sell", scale.dev, 1299).stdout == f"1.235000000 kg cost {cents / 100:.2f}\n"
    again = run("sell", scale.dev, 1299, check=False)
    assert (again.returncode, again.stdout) == (1, "")
    assert again.stderr == "sell: no sale: this load has been sold\n"


def test_python(rig):
    one, two = fresh(rig, "kcp", load="1.250"), fresh(rig, "kcp", load=20)
    lines = [f"{one.read('tty')}: 1.250 kg", f"{two.read('tty')}: no stable weight (overload)"]
    assert run(EXAMPLES / "weigh.py").stdout.splitlines() == lines
    start_iiod(rig)
    assert run(EXAMPLES / "weigh.py", URI).stdout.splitlines() == lines


def test_node(rig):
    fresh(rig, "kcp", load="1.250")
    assert run(EXAMPLES / "watch.js", "--count", 3).stdout == "1.250 kg\n"
