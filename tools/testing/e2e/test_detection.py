# SPDX-License-Identifier: GPL-2.0
"""Finding the protocol and the parity, without harm to any scale; and naming the protocol.

A busy host makes answers late, so how long each search takes is asserted in the simulation.
"""

import ast
import errno
import os
import time

import pytest

from harness import fails_with, open_port, run, uapi, wait_for
from test_families import FAMILIES
from test_protocols import (ALIASES, PROTOCOLS, SCALE, SEVEN_BITS, STREAMS, check_tare, count, line,
                            listen, model_of, read_until, simulate, together, weighs)

LIMIT_S = 5
DIGITS = b"\x02031415\r"


class Search:
    """A simulated scale under detection. The kernel's timestamps say how long that took."""

    def __init__(self, rig, name, sim):
        self.name, self.sim, self.model = name, sim, model_of(name)
        self.before = sim.get("state")
        self.started = time.monotonic()
        self.scale = rig.attach(sim, max_age_ms=0, **self.model.files)
        self.file = listen(self.scale)

    def check(self, label, expected=None, parity="none"):
        """Returns the seconds from attaching to the first weight."""
        record = self.file.read()
        self.file.close()
        took = record.timestamp_ns / 1e9 - self.started
        print(f"{label}: {took:.2f} s")
        assert self.scale.read("protocol") == ALIASES.get(self.name, self.name)
        # A 60 lb ECR type 0 sends TEC's frame, and does not wait for rest.
        stable = "{} lb" if self.name == "tec" else self.model.stable
        assert line(record) == (expected or stable).format("1.25")
        assert self.scale.read("parity") == parity
        return took


def search_all(rig, names=PROTOCOLS, command=None, **options):
    """Every simulator starts before the first search does, so as not to slow that down."""
    sims = {name: rig.sim(name, **SCALE | {"rate": 10} | options) for name in names}
    for sim in sims.values() if command else ():
        sim.command(command)
    return {name: Search(rig, name, sim) for name, sim in sims.items()}


@pytest.mark.parametrize("parity, response_ms", [("none", 0), ("even", 100), ("odd", 0)])
def test_every_protocol_is_found_and_left_as_it_was(rig, parity, response_ms):
    def check(name, search):
        took = search.check(name, parity=parity)
        # These need about a second at most, and have the time to lose a round.
        assert took < LIMIT_S or not (search.model.talks or name == "nci")
        wait_for(lambda: search.sim.get("state") == search.before, "the scale's first state")

    names = PROTOCOLS if parity == "none" else SEVEN_BITS
    together(rig, check, search_all(rig, names, baud=9600, parity=parity, response_ms=response_ms))


def test_a_scale_that_is_switched_on_later(rig, tmp_path):
    """At the worst moment: just after its probe."""
    missed = {"st-gs": r"I4\r\n", "kcp": r"I4\r\n", "toledo": r"W\r\n", "tec": r"\x05"}

    def check(name, search):
        while missed[name] not in (tmp_path / name).read_text():
            assert search.scale.read("state") == "detecting"
            time.sleep(0.1)
        search.sim.command("power on")
        search.check(name)

    sims = {name: rig.sim(name, **SCALE, baud=9600, log=tmp_path / name) for name in missed}
    for sim in sims.values():
        sim.command("power off")
    together(rig, check, {name: Search(rig, name, sim) for name, sim in sims.items()})


def test_a_banner_at_power_up(rig):
    searches = {}
    for name in "st-gs", "kcp", "toledo":
        searches[name] = Search(rig, name, rig.sim(name, **SCALE))
        searches[name].sim.send(b"PS-30 V2.1 READY")
    together(rig, lambda name, search: search.check(name), searches)


@pytest.mark.parametrize("command", ["load 40 now", "motion on"])
def test_the_first_frames_may_hold_no_weight(rig, command):
    def check(name, search):
        # These two look alike until they give a weight, so neither may be chosen before that.
        if name in ("tec", "ecr0"):
            wait_for(lambda: search.sim.commands().get("ENQ", 0) >= 5, "a few handshakes")
        else:
            search.file.read()
        search.sim.command("motion off")
        weighs(search.scale, "1.25", "{} lb" if name == "tec" else search.model.stable)
        assert search.scale.read("protocol") == name

    together(rig, check, search_all(rig, command=command))


