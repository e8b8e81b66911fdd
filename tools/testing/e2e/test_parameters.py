# SPDX-License-Identifier: GPL-2.0
"""Every file under parameters/ and io/: its values, its name on the wire, and its ABI entry."""

import errno
import itertools
import re
from typing import NamedTuple

import pytest

from dialogue import Player
from harness import KERNEL, TOP, fails_with, run, uapi
from harness.gpio import GpioLine


class Setting(NamedTuple):
    """When `file` is `value`, scalesim's `key` is `stored`. `before` is a command for scalesim."""
    file: str
    value: str
    key: str = ""
    stored: str = ""
    access: str = "rw"
    before: str = ""


def choices(file, key, words, access="rw", first=0):
    """Words with the codes that count from `first`, or with their own after an equals sign."""
    pairs = (word.partition("=") for word in words.split())
    return [Setting(file, word, key, code or str(number), access)
            for number, (word, _, code) in enumerate(pairs, first)]


def constant(file, value):
    return Setting(file, value, access="r")


def cscp_stored(n):
    """By file: the scale's name for it, and a value that differs with n and from the default."""
    return {
        "name": ("N", f"B{n}"), "unit": ("U", ["g", "lb", "t", "oz", "ct"][n - 1]),
        "capacity1": ("M1", 5 + n), "capacity2": ("M2", 20 + n), "capacity3": ("M3", 40 + n),
        "division1": ("D1", f"0.0{n}"), "division2": ("D2", f"0.{n}"), "division3": ("D3", n),
        "ranges": ("R", 2 + n % 2), "filter": ("FT", 1000 + n), "fine_filter": ("FC", 1),
        "stability_divisions": ("DS", 250 + n), "zero_tracking": ("ZT", 90 + n),
        "zero_range": ("ZR", 95 + n), "initial_zero_range": ("OZ", 45 + n),
        "command_timeout_s": ("CW", 10 + n), "tare_lock": ("LT", 0),
        "count_decimals": ("ACD", n), "piece_weight_decimals": ("ACAD", 5 + n),
        "zero_point": ("ZP", 8400000 + n),
    }


def cscp_platform(n):
    for file, (key, value) in cscp_stored(n).items():
        yield Setting(f"platform{n}_{file}", str(value), f"{n}{key}", str(value))
    for point in range(1, 9):
        values = [str(8500000 + 100000 * point + n), f"{point}.{n}", f"9000{point}.{n}"]
        for letter, value in zip("AWF", values):
            yield Setting(f"platform{n}_point{point}", " ".join(values), f"{n}{point}{letter}",
                          value)


def cscp_io(n):
    yield from choices(f"io/input{n}_mode", f"input_mode{n}", "disabled switch counter")
    yield Setting(f"io/counter{n}", f"7{n}", f"counter{n}", f"7{n}")
    yield Setting(f"io/counter{n}_clear", "1", f"counter{n}", "0", "w")
    yield Setting(f"io/input{n}", "1", f"input{n}", "1", "r", f"set input_mode{n} 1")
    yield Setting(f"io/input{n}_debounce_ms", f"2{n}", f"debounce{n}", f"2{n}")
    yield Setting(f"io/input{n}_glitch_us", f"1{n}", f"glitch{n}", f"1{n}")
    yield from choices(f"io/input{n}_function", f"input_function{n}", "none zero tare")
    yield from choices(f"io/output{n}", f"output{n}", "1=1 0=0")
    yield from choices(f"io/output{n}_function", f"output_function{n}", "none ok low high")


PERCENTS = "0 2 4 10 20 50 100"

