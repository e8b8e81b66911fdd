# SPDX-License-Identifier: GPL-2.0
"""The ABI as literals, held against the header by each architecture's compiler.

Programs are built with these numbers. Add to them, but never change one.
"""

import re
import subprocess
from pathlib import Path

import pytest

UAPI = Path(__file__).resolve().parents[3] / "include/uapi"

COMPILERS = {
    "x86-64": ["gcc", "-m64"],
    "i386": ["gcc", "-m32"],
    "arm": ["arm-linux-gnueabihf-gcc"],
    "arm64": ["aarch64-linux-gnu-gcc"],
}

# The size of each structure, and the offset of each field
LAYOUTS = {
    "decimal": (16, dict(
        value=0, decimals=8, reserved=12)),
    "mass": (24, dict(
        amount=0, unit=16)),
    "reading": (160, dict(
        timestamp_ns=0, sequence=8, flags=16, error_code=20, platform=22, range=23, net=24,
        gross=40, tare=56, pieces=72, net_ug=88, gross_ug=96, tare_ug=104, adc=112, unit=120,
        lost=128, reserved=132)),
    "info": (400, dict(
        flags=0, state=4, capabilities=8, iio_id=16, sealed=20, protocol=24, tty=56, model=120,
        serial_number=184, firmware_version=248, capacity=312, reserved=336)),
    "read": (208, dict(
        flags=0, timeout_ms=4, mode=8, platform=12, refusal=16, reserved=20, reading=48)),
    "tare": (64, dict(
        flags=0, timeout_ms=4, tare=8, reserved=32)),
    "calibrate": (104, dict(
        flags=0, timeout_ms=4, step=8, point=12, load=16, adc=40, factor=56, reserved=72)),
    "check": (264, dict(
        flags=0, timeout_ms=4, mode=8, padding=12, target=16, low=32, high=48, tare=64,
        piece_weight=80, unit=96, article_id=104, article_name=168, reserved=232)),
    "action": (200, dict(
        flags=0, timeout_ms=4, action=8, number=12, text=16, secret=80, result=144, reserved=168)),
    "axis": (96, dict(
        flags=0, timeout_ms=4, op=8, padding=12, name=16, value=32, reserved=64)),
    "report": (64, dict(
        flags=0, timeout_ms=4, report=8, index=12, buffer=16, size=24, length=28, reserved=32)),
    "event": (192, dict(
        timestamp_ns=0, type=8, phase=12, id=16, count=20, name=24, value=40, lost=168,
        reserved=172)),
    "setting": (688, dict(
        flags=0, index=4, properties=8, padding=12, name=16, value=80, accepts=144, reserved=656)),
    "raw": (64, dict(
        flags=0, timeout_ms=4, command=8, reply=16, command_length=24, reply_size=28,
        reply_length=32, reserved=36)),
}

IOCTLS = dict(
    INFO=0xc190bb00, READ=0xc0d0bb01, TARE=0xc040bb02, PRESET_TARE=0xc040bb03,
    GET_TARE=0xc040bb04, CLEAR_TARE=0xc040bb05, ZERO=0xc040bb06, CALIBRATE=0xc068bb07,
    SET_CHECK=0xc108bb08, GET_CHECK=0xc108bb09, ACTION=0xc0c8bb0a, AXIS=0xc060bb0b,
    REPORT=0xc040bb0c, EVENT=0x80c0bb0d, SETTING_INFO=0xc2b0bb0e, SETTING_CHECK=0xc2b0bb0f,
    RAW=0xc040bb10,
)

