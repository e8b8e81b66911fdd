# SPDX-License-Identifier: GPL-2.0
"""Around the commands: refusals, capabilities, check weighing, hostile text and raw commands."""

import ctypes
import errno
import re
from decimal import Decimal
from pathlib import Path

import pytest

import dialogue
from dialogue import Player
from harness import fails_with, uapi

DIALOGUES = dialogue.load("behaviour.dialogues")


@pytest.mark.parametrize("protocol, name", DIALOGUES)
def test_dialogue(rig, protocol, name):
    Player(rig, protocol).play(DIALOGUES[protocol, name])


TARES = "TARE PRESET_TARE GET_TARE CLEAR_TARE ZERO STREAM READ_BY_SCALE"
SICS = f"{TARES} TARE_IMMEDIATE ZERO_IMMEDIATE DISPLAY CANCEL RESET"
CAPABILITIES = {
    "sics": SICS,
    "cscp": f"{SICS} CALIBRATE CALIBRATE_POINTS CHECK CHECK_COUNT REFERENCE ADC BRIDGE",
    "kcp": f"{SICS} TARE_OR_ZERO EXACT_TARE CALIBRATE_INTERNAL SENSORS AXES MEMORY",
    "radwag": f"{TARES} READ_PLATFORM CHECK BEEP PRINT LOGIN NEXT_UNIT",
    "toledo": "TARE PRESET_TARE CLEAR_TARE ZERO",
    "nci": "ZERO",
    "tec": "",
    "ecr0": "",
    "st-gs": "",
    "easy": "ADC",
    "cas-active": "TARE ZERO",
    "cas-passive": "TARE ZERO",
    "tscale-ask": "TARE ZERO",
    "tscale-con1": "TARE ZERO CALIBRATE PAUSE",
    "tscale-con2": "TARE ZERO CALIBRATE CALIBRATE_CORRECT ADC FIRMWARE_UPDATE",
}

# A step that needs each capability but STREAM, which the driver makes up for by polling.
NEEDS = {
    "READ_BY_SCALE": "IOC_READ mode=READ_BY_SCALE",
    "READ_PLATFORM": "IOC_READ platform=2",
    "TARE": "IOC_TARE",
    "TARE_IMMEDIATE": "IOC_TARE flags=TARE_IMMEDIATE",
    "TARE_OR_ZERO": "IOC_TARE flags=TARE_OR_ZERO",
    "PRESET_TARE": 'IOC_PRESET_TARE tare="1 kg"',
    "EXACT_TARE": 'IOC_PRESET_TARE tare="1 kg" flags=TARE_EXACT',
    "GET_TARE": "IOC_GET_TARE",
    "CLEAR_TARE": "IOC_CLEAR_TARE",
    "ZERO": "IOC_ZERO",
    "ZERO_IMMEDIATE": "IOC_ZERO flags=TARE_IMMEDIATE",
    "CALIBRATE": "IOC_CALIBRATE step=CALIBRATE_ZERO",
    "CALIBRATE_POINTS": 'IOC_CALIBRATE step=CALIBRATE_SPAN point=2 load="1 kg"',
    "CALIBRATE_INTERNAL": "IOC_CALIBRATE step=CALIBRATE_INTERNAL",
    "CALIBRATE_CORRECT": "IOC_CALIBRATE step=CALIBRATE_CORRECT",
    "CHECK": "IOC_SET_CHECK low=1 high=2 unit=kg",
    "CHECK_COUNT": "IOC_SET_CHECK flags=CHECK_COUNT low=1 high=2",
    "REFERENCE": "IOC_ACTION action=ACTION_REFERENCE number=5",
    "DISPLAY": "IOC_ACTION action=ACTION_DISPLAY_TEXT text=A",
    "BEEP": "IOC_ACTION action=ACTION_BEEP number=100",
    "LOGIN": "IOC_ACTION action=ACTION_LOGIN text=A secret=B",
    **{name: f"IOC_ACTION action=ACTION_{name}"
       for name in ("PRINT", "CANCEL", "RESET", "PAUSE", "NEXT_UNIT", "FIRMWARE_UPDATE")},
    "ADC": "in_voltage0_raw",
    "BRIDGE": "in_voltage1_input",
    **{name: f"IOC_REPORT report=REPORT_{name}" for name in ("SENSORS", "AXES", "MEMORY")},
}


def capabilities(player, flags=0):
    bits = player.file.ioctl(uapi.IOC_INFO, flags=flags).capabilities
    return {name[4:] for name, bit in uapi.CONSTANTS.items() if name[:4] == "CAP_" and bits & bit}


