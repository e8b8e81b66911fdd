# SPDX-License-Identifier: GPL-2.0
"""USB HID scales, played through uhid."""

import errno
import os
import random
import select
import struct
import threading
from pathlib import Path

import pytest

from harness import PATIENCE, TIMEOUT_MS, TOP, fails_with, find_scales, run, uapi, wait_for

pytestmark = pytest.mark.core

FAULT, AT_ZERO, MOVING, STABLE, BELOW_ZERO, OVERLOAD, UNCALIBRATED, UNZEROED = range(1, 9)
GRAMS, KILOGRAMS, TAELS, OUNCES, POUNDS = 2, 3, 5, 11, 12

# Pieces of descriptors, from the HID specification's items
SCALE, END = "058d 0920 a101", "c0"
STATUS = "1501 2508 7508 9501 0970 a102 1971 2978 8100 c0"
UNIT = "1501 250c 7508 9501 0950 a102 1951 295c 8100 c0"
EXPONENT = "1581 257f 7508 9501 0941 8102"
WEIGHT = "1500 27ffff0000 7510 9501 0940 8102"
DATA = f"8503 {STATUS} {UNIT} {EXPONENT} {WEIGHT}"
CONTROL = "8502 1500 2501 7501 9502 0981 0980 {0}02 7506 9501 {0}03"
USUAL = f"{SCALE} {CONTROL.format('91')} {DATA} {END}"
KEYBOARD = "0501 0906 a101 8501 0507 19e0 29e7 1500 2501 7501 9508 8102 c0"

OUTPUT, GET_REPORT, GET_REPLY, CREATE, INPUT, SET_REPORT, SET_REPLY = 6, 9, 10, 11, 12, 13, 14


def report(status, unit, exponent, weight):
    return struct.pack("<BBBbH", 3, status, unit, exponent, weight)


class Device:
    """It sends `report` over and over, and keeps the reports that it is sent."""

    def __init__(self, descriptor, vendor, product):
        self.report, self.feature, self.received, self.after_zero = b"", b"", [], None
        before = set(Path("/sys/bus/hid/devices").iterdir())
        self.fd = os.open("/dev/uhid", os.O_RDWR)
        items = bytes.fromhex(descriptor)
        os.write(self.fd, struct.pack("<I128s64s64sHHIIII", CREATE, b"test", b"", b"", len(items),
                                      3, vendor, product, 0, 0) + items)
        self.path, = wait_for(lambda: set(Path("/sys/bus/hid/devices").iterdir()) - before)
        self.closing = threading.Event()
        self.thread = threading.Thread(target=self.serve, daemon=True)
        self.thread.start()

    def send(self, data):
        os.write(self.fd, struct.pack("<IH", INPUT, len(data)) + data)

    def take(self, data):
        self.received.append(data)
        self.report = self.after_zero or self.report

    def serve(self):
        while not self.closing.is_set():
            if not select.select([self.fd], [], [], 0.05)[0]:
                if self.report:
                    self.send(self.report)
                continue
            event = os.read(self.fd, 8192)
            kind, number = struct.unpack_from("<II", event)
            if kind == OUTPUT:
                self.take(event[4:4 + struct.unpack_from("<H", event, 4100)[0]])
            elif kind == SET_REPORT:
                self.take(event[12:12 + struct.unpack_from("<H", event, 10)[0]])
                os.write(self.fd, struct.pack("<IIH", SET_REPLY, number, 0))
            elif kind == GET_REPORT:
                os.write(self.fd, struct.pack("<IIHH", GET_REPLY, number, 0, len(self.feature))
                         + self.feature)

    def driver(self):
        return (self.path / "driver").resolve().name

    def node(self):
        return "/dev/" + wait_for(lambda: next(self.path.glob("hidraw/*"), None), "hidraw").name

    def close(self):
        if not self.closing.is_set():
            self.closing.set()
            self.thread.join()
            os.close(self.fd)


@pytest.fixture
def plug(rig):
    run("modprobe", "-a", "uhid", "hid_generic", "serscale_hid")
    rig.callback(run, "rmmod", "serscale_hid")

    def make(descriptor=USUAL, vendor=0x0922, product=0x8003):
        device = Device(descriptor, vendor, product)
        rig.callback(device.close)
        return device
    return make


def shows(scale, device, data, line):
    device.report = data
    scale.wait("weight", line)