# By protocol and group. Each group starts with a new scale. Files with no directory are parameters.
SETTINGS = {
    ("cscp", "general"): [
        *choices("application", "application", "weighing counting check-weighing dosing"),
        Setting("piece_weight", "0.01250 kg", "piece_weight", "0.0125"),
        Setting("update_interval_ms", "250", "rate", "4"),
        Setting("stability_time_ms", "1200", "0SW", "1200"),
        Setting("error", "93 Sense error", "error", "93", "r"),
        constant("protocol_levels", "0123 1.00 1.00 1.00 1.00"),
        constant("hardware_version", "1"),
        constant("firmware_id", "5CA1E51A0C0FFEE1"),
        *choices("platform", "platform", "1 2 3 4", first=1),
        *(Setting(file, str(value), f"4{key}", str(value))
          for file, (key, value) in cscp_stored(5).items() if key != "ZP"),
    ],
    **{("cscp", f"platform{n}"): list(cscp_platform(n)) for n in range(1, 5)},
    ("cscp", "io"): [setting for n in range(1, 7) for setting in cscp_io(n)],
    ("kcp", "all"): [
        Setting("adjustment_weight", "5.0002 kg", "adjustment_weight", "5.0002"),
        Setting("piece_weight", "0.0125 kg", "piece_weight", "0.0125"),
        Setting("percent_reference", "2.125 kg", "reference", "2.125"),
        *(Setting("unit", unit, "unit", unit) for unit in "t g mg lb pcs % N kN tf lbf".split()),
        *choices("display_mode", "display_mode", "off=OFF text=TXT weight=DEF"),
        *choices("keys", "key_mode", "enabled locked report-only report", "w", first=1),
        *choices("peak_mode", "indication_mode", "peak=P positive=P+ negative=P- off=T"),
        *choices("verified", "verified", "0 1"),
        Setting("serial_number", "WD 2231", "serial_number", "WD 2231"),
        Setting("model_number", "PX 6K-4", "model_number", "PX 6K-4"),
        Setting("battery_level", "37", "battery", "37", "r"),
        *choices("battery_status", "charging", "charging=C full=F discharging=N", "r"),
        constant("range_type", "single"),
        constant("protocol_levels", "012 1.1.1 1.1.1 1.1.1"),
        constant("firmware_id", "1.2.3"),
        *choices("power", "power_mode", "on=1 standby=0 off=2"),
    ],
    ("sics", "all"): [
        constant("protocol_levels", "01 2.30 2.20"),
        constant("firmware_id", "1.2.3"),
    ],
    ("radwag", "all"): [
        Setting("piece_weight", "12.5 g", "piece_weight", "0.0125", "w", "set mode 2"),
        Setting("percent_reference", "2125 g", "reference", "2.125", "w", "set mode 3"),
        Setting("dosing_threshold", "4.875 kg", "dosing", "4.875", "rw", "set mode 4"),
        Setting("dosing_fast_threshold", "4.125 kg", "fast_dosing", "4.125"),
        *choices("application", "mode", "weighing=1 counting=2 percent=3 dosing=4 "
                 "check-weighing=12"),
        *(Setting("unit", unit, "unit", unit) for unit in "g kg N lb oz ct".split()),
        *choices("zero_tracking", "autozero", "1=1 0=0", "w"),
        *choices("keys", "keypad_locked", "locked=1 enabled=0", "w"),
        *choices("platform", "platform", "2=2 1=1", "w"),
    ],
    ("easy", "all"): [
        Setting("zero_point", "2542", "adc_zero", "2542", "r"),
        Setting("span_point", "202542", "adc_span", "200000", "r"),
    ],
    ("tscale-con1", "all"): [
        Setting("decimals", "2", "DECI", "2"),
        Setting("capacity", "60.00", "FULL", "60.00"),
        Setting("first_range_capacity", "25.50", "MID", "25.50"),
        *choices("division2_step", "DIV2", "1 2 5 10 20 50 100"),
        *choices("division1_step", "DIV", "1 2 5 10 20 50 100"),
        *choices("range_mode", "MODE", "single dual-interval dual-range"),
        Setting("io/drawer", "1", "drawer", "1", "w"),
    ],
    ("tscale-con2", "all"): [
        *choices("backlight", "backlight", "off on auto"),
        *choices("auto_off", "auto_off", "0 3 10 30"),
        *choices("send_mode", "sending_mode", "continuous stable"),
        *choices("range_mode", "weighing_mode",
                 "3000 dual-interval dual-range 6000 15000 30000 60000"),
        *choices("capacity", "capacity_code", "6 15 30"),
        *choices("initial_zero_range", "initial_zero", PERCENTS),
        *choices("zero_range", "manual_zero", PERCENTS),
        *choices("zero_tracking", "zero_tracking", "0 0.5 1 2 4"),
        *choices("multiple_tare", "multiple_tare", "0 1"),
        *choices("approval", "approval", "oiml none cpa ntep"),
        *choices("port", "port", "bluetooth=1 rs232=0", "w"),
        *choices("cas_mode", "cas_mode", "passive=1 active=0", "w"),
        *choices("port_protocol", "protocol_mode", "off=0 con2=2"),
        Setting("gravity", "9.79400", "gravity", "979400"),
        Setting("unit_price", "1500", "unit_price", "1500", "w"),
        Setting("total_price", "2250", "total_price", "2250", "w"),
        constant("bluetooth_protocol", "off"),
        constant("bluetooth_send_mode", "continuous"),
        Setting("platform", "2"),
        Setting("technical_access", "0", "approved", "1", "r"),
    ],
    ("dialog", "all"): [
        constant("total_price", "0"),
        Setting("unit_price", "240"),
        Setting("price_digits", "5"),
        Setting("check_polynomial", "69665", access="w"),
    ],
}
PROTOCOLS = sorted({protocol for protocol, _ in SETTINGS})
ABI = TOP / "Documentation/ABI/testing/sysfs-bus-iio-serscale-parameters"