def test_scales_that_are_easy_to_mistake(rig):
    cases = {
        "six digits, like Easy's": ("ecr2", {}, None),
        "a status for zero": ("toledo", {"load": 0}, "0.00 lb stable zero"),
        "NCI with no S": ("ecr5", {}, None),
        "NCI, compact": ("nci", {"variant": "compact,third-status"}, None),
        "ASK, like st-gs": ("tscale-ask", {"variant": "st-gs"}, None),
        "ASK, like CON2": ("tscale-ask", {"variant": "con2"}, None),
        "CSCP, other replies": ("cscp", {"variant": "alt-replies"}, None),
        "one frame a second": ("st-gs", {"rate": 1}, None),
        "one CON1 frame a second": ("tscale-con1", {"rate": 1}, None),
        "one CAS frame a second": ("cas-active", {"rate": 1}, None),
    }
    sims = {label: rig.sim(name, **SCALE | options) for label, (name, options, _) in cases.items()}
    for name in STREAMS:
        sims[f"{name}, streaming"] = sim = rig.sim(name, **SCALE)
        sim.set("streaming", "on")
        cases[f"{name}, streaming"] = name, {}, None
    for name in "kcp", "toledo", "nci", "cas-passive", "tec", "easy":
        sims[f"{name}, echoing"] = sim = rig.sim(name, **SCALE)
        sim.fault("echo")
        cases[f"{name}, echoing"] = name, {}, None

    searches = {label: Search(rig, cases[label][0], sim) for label, sim in sims.items()}
    together(rig, lambda label, search: search.check(label, cases[label][2]), searches)


def test_a_port_that_is_set_to_7e1(rig, machine):
    rig.sim("nci", port=machine.PORT_PEER, **SCALE)
    scale = rig.attach(machine.PORT, ldattach=["-s", "9600", "-7", "-e"])
    scale.wait("weight", "1.25 lb stable")
    assert (scale.read("protocol"), scale.read("parity")) == ("nci", "none")


@pytest.mark.long
def test_attach_waits_for_a_slow_line(rig):
    """One round of probes takes over 5 s at this speed."""
    sim = rig.sim("tec", **SCALE, baud=600)
    assert "tec" in run("scalectl", "attach", sim.port, "--speed", 600).stdout.split()
    run("scalectl", "detach")


def test_what_is_not_a_scale_is_never_taken_for_one(rig):
    peers = {name: rig.sim(name) for name in ("gps", "modem", "barcode")}
    peers |= {f"noise {seed}": rig.sim("noise", seed=seed, rate=20) for seed in (1, 2)}
    peers["a loopback plug"] = rig.sim("st-gs")
    peers["a loopback plug"].set("streaming", "off")
    peers["a loopback plug"].fault("echo")
    peers["one frame"] = rig.fake()
    peers["bare digits"] = rig.fake()
    peers["bare digits"].stream(DIGITS, 0.1)
    late = {period: rig.fake() for period in (0.1, 0.2, 0.32, 0.5)}
    peers |= {f"bare digits later, every {period} s": fake for period, fake in late.items()}
    scales = {name: rig.attach(peer, default_unit="kg", default_decimals=3, capacity="15 kg")
              for name, peer in peers.items()}
    files = {name: listen(scale) for name, scale in scales.items()}
    peers["one frame"].send(b"ST,GS,+  1.500kg\r\n")
    # Digits that begin just after a probe are not its answer.
    for period, fake in late.items():
        fake.expect(b"\r\nW\r\n")
        fake.stream(DIGITS, period)

    def check(name, scale):
        assert not files[name].poll(timeout=LIMIT_S + 1)
        assert (scale.read("protocol"), scale.read("state")) == ("auto", "detecting")
        scale.write("timeout_ms", 10)
        quiet = name in ("modem", "a loopback plug", "one frame")
        with fails_with(errno.ETIMEDOUT if quiet else errno.EPROTO):
            scale.read("weight")

    together(rig, check, scales)

    # Those digits are 31.415 kg from a Toledo, and counts from an Easy scale.
    assert set(scales["bare digits"].read("protocol_candidates").split()) == {"easy", "toledo"}
    assert scales["gps"].read("protocol_candidates") == ""
    scales["bare digits"].write("timeout_ms", 5000)
    scales["bare digits"].write("protocol", "toledo")
    assert scales["bare digits"].read("weight") == "31.415 kg stable"


def sent_by_host(trace):
    rows = (row.split(" ", 2) for row in trace.read_text().splitlines()[1:])
    return b"".join(ast.literal_eval("b" + row[2]) for row in rows if row[1] == "tx")