def test_statuses_and_units(rig, plug):
    device = plug()
    scale = rig.find(device.node())
    assert [scale.read("protocol"), scale.read("protocol_available")] == ["hid", "auto hid"]
    for fields, line in [
        ((STABLE, GRAMS, 0, 1234), "1234 g stable"),
        ((MOVING, OUNCES, -1, 435), "43.5 oz motion"),
        ((FAULT, GRAMS, 0, 5), "- - error"),
        ((STABLE, POUNDS, -2, 40000), "400.00 lb stable"),
        ((AT_ZERO, KILOGRAMS, -3, 0), "0.000 kg stable zero"),
        ((UNCALIBRATED, GRAMS, 0, 5), "- - error"),
        ((STABLE, GRAMS, 1, 250), "2500 g stable"),
        ((UNZEROED, GRAMS, 0, 5), "- - error"),
        ((BELOW_ZERO, GRAMS, 0, 30), "- - underload"),
        ((9, GRAMS, 0, 5), "- - error"),
        ((OVERLOAD, GRAMS, 0, 0), "- - overload"),
        ((AT_ZERO, GRAMS, 0, 7), "- - error"),
        ((AT_ZERO, 0, 0, 0), "- - stable zero"),
        ((STABLE, GRAMS, 100, 1), "- - error"),
        ((STABLE, TAELS, -1, 15), "1.5 tael stable"),
    ]:
        shows(scale, device, report(*fields), line)

    with fails_with(errno.EINVAL):
        scale.write("protocol", "sics")
    scale.write("protocol", "auto")
    shows(scale, device, report(STABLE, GRAMS, 0, 750), "750 g stable")
    assert scale.ioctl(uapi.IOC_READ, mode=uapi.READ_SALE).reading.net_ug == 750_000_000
    with fails_with(errno.EALREADY):
        scale.ioctl(uapi.IOC_READ, mode=uapi.READ_SALE)
    assert device.received == []


def test_neither_the_first_report_nor_a_short_one_is_a_weight_and_hidraw_gets_all(rig, plug):
    device = plug()
    file = rig.find(device.node()).open()
    raw = os.open(device.node(), os.O_RDONLY)
    rig.callback(os.close, raw)
    file.poll()
    stale, fresh = report(STABLE, GRAMS, 0, 900), report(STABLE, GRAMS, 0, 1300)
    for data in stale, fresh[:-1], fresh:
        device.send(data)
    assert str(file.read().net) == "1300"
    assert os.read(raw, 64) == stale


@pytest.mark.parametrize("descriptor, ids, data, line", [
    # No report id, another order, a signed weight of 24 bits, and the status as a plain number
    (f"{SCALE} 17000080ff 27ffff7f00 7518 9501 0940 8102 {EXPONENT} {UNIT} "
     f"1500 2508 0970 8102 {END}", (), (-70000).to_bytes(3, "little", signed=True) + b"\xfd\3\4",
     "-70.000 kg stable"),
    # An array of only two units, counted from 0
    (f"{SCALE} 8503 {STATUS} 1500 2501 095b 095c 8100 {EXPONENT} {WEIGHT} {END}", (),
     report(STABLE, 1, -1, 35), "3.5 lb stable"),
    (USUAL, (0x1446, 0x6a73), report(STABLE, OUNCES, 0, 57), "5.7 oz stable"),
    (f"{KEYBOARD} {USUAL}", (), report(STABLE, GRAMS, 0, 12), "12 g stable"),
], ids=["unnumbered", "two-units", "stamps-510", "with-keys"])
def test_the_descriptor_is_followed(rig, plug, descriptor, ids, data, line):
    device = plug(descriptor, *ids)
    shows(rig.find(device.node()), device, data, line)


@pytest.mark.parametrize("item, sent", [("91", b"\2\2"), ("b1", b"\2\3")], ids=["out", "feature"])
def test_zero(rig, plug, item, sent):
    device = plug(f"{SCALE} {CONTROL.format(item)} {DATA} {END}")
    device.feature = b"\2\1"
    scale = rig.find(device.node())
    shows(scale, device, report(STABLE, GRAMS, 0, 14), "14 g stable")
    scale.write("timeout_ms", TIMEOUT_MS)
    with fails_with(errno.ERANGE):
        scale.ioctl(uapi.IOC_ZERO)
    device.after_zero = report(AT_ZERO, GRAMS, 0, 0)
    scale.ioctl(uapi.IOC_ZERO)
    assert device.received == [sent, sent]


