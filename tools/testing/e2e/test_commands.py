# SPDX-License-Identifier: GPL-2.0
"""Walks the tables of Documentation/commands/, with a dialogue for each row."""

import re
from typing import NamedTuple

import pytest

import dialogue
from harness import TOP, run, wait_for
from test_families import FAMILIES

CORE = {("cscp", "CAL"), ("kcp", "SENSL")}
LITERAL = re.compile(r"``(.+?)``")


class Row(NamedTuple):
    protocol: str
    command: str
    interface: str

    @property
    def has_home(self):
        return self.interface not in ("*undefined*", "*unused*")

    @property
    def is_sent(self):
        return self.has_home and not self.interface.startswith("*unasked*")


def read_tables():
    table = re.compile(r"^\.\. protocols: (.*)\n\n(=+ =+ )=+\n.*\n=.*\n((?:[^=].*\n)+)=", re.M)
    for page in sorted(TOP.glob("Documentation/commands/*.rst")):
        text = page.read_text()
        tables = table.findall(text)
        assert len(tables) == len(re.findall(r"^Command +Purpose", text, re.M)), page
        for protocols, border, body in tables:
            for cells in re.findall(r"^\S.*\n(?: .*\n)*", body, re.M):
                first = cells[:border.index(" ")]
                interface = " ".join(line[len(border):] for line in cells.splitlines()).strip()
                for protocol in protocols.split():
                    for command in LITERAL.findall(first) or [first.strip()]:
                        yield Row(protocol, command, interface)


ROWS = list(read_tables())
DIALOGUES = dialogue.load("commands.dialogues")
ALIASES = {"nci-ecr": "nci"}


@pytest.mark.parametrize("row", [
    pytest.param(row, id=f"{row.protocol}-{row.command}",
                 marks=[pytest.mark.core] if row[:2] in CORE else [])
    for row in ROWS if row.has_home])
def test_row(rig, row):
    player = dialogue.Player(rig, row.protocol)
    player.play(DIALOGUES[row.protocol, row.command])

    names = LITERAL.findall(row.interface)
    assert names and "IOC_RAW" not in player.used
    for name in names:
        pattern = re.escape(name).replace("N", r"\d") if "/" in name else re.escape(name)
        assert any(re.fullmatch(pattern, used) for used in player.used), f"{name} was not used"

    if row.is_sent:
        wait_for(lambda: row.command in player.sim.commands(), f"{row.command} to arrive")
    homes = {other.command for other in ROWS if other.protocol == row.protocol and other.is_sent}
    assert set(player.sim.commands()) <= homes


def test_rows_and_dialogues_match():
    assert len({row[:2] for row in ROWS}) == len(ROWS)
    assert {row[:2] for row in ROWS if row.has_home} == set(DIALOGUES)


def test_every_command_of_the_simulator_has_a_row(rig):
    missing = {}
    protocols = rig.scale("sics").read("protocol_available").split()
    for protocol in set(protocols) - {"auto", "custom", *FAMILIES}:
        answers = run("scalesim", "--protocol", protocol, input="get known_commands\nquit\n").stdout
        status, *known = answers.splitlines()[1].split()
        assert status == "ok" and (known or protocol == "st-gs")
        listed = {row.command for row in ROWS
                  if ALIASES.get(row.protocol, row.protocol) == protocol}
        if set(known) - listed:
            missing[protocol] = set(known) - listed
    assert len(protocols) >= 15 and not missing