def path(setting):
    return setting.file if "/" in setting.file else f"parameters/{setting.file}"


def settings_of(protocol):
    return {path(setting): setting for (name, _), group in SETTINGS.items() if name == protocol
            for setting in group}


def files_of(scale):
    return {f"{directory}/{file.name}" for directory in ("parameters", "io")
            for file in scale.path.glob(f"{directory}/*")}


@pytest.mark.parametrize("protocol, group", SETTINGS)
def test_values(rig, protocol, group):
    player = Player(rig, protocol)
    if protocol == "cscp":
        player.sim.set("init_ms", 0)

    for _, same in itertools.groupby(SETTINGS[protocol, group], lambda setting: setting[:2]):
        first, *others = same
        steps = [f"! {first.before}"] if first.before else []
        if "w" in first.access:
            steps += [f"{path(first)} < {first.value}"]
            steps += [f"? {each.key} > {each.stored}" for each in (first, *others) if each.key]
        elif first.key:
            steps += [f"! set {first.key} {first.stored}"]
        if "r" in first.access:
            steps += [f"{path(first)} > {first.value}"]
        player.play(steps)


def test_every_file_is_tested_listed_and_documented(rig):
    scale = rig.attach(rig.fake())
    file = scale.open()
    everywhere = set()

    for protocol in set(scale.read("protocol_available").split()) - {"auto"}:
        scale.write("protocol", protocol)
        expected = {name: setting.access for name, setting in settings_of(protocol).items()}
        modes = {name: (scale.path / name).stat().st_mode & 0o777 for name in files_of(scale)}
        assert modes == {name: {"r": 0o444, "w": 0o200, "rw": 0o644}[access]
                         for name, access in expected.items()}, protocol

        listed = [file.ioctl(uapi.IOC_SETTING_INFO, index=i) for i in range(len(expected))]
        assert expected == {
            info.name.decode(): "r" * bool(info.properties & uapi.SETTING_READ)
            + "w" * bool(info.properties & uapi.SETTING_WRITE) for info in listed}
        with fails_with(errno.ENOENT):
            file.ioctl(uapi.IOC_SETTING_INFO, index=len(expected))
        everywhere |= set(modes)

    entries = re.findall(r"^What:\s+/sys/bus/iio/devices/iio:deviceX/(\w+/\w+)$",
                         ABI.read_text(), re.M)
    patterns = {entry: re.sub("[NM]", r"\\d", entry) for entry in entries}
    any_entry = re.compile("|".join(patterns.values()))
    assert {name for name in everywhere if not any_entry.fullmatch(name)} == set()
    names = "\n".join(everywhere)
    assert [entry for entry in entries if not re.search(f"(?m)^{patterns[entry]}$", names)] == []


