# SPDX-License-Identifier: GPL-2.0
"""Documentation/ABI and the table of protocols say what the driver has, no more and no less."""

import os
import re

import pytest

from harness import TOP, uapi
from test_families import FAMILIES, FAMILY_ALIASES
from test_protocols import ALIASES, PROTOCOLS

# The kernel's own ABI documents these, and each scale's settings have their own tests.
NOT_OURS = re.compile(r"(name|dev|uevent|current_timestamp_clock)$|"
                      r"(power|buffer0?|scan_elements|scale|parameters|io|gpio\w*)/")


@pytest.mark.kernels("6.1", "6.12")
def test_every_sysfs_file_has_an_entry_and_every_entry_a_file(rig):
    top = rig.attach(rig.fake(), "kcp").path.resolve()
    files = {os.path.relpath(f"{directory}/{name}", top)
             for directory, _, names in os.walk(top) for name in names}
    files = {name for name in files if not NOT_OURS.match(name)}

    text = "".join(path.read_text() for path in (TOP / "Documentation/ABI").glob("*/*"))
    entries = {entry.replace("Y", r"\d") for entry in
               re.findall(r"^What:\s+/sys/bus/iio/devices/iio:deviceX/(\S+)", text, re.M)
               if not NOT_OURS.match(entry)}

    assert "weight" in files
    assert {name for name in files if not any(re.fullmatch(e, name) for e in entries)} == set()
    assert {e for e in entries if not any(re.fullmatch(e, name) for name in files)} == set()


def table(heading):
    """The first table under a heading of protocols.rst: each protocol's cells, as sets of words."""
    section = (TOP / "Documentation/protocols.rst").read_text().partition(f"\n{heading}\n")[2]
    rule, titles, rows = re.search(r"^(=+ [= ]+)\n(.*?)\n\1\n(.*?)\n\1$", section,
                                   re.M | re.S).groups()
    starts = [column.start() for column in re.finditer("=+", rule)] + [None]

    def cells(row):
        return [row[start:end].strip(" `") for start, end in zip(starts, starts[1:])]

    return {cells(row)[0]: {title: set(re.findall(r"[\w-]+", cell))
                            for title, cell in zip(cells(titles), cells(row))}
            for row in rows.splitlines()}


def test_the_tables_of_protocols(rig):
    scale = rig.attach(rig.fake())
    names, abilities = table("Names and settings"), table("What each can do")
    assert names.keys() == abilities.keys() == set(scale.read("protocol_available").split()[1:])

    aliases, models = ALIASES | FAMILY_ALIASES, PROTOCOLS | FAMILIES
    for name, row in abilities.items():
        scale.write("protocol", name)
        bits = scale.ioctl(uapi.IOC_INFO).capabilities
        assert names[name]["aliases"] == {alias for alias in aliases if aliases[alias] == name}
        files = ["custom_format"] if name == "custom" else models[name].files
        assert {word.split("_")[-1] for word in files} >= names[name]["needs"]
        assert row["reading modes"] == set(scale.read("reading_mode_available").split()), name
        assert ("streams" in row["weights"]) == bool(bits & uapi.CAP_STREAM), name
        for word, bit in [("tare", uapi.CAP_TARE), ("preset", uapi.CAP_PRESET_TARE),
                          ("clear", uapi.CAP_CLEAR_TARE), ("zero", uapi.CAP_ZERO),
                          ("calibrate", uapi.CAP_CALIBRATE)]:
            assert (word in row["commands"]) == bool(bits & bit), (name, word)