@pytest.mark.parametrize("protocol", CAPABILITIES)
def test_capabilities_of_the_protocol(rig, protocol):
    player = Player(rig, protocol)
    expected = set(CAPABILITIES[protocol].split())
    assert capabilities(player) == expected
    player.play([f"{step} fails EOPNOTSUPP" for name, step in NEEDS.items()
                 if name not in expected])
    assert player.received() == []
    assert capabilities(player, uapi.INFO_ASK) == expected


@pytest.mark.parametrize("protocol, lacks, lost", [
    ("sics", "TI,ZI,D", "TARE_IMMEDIATE ZERO_IMMEDIATE DISPLAY"),
    ("cscp", "CAL,PMC,QASI1,REF", "CALIBRATE CALIBRATE_POINTS CHECK_COUNT BRIDGE REFERENCE"),
    ("kcp", "C3,TAI,SENSL,AXISLIST,SMEM", "CALIBRATE_INTERNAL EXACT_TARE SENSORS AXES MEMORY"),
    ("radwag", "SIA,BP,LOGIN,UT,US", "READ_PLATFORM BEEP LOGIN PRESET_TARE CLEAR_TARE NEXT_UNIT"),
    ("kcp", "I0,I2,I3", ""),
    ("radwag", "PC,BN", ""),
])
def test_capabilities_of_the_model(rig, protocol, lacks, lost):
    player = Player(rig, protocol)
    player.sim.set("lacks", lacks)
    everything = set(CAPABILITIES[protocol].split())
    assert capabilities(player, uapi.INFO_ASK) == everything - set(lost.split())
    assert capabilities(player) == everything
    # To a mass, RADWAG's ES also means that the value is wrong.
    player.play([f"{NEEDS[name]} fails {'EINVAL' if name == 'PRESET_TARE' else 'EOPNOTSUPP'}"
                 for name in lost.split()])


# The least and the greatest load that pass follow from the tolerance; pieces weigh 20 g.
@pytest.mark.parametrize("tolerance, least, greatest", [
    ("mode=CHECK_LIMITS low=1.2 high=1.4 unit=kg", "1.2", "1.4"),
    ("mode=CHECK_RELATIVE target=2000 low=15 high=40 unit=g", "1.985", "2.040"),
    ("mode=CHECK_PERCENT target=4 low=1.5 high=2.5 unit=kg", "3.940", "4.100"),
    ("mode=CHECK_LIMITS low=70 high=74", "1.40", "1.48"),
    ("mode=CHECK_RELATIVE target=80 low=4 high=1", "1.52", "1.62"),
])
def test_check_weighing(rig, tolerance, least, greatest):
    player = Player(rig, "cscp")
    counts = "unit" not in tolerance
    article = 'article_id=40-117 article_name="Bolt M6; zinc, 8.8"'
    player.play([
        f"parameters/application < {'counting' if counts else 'check-weighing'}",
        "parameters/piece_weight < 20 g",
        f"IOC_SET_CHECK {tolerance} {article} flags={'CHECK_COUNT' if counts else 0}",
        f"IOC_GET_CHECK > {tolerance} {article}",
        f"reading_mode < {'count' if counts else 'check'}",
    ])
    least, greatest = Decimal(least), Decimal(greatest)
    step = Decimal("0.02" if counts else "0.001")
    for load, result in [(least - step, "low"), (least, "ok"), (greatest, "ok"),
                         (greatest + step, "high")]:
        player.sim.load(load)
        player.scale.wait("weight", f"{load:.3f} kg stable {result}")


BREAKS = ['a"b', 'a" NA "b', "a\\", "a\rT", "a\nT", "a\r\nT\r\n", "a\x7f", "a\u00e9"]
SEPARATORS = ["a;T", "a,T", "a T", "%s%n"]
DISPLAY = uapi.IOC_ACTION, {"action": uapi.ACTION_DISPLAY_TEXT}
CHECK = uapi.IOC_SET_CHECK, {"low": "1", "high": "2", "unit": "kg"}
LOGIN = uapi.IOC_ACTION, {"action": uapi.ACTION_LOGIN, "text": "Admin", "secret": "1111"}