def test_a_scale_without_a_zero_report(rig, plug):
    scale = rig.find(plug(f"{SCALE} {DATA} {END}").node())
    assert scale.ioctl(uapi.IOC_INFO).capabilities == 0
    with fails_with(errno.EOPNOTSUPP):
        scale.ioctl(uapi.IOC_ZERO)


def test_only_scales_are_taken_and_they_are_given_back(rig, plug):
    scale, keys, other = plug(), plug(KEYBOARD), plug(f"{SCALE} 8503 {STATUS} {END}")
    devices = scale, keys, other
    taken = ["serscale-hid", "hid-generic", "hid-generic"]
    wait_for(lambda: [device.driver() for device in devices] == taken)
    run("rmmod", "serscale_hid")
    wait_for(lambda: {device.driver() for device in devices} == {"hid-generic"})
    assert not find_scales()
    run("modprobe", "serscale_hid")
    assert [device.driver() for device in devices] == taken
    shows(rig.find(scale.node()), scale, report(STABLE, GRAMS, 0, 5), "5 g stable")


@pytest.mark.kernels("6.1")
def test_udev_loads_the_driver_for_a_scale_alone(plug):
    rules = Path("/run/udev/rules.d/70-serscale.rules")
    rules.parent.mkdir(parents=True, exist_ok=True)
    rules.write_text((TOP / "tools/system" / rules.name).read_text())
    try:
        for device, loads in (plug(), True), (plug(KEYBOARD), False):
            device.node()
            said = run("udevadm", "test", "--action=bind", device.path)
            assert ("run: 'kmod load serscale-hid'" in said.stdout + said.stderr) == loads
    finally:
        rules.unlink()


@pytest.mark.kernels("6.1")
def test_a_name_and_its_settings_follow_the_scale(rig, plug, tmp_path, monkeypatch):
    monkeypatch.setenv("SCALECTL_BINDINGS", str(tmp_path))
    first = plug()
    rig.find(first.node())
    run("scalectl", "bind", first.node(), "--name", "post", "--set", f"timeout_ms={TIMEOUT_MS}")
    first.close()

    other, again = plug(product=0x8004), plug()
    again.report = report(STABLE, GRAMS, 0, 320)
    assert run("scalectl", "match", other.node(), check=False).returncode
    server = rig.spawn("scalectl", "serve", again.node())
    link = Path("/dev/scale/by-name/post")
    wait_for(link.exists)
    assert run("scalectl", "-d", "post", "read").stdout == "320 g stable\n"
    assert rig.find(again.node()).read("timeout_ms") == str(TIMEOUT_MS)
    again.close()
    assert (server.wait(PATIENCE), link.is_symlink()) == (0, False)


def test_unplugging_ends_every_call(rig, plug):
    device = plug()
    scale = rig.find(device.node())
    shows(scale, device, report(MOVING, GRAMS, 0, 5), "5 g motion")
    file = scale.open()
    calls = [rig.background(file.ioctl, uapi.IOC_ZERO, timeout_ms=60000),
             rig.background(file.ioctl, uapi.IOC_READ, mode=uapi.READ_SALE, timeout_ms=60000)]
    file.read()
    device.close()
    assert [call.exception(PATIENCE).errno for call in calls] == [errno.ENODEV] * 2
    scale.wait_gone()


@pytest.mark.debug
def test_hostile_descriptors_and_reports(plug):
    chance = random.Random(1)
    sound = bytes.fromhex(USUAL)
    odd = [f"{SCALE} {DATA.replace(a, b)} {END}" for a, b in [
        ("7510", "7500"), ("7510", "7540"), ("7510 9501", "7510 9500"), ("2508", "267f7f"),
        ("1971 2978", "0971"), ("1581", "1700000080"), (EXPONENT, "")]]
    for _ in range(12):
        damaged = bytearray(sound)
        damaged[chance.randrange(len(sound))] = chance.randrange(256)
        odd.append(damaged[:chance.choice([len(sound), len(sound) - 2])].hex())

    for descriptor in odd:
        device = plug(descriptor)
        select.select([], [], [], 0.1)
        for _ in range(40):
            device.send(b"\3" + chance.randbytes(chance.randrange(16)))
        device.close()
    assert not find_scales()