CONSTANTS = dict(
    MAX_DECIMALS=12, MAX_TIMEOUT_MS=600000, MAX_REPORT=65536, MAX_RAW=255, UNIT_SIZE=8,
    TEXT_SIZE=64, IOC_MAGIC=0xbb,
    FLAG_STABLE=0x1, FLAG_MOTION=0x2, FLAG_ZERO=0x4, FLAG_NET=0x8, FLAG_OVERLOAD=0x10,
    FLAG_UNDERLOAD=0x20, FLAG_ERROR=0x40, FLAG_NEEDS_FORMAT=0x80, FLAG_LOW=0x100, FLAG_OK=0x200,
    FLAG_HIGH=0x400, FLAG_COMPUTED=0x800,
    STATE_DETECTING=0, STATE_ONLINE=1, STATE_SILENT=2, STATE_NEEDS_FORMAT=3,
    CAP_STREAM=0x1, CAP_READ_BY_SCALE=0x2, CAP_READ_PLATFORM=0x4, CAP_TARE=0x8,
    CAP_TARE_IMMEDIATE=0x10, CAP_TARE_OR_ZERO=0x20, CAP_PRESET_TARE=0x40, CAP_EXACT_TARE=0x80,
    CAP_GET_TARE=0x100, CAP_CLEAR_TARE=0x200, CAP_ZERO=0x400, CAP_ZERO_IMMEDIATE=0x800,
    CAP_CALIBRATE=0x1000, CAP_CALIBRATE_POINTS=0x2000, CAP_CALIBRATE_INTERNAL=0x4000,
    CAP_CALIBRATE_CORRECT=0x8000, CAP_CHECK=0x10000, CAP_CHECK_COUNT=0x20000,
    CAP_REFERENCE=0x40000, CAP_DISPLAY=0x80000, CAP_BEEP=0x100000, CAP_PRINT=0x200000,
    CAP_LOGIN=0x400000, CAP_CANCEL=0x800000, CAP_RESET=0x1000000, CAP_PAUSE=0x2000000,
    CAP_NEXT_UNIT=0x4000000, CAP_FIRMWARE_UPDATE=0x8000000, CAP_ADC=0x10000000,
    CAP_BRIDGE=0x20000000, CAP_SENSORS=0x40000000, CAP_AXES=0x80000000, CAP_MEMORY=0x100000000,
    INFO_ASK=1,
    READ_NOW=0, READ_STABLE=1, READ_BY_SCALE=2, READ_SALE=3,
    REFUSAL_NONE=0, REFUSAL_NOT_FRESH=1, REFUSAL_NO_WEIGHT=2, REFUSAL_NOT_STABLE=3,
    REFUSAL_NOT_POSITIVE=4, REFUSAL_BELOW_MINIMUM=5, REFUSAL_NOT_ZEROED=6, REFUSAL_NOT_CHANGED=7,
    TARE_IMMEDIATE=1, TARE_OR_ZERO=2, TARE_EXACT=4,
    CALIBRATE_ZERO=0, CALIBRATE_SPAN=1, CALIBRATE_INTERNAL=2, CALIBRATE_DELETE=3,
    CALIBRATE_DELETE_ALL=4, CALIBRATE_CORRECT=5, CALIBRATE_UNSTABLE=1,
    CHECK_LIMITS=0, CHECK_RELATIVE=1, CHECK_PERCENT=2, CHECK_COUNT=1, CHECK_TARE=2,
    CHECK_PIECE_WEIGHT=4,
    ACTION_DISPLAY_TEXT=0, ACTION_DISPLAY_WEIGHT=1, ACTION_BEEP=2, ACTION_PRINT=3, ACTION_LOGIN=4,
    ACTION_LOGOUT=5, ACTION_CANCEL=6, ACTION_RESET=7, ACTION_PAUSE=8, ACTION_RESUME=9,
    ACTION_REFERENCE=10, ACTION_NEXT_UNIT=11, ACTION_FIRMWARE_UPDATE=12, ACTION_SENSORS_START=13,
    ACTION_SENSORS_STOP=14,
    AXIS_HOME=0, AXIS_MOVE_BY=1, AXIS_MOVE_TO=2, AXIS_GET_POSITION=3, AXIS_GET_SPEED=4,
    AXIS_SET_SPEED=5, AXIS_GET_RAMP=6, AXIS_SET_RAMP=7, AXIS_GET_RATE=8, AXIS_SET_RATE=9,
    REPORT_COMMANDS=0, REPORT_CATEGORIES=1, REPORT_APPLICATIONS=2, REPORT_UNITS=3,
    REPORT_PARAMETERS=4, REPORT_CALIBRATION=5, REPORT_ADJUSTMENT_LOADS=6, REPORT_RANGES=7,
    REPORT_SENSORS=8, REPORT_SENSOR_INFO=9, REPORT_AXES=10, REPORT_MEMORY=11,
    EVENT_RESTART=1, EVENT_KEY=2, EVENT_FUNCTION=3, EVENT_CALIBRATION=4, EVENT_AXIS=5,
    EVENT_SENSORS=6, EVENT_VALUES=8,
    PHASE_STARTED=0, PHASE_PROGRESS=1, PHASE_DONE=2, PHASE_FAILED=3,
    SETTING_READ=1, SETTING_WRITE=2, SETTING_METROLOGICAL=4, SETTING_BACKUP=8,
)