@pytest.mark.parametrize("protocol, call, field, command, key, carried", [
    ("cscp", DISPLAY, "text", "D", "display", SEPARATORS),
    ("kcp", DISPLAY, "text", "D", "display", SEPARATORS),
    ("cscp", CHECK, "article_id", "PMW", "article_id", SEPARATORS),
    ("cscp", CHECK, "article_name", "PMW", "article_name", SEPARATORS),
    ("radwag", LOGIN, "text", "LOGIN", "login_name", ["a T", "%s%n"]),
    ("radwag", LOGIN, "secret", "LOGIN", "login_password", ["a T", "%s%n"]),
    ("kcp", (uapi.IOC_AXIS, {"op": uapi.AXIS_HOME}), "name", "", "", []),
    ("kcp", (uapi.IOC_ACTION, {"action": uapi.ACTION_SENSORS_START}), "text", "", "", []),
])
def test_text_stays_text(rig, protocol, call, field, command, key, carried):
    player = Player(rig, protocol)
    sim, (number, fields) = player.sim, call
    for text in BREAKS + SEPARATORS:
        if text not in carried:
            with fails_with(errno.EINVAL):
                player.file.ioctl(number, **fields | {field: text})
    assert sim.get("rx_bytes") == "0"

    if command == "PMW":
        sim.set("application", 2)
    for count, text in enumerate(carried, 1):
        if command == "LOGIN":
            sim.set(key, text)
        player.file.ioctl(number, **fields | {field: text})
        assert (sim.get(key), sim.commands()) == (text, {command: count})


def raw(player, command, size=256, **fields):
    sent, reply = ctypes.create_string_buffer(command), ctypes.create_string_buffer(size + 1)
    done = player.file.ioctl(uapi.IOC_RAW, command=ctypes.addressof(sent), reply_size=size,
                             command_length=len(command), reply=ctypes.addressof(reply), **fields)
    return reply.raw[:done.reply_length]


def test_raw_commands(rig):
    player = Player(rig, "kcp")
    assert raw(player, b"JZ 1\r\n") == b"ES\r\n"
    assert raw(player, b"AXISLIST\r\n") == (b"AXISLIST B X LIN Spindle 0 mm\r\n"
                                            b"AXISLIST A Y LIN Table 0 mm\r\n")
    with fails_with(errno.EMSGSIZE):
        raw(player, b"I4\r\n", size=4)

    # A reading from before a raw command is not used after it.
    player.play(["max_age_ms < 60000", "weight > 1.500 kg stable"])
    assert raw(player, b"TA 0.4 kg\r\n", size=0) == b""
    player.play(["weight > 1.100 kg stable", "! clear"])

    for command in b"", b"T" * 256:
        with fails_with(errno.EINVAL):
            raw(player, command)
    player.scale.write("sealed", 1)
    with fails_with(errno.EPERM):
        raw(player, b"I4\r\n")
    assert player.sim.get("rx_bytes") == "0"


def test_raw_command_with_no_answer(rig):
    player = Player(rig, "toledo")
    with fails_with(errno.ETIMEDOUT):
        raw(player, b"x", timeout_ms=100)
    player.step("? rx_bytes ~ 1")


@pytest.fixture
def wire():
    """Gives the bytes that the tracepoints have carried in one direction."""
    tracing = Path("/sys/kernel/tracing")

    def traced(direction):
        text = (tracing / "trace").read_text()
        return bytes.fromhex("".join(re.findall(rf"serscale_{direction}: \w+ (\w+)", text)))

    (tracing / "trace").write_text("")
    (tracing / "events/serscale/enable").write_text("1")
    yield traced
    (tracing / "events/serscale/enable").write_text("0")


@pytest.mark.parametrize("echo", ["off", "on"])
def test_a_password_is_neither_logged_nor_traced(rig, wire, kernel_log, echo):
    player = Player(rig, "radwag")
    login = "IOC_ACTION action=ACTION_LOGIN text=Admin secret=Qwxjy"
    player.play([
        "! set baud 19200", f"! fault echo {echo}", "! set login_password Qwxjy",
        login, "? user > Admin", f"{login}Qwxjy fails EPERM",
        "! fault deaf on", f"{login} timeout_ms=100 fails ETIMEDOUT", "! fault deaf off",
        "serial_number > SIM0042",
    ])
    assert raw(player, b"LOGIN Admin,Qwxjy\r\n").endswith(b"LOGIN OK\r\n")
    player.play(["weight > 1.500 kg stable"])

    assert b"NB\r\n" in wire("tx") and b'NB A "SIM0042"' in wire("rx")
    assert not set(b"Qwxjy") & set(wire("tx") + wire("rx"))
    assert not re.search("Qwxjy|51 ?77 ?78", kernel_log.text())
