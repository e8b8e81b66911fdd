# SPDX-License-Identifier: GPL-2.0
"""Every trace in tools/testing/traces, played to the driver. See unrecognised.rst."""

import codecs
import itertools
import re
import time

import pytest

from harness import TOP, uapi, wait_for

TRACES = sorted((TOP / "tools/testing/traces").glob("*.trace"))
# Longer than any silence that means something to the driver
LONGEST_PAUSE = 1


def play(fake, chunks):
    """As scalesim --replay does, but only from now on, and with no long pauses.

    Returns the number of bytes sent.
    """
    heard, sent, then = 0, 0, None
    for direction, run in itertools.groupby(chunks, lambda chunk: chunk[1]):
        if direction == "tx":
            wait_for(lambda: len(fake.received) > heard, "a request")
            heard, then = len(fake.received), None
            continue
        for seconds, _, text in run:
            time.sleep(0 if then is None else min(float(seconds) - then, LONGEST_PAUSE))
            data = codecs.decode(text, "unicode_escape").encode("latin-1")
            fake.send(data)
            sent, then = sent + len(data), float(seconds)
    return sent


def readings(file, timeout):
    while file.poll(timeout=timeout):
        reading = file.read()
        weight = "- -" if reading.net.value == uapi.NO_VALUE else \
            f"{reading.net} {reading.unit.decode()}"
        yield weight, uapi.flag_names(reading.flags)


@pytest.mark.parametrize("path", TRACES, ids=lambda path: path.stem)
def test_a_trace_gives_its_weights_and_no_others(rig, path):
    text = path.read_text(encoding="utf-8-sig")
    expected = [(f"{value} {unit}", set(flags)) for value, unit, *flags
                in map(str.split, re.findall(r"^# expect (.*)", text, re.M))]
    assert text.startswith("serscale-trace 1\n") and expected

    fake = rig.fake()
    files = dict(re.findall(r"^# set (\S+) (.*)", text, re.M))
    scale = rig.attach(fake, files.pop("protocol", None))
    scale.configure(files)
    file = scale.open()
    file.poll()
    player = rig.background(play, fake, re.findall(r'^([\d.]+) +(rx|tx) +"(.*)"', text, re.M))
    heard = []
    while not player.done():
        heard += readings(file, 0.1)
    scale.wait("statistics/rx_bytes", str(player.result()))
    # A frame may be held until no more follows it.
    heard += readings(file, 0.5)
    assert [reading for reading, _ in itertools.groupby(heard)] == expected