def claims():
    for name, (size, offsets) in LAYOUTS.items():
        yield f"sizeof(struct serscale_{name}) == {size}"
        for field, offset in offsets.items():
            yield f"__builtin_offsetof(struct serscale_{name}, {field}) == {offset}"
    for name, number in IOCTLS.items():
        yield f"SERSCALE_IOC_{name} == {number:#x}u"
    for name, value in CONSTANTS.items():
        yield f"SERSCALE_{name} == {value}"
    yield "SERSCALE_NO_VALUE < 0 && SERSCALE_NO_VALUE + 1 == -9223372036854775807LL"


def check(architecture, directory, conditions):
    """Compile assertions. -Wpadded refuses holes, through which kernel memory could leak."""
    # The cross-compilers come without headers, and all four take these from asm-generic.
    (directory / "asm").mkdir()
    for name in "types", "ioctl", "posix_types", "bitsperlong":
        (directory / f"asm/{name}.h").write_text(f"#include <asm-generic/{name}.h>\n")
    for name in "linux", "asm-generic":
        (directory / name).symlink_to(f"/usr/include/{name}")

    source = "#include <linux/serscale.h>\n" + "".join(
        f'_Static_assert({condition}, "{condition}");\n' for condition in conditions)
    return subprocess.run([*COMPILERS[architecture], "-fsyntax-only", "-nostdinc", f"-I{UAPI}",
                           f"-I{directory}", "-Wall", "-Wextra", "-Wpadded", "-Werror", "-xc", "-"],
                          input=source, text=True, capture_output=True)


@pytest.mark.parametrize("architecture", COMPILERS)
def test_layouts_and_numbers(architecture, tmp_path):
    width = f"sizeof(void *) == {8 if '64' in architecture else 4}"
    done = check(architecture, tmp_path, [width, *claims()])
    assert done.returncode == 0, done.stderr


def test_a_wrong_literal_is_noticed(tmp_path):
    done = check("arm", tmp_path, ["sizeof(struct serscale_decimal) == 12"])
    assert "static assertion failed" in done.stderr


def test_all_of_the_header_is_pinned():
    text = re.sub(r"/\*.*?\*/", "", (UAPI / "linux/serscale.h").read_text(), flags=re.S)
    structs = re.findall(r"^struct serscale_(\w+) \{(.*?)\};", text, re.M | re.S)
    assert {name: re.findall(r"(\w+)(?:\[\w+\])?;", body) for name, body in structs} == {
        name: list(offsets) for name, (_, offsets) in LAYOUTS.items()}
    assert set(re.findall(r"\bSERSCALE_(\w+)", text)) == {
        "NO_VALUE", *CONSTANTS, *(f"IOC_{name}" for name in IOCTLS)}