def test_no_probe_changes_any_scale(rig, tmp_path):
    silent = rig.fake()
    rig.attach(silent)
    sims = {name: rig.sim(name, **SCALE | {"rate": 5}, log=tmp_path / name) for name in PROTOCOLS}
    # With this load and tare, each of tare, zero and clear would show.
    for sim in sims.values():
        sim.load("0.30")
        sim.set("tare", "0.10")
    before = {name: sim.get("state") for name, sim in sims.items()}

    scales = {name: rig.attach(sim) for name, sim in sims.items()}
    for name, scale in scales.items():
        scale.wait("protocol", name)
        wait_for(lambda: scale.read("state") != "detecting", f"a reading from {name}")
        scale.detach()
    silent.expect(b"\5")
    silent.expect(b"\r\nI4\r\n")
    probes = {silent.received} | {sent_by_host(tmp_path / name) for name in sims}
    # A 7-bit scale that does not check the parity sees each probe three times.
    probes |= {bytes(byte & 0x7f for byte in probe) for probe in probes}
    everything = b"".join(sorted(probes))

    # The letters that Easy's manual does not describe are kept from it only by R coming first.
    sent = bytes(byte & 0x7f for byte in silent.received)
    assert not set(sent.partition(b"R")[0]) & set(b"LBKGFWZS\x13\x14\4")
    assert sims.pop("easy").get("state") == before["easy"]

    def check(name, sim):
        port = open_port(sim.port)
        rig.callback(os.close, port)
        for parity in ["none"] if PROTOCOLS[name].eight_bits else ["none", "even", "odd"]:
            sim.set("parity", parity)
            total = int(sim.get("rx_bytes")) + len(everything)
            assert os.write(port, everything) == len(everything)
            wait_for(lambda: int(sim.get("rx_bytes")) >= total, "the probes to arrive")
            assert sim.get("state") == before[name], f"{parity}: {sim.commands()}"

    together(rig, check, sims)


def test_a_named_protocol_finds_the_parity(rig):
    def check(label, scale):
        name, parity = label
        scale.wait("weight", PROTOCOLS[name].stable.format("1.25"))
        assert scale.read("parity") == parity
        check_tare(scale, PROTOCOLS[name])

    together(rig, check, {(name, parity): simulate(rig, name, parity=parity)
                          for name in SEVEN_BITS for parity in ("even", "odd")})


def test_a_byte_with_the_wrong_parity_spoils_its_frame(rig):
    def even(frame):
        return bytes(byte | byte.bit_count() % 2 << 7 for byte in frame)

    fake = rig.fake()
    scale = rig.attach(fake, "st-gs")
    file = listen(scale)
    good = even(b"ST,GS,+  2.600kg\r\n")
    fake.send(good + good.replace(b"6", b"7") + even(b"ST,GS,+  2.605kg\r\n"))
    assert [line(file.read()) for _ in range(2)] == ["2.600 kg stable", "2.605 kg stable"]
    assert (scale.read("parity"), count(scale, "rejected_frames")) == ("even", 1)


def test_an_unknown_name_changes_nothing(rig):
    scale = simulate(rig, "kcp")
    assert set(scale.read("protocol_available").split()) == {"auto", "custom", *PROTOCOLS,
                                                             *FAMILIES}
    file = listen(scale)
    file.read()
    for name in "kern", "", "kc", "kcp2", "kcp sics", "ecr1", "nci-ecr nci-general", "x" * 500:
        with fails_with(errno.EINVAL):
            scale.write("protocol", name)
    assert (scale.read("protocol"), scale.read("state")) == ("kcp", "online")
    scale.sim.load("2.00")
    read_until(file, "2.00 lb stable")
    assert scale.sim.commands()["SIR"] == 1


def test_changing_the_protocol_under_readers(rig):
    scale = simulate(rig, "kcp", rate=50)
    for name, value in PROTOCOLS["easy"].files.items():
        scale.write(name, value)
    scale.write("default_unit", "kg")
    scale.write("timeout_ms", 1000)
    buffer = scale.buffer("count0")
    records = rig.background(read_until, listen(scale), "2.00 lb stable")

    def read_weights():
        seen = set()
        while "2.00 lb stable" not in seen:
            try:
                seen.add(scale.read("weight"))
            except OSError as error:
                assert error.errno in (errno.ETIMEDOUT, errno.EOPNOTSUPP)
        return seen

    weights = rig.background(read_weights)
    for name in PROTOCOLS:
        # So that each protocol has frames of another to make sense of.
        scale.write("protocol", name)
        scale.sim.set("streaming", "on")
        received = count(scale, "rx_bytes")
        wait_for(lambda: count(scale, "rx_bytes") > received, "a frame")
    scale.write("protocol", "auto")
    scale.wait("protocol", "kcp")
    scale.sim.load("2.00")

    assert weights.result(10) <= {"1.25 lb stable", "2.00 lb stable"}
    assert {line(record) for record in records.result(10)} == {"1.25 lb stable", "2.00 lb stable"}
    while (sample := buffer.read()["count0"]) != 907_184_740:
        assert sample == 566_990_463
    assert scale.ioctl(uapi.IOC_INFO).protocol == b"kcp"