def test_the_manual_names_cscp_parameters_rightly():
    page = (TOP / "Documentation/commands/cscp.rst").read_text()
    documented = {}
    for row in re.search(r"^Parameter .*\n=.*\n((?:`.*\n)+)", page, re.M)[1].splitlines():
        names = re.findall("``(.+?)``", row)
        documented.update(zip(names[len(names) // 2:], names))
    assert documented == {file: key for file, (key, _) in cscp_stored(1).items()}


@pytest.mark.parametrize("protocol", ["cscp", "kcp", "radwag", "tscale-con1", "tscale-con2"])
def test_no_value_becomes_a_second_command(rig, protocol):
    player = Player(rig, protocol)
    quoted = {"parameters/serial_number": "IBIS", "parameters/model_number": "IBIM"}
    separators = [";1U=g", ",T"]

    for name, setting in settings_of(protocol).items():
        if "w" in setting.access:
            for tail in ["\r\nT", "\nT", "\rT", '"', "\0T"] + separators * (name not in quoted):
                with fails_with(errno.EINVAL):
                    player.scale.write(name, setting.value + tail)
    assert player.sim.get("rx_bytes") == "0"

    for (name, command), tail in itertools.product(quoted.items(), separators):
        if protocol == "kcp":
            player.play(["! clear", f"{name} < A{tail}", f"sent {command}", f"{name} > A{tail}"])


def test_a_lost_line_of_loadall_is_not_an_empty_value(rig):
    fake = rig.fake({b"LOADALL\r\n": b"MODE:0\r\nMID:3.000\r\nDECI:3\r\nDIV:0\r\nDIV2:0\r\n"})
    fake.stream(b"WGT:1 1.500P 0.000\r\n")
    scale = rig.attach(fake, "tscale-con1", default_unit="kg")
    assert scale.read("parameters/decimals") == "3"
    with fails_with(errno.EIO):
        scale.read("parameters/capacity")
    with fails_with(errno.ENODATA, errno.EIO):
        scale.write("parameters/decimals", 2)
    assert b"SETALL" not in fake.received


@pytest.mark.core
def test_gpio_lines(rig):
    player = Player(rig, "cscp")
    player.play(["io/input5_mode < switch", "! input 5 1"])
    with GpioLine(player.scale, 4) as line:
        assert line.get() == 1
    with GpioLine(player.scale, 8, output=True) as line:
        for value in 1, 0, 1:
            line.set(value)
            assert (player.sim.get("output3"), line.get()) == (str(value), value)
    with GpioLine(player.scale, 8) as line:
        assert line.get() == 1, "reading an output leaves it as it is"
    with fails_with(errno.EINVAL):
        GpioLine(player.scale, 4, output=True)


# Debian 12's tools use version 1 of the interface.
@pytest.mark.kernels("6.1", "6.12", "debug")
def test_gpio_tools(rig):
    player = Player(rig, "cscp")
    chip = next(player.scale.path.glob("gpiochip*")).name
    names = re.findall(r'(\S+) +unused +(\w+)', run("gpioinfo", chip).stdout)
    prefix = player.scale.dev.name
    assert names == [("unnamed" if KERNEL == "6.1" else f'"{prefix}-{kind}{n}"', kind)
                     for kind in ("input", "output") for n in range(1, 7)]

    player.play(["io/input2_mode < switch", "io/input5_mode < switch", "! input 5 1"])
    assert run("gpioget", prefix, 1, 4).stdout == "0 1\n"
    assert run("gpioget", chip, 0, check=False).returncode, "input 1 is disabled"

    player.sim.set("output6", 1)
    run("gpioset", chip, "8=1", "11=0")
    assert [player.sim.get(f"output{n}") for n in range(1, 7)] == list("001000")
    assert run("gpioget", chip, 8, 11).stdout == "1 0\n"
    assert run("gpioset", chip, "1=1", check=False).returncode, "an input cannot be set"

    player.scale.write("protocol", "sics")
    assert not list(player.scale.path.glob("gpiochip*"))
