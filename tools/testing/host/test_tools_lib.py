# SPDX-License-Identifier: GPL-2.0
"""The library that the tools share, called directly."""
import ctypes
import errno
import os
import random
import struct
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

TOP = Path(__file__).resolve().parents[3]

OVERLOAD, UNDERLOAD, ERROR = 1 << 4, 1 << 5, 1 << 6

POUND = Fraction("453.59237")
GRAIN = POUND / 7000
GRAMS = {"kg": 1000, "g": 1, "mg": Fraction(1, 10**3), "ug": Fraction(1, 10**6), "t": 10**6,
         "lb": POUND, "lbs": POUND, "oz": POUND / 16, "gn": GRAIN, "dwt": 24 * GRAIN,
         "ozt": 480 * GRAIN, "ct": Fraction(1, 5), "mom": Fraction(15, 4)}


class Number(ctypes.Structure):
    _fields_ = [("value", ctypes.c_int64), ("decimals", ctypes.c_uint32),
                ("reserved", ctypes.c_uint32)]


@pytest.fixture(scope="module")
def functions(tmp_path_factory):
    """It must link with nothing of any program."""
    library = tmp_path_factory.mktemp("lib") / "lib.so"
    flags = subprocess.check_output("pkg-config --cflags --libs json-c inih".split(), text=True)
    subprocess.run(["cc", "-shared", "-fPIC", "-Wl,-Bsymbolic,--no-undefined", "-D_GNU_SOURCE",
                    "-o", library, f"-I{TOP}/include/uapi", *TOP.glob("tools/lib/*.c"),
                    *flags.split()], check=True)
    return ctypes.CDLL(str(library))


def test_file_is_replaced_only_where_the_kernel_finds_it(functions, tmp_path):
    file, link, loop = (tmp_path / name for name in ("file", "link", "loop"))
    assert functions.file_replace(bytes(file), b"old") == 0
    file.chmod(0o600)
    link.symlink_to(file)
    assert functions.file_replace(bytes(link), b"new") == 0
    assert link.is_symlink() and file.read_text() == "new" and file.stat().st_mode & 0o777 == 0o600

    loop.symlink_to(loop)
    assert functions.file_replace(bytes(loop), b"new") == -errno.ELOOP
    assert loop.is_symlink() and len(os.listdir(tmp_path)) == 3


@pytest.mark.parametrize("flags, cause", [
    (OVERLOAD, b"is overloaded;"),
    (OVERLOAD | ERROR, b"is overloaded;"),
    (UNDERLOAD, b"below its range"),
    (OVERLOAD | UNDERLOAD, b"overloaded or below zero"),
])
def test_range_error_names_only_the_end_that_is_known(functions, flags, cause):
    reading = struct.pack("16xI", flags).ljust(256, b"\0")
    error = ctypes.c_int()
    functions.reading_problem.restype = ctypes.c_char_p
    assert cause in functions.reading_problem(reading, ctypes.byref(error))
    assert error.value == errno.ERANGE


@pytest.mark.parametrize("given, wanted", [
    ("1.250 kg", "1250 g"),
    ("1250 g", "1.250 kg"),
    ("0.0 g", "0.0000 kg"),
    ("1.500 kg", "1.500 kg"),
    ("-2.00 lb", "-0.90718474 kg"),
    ("1.25 lb", "20.0 oz"),
    ("1.000 kg", "2.204622621849 lb"),
    ("60.00 t", "60000000000 mg"),
    ("1 ug", "0.000000000001 t"),
])
def test_conversion_is_exact_and_keeps_the_resolution(functions, given, wanted):
    (value, old), (result, new) = given.encode().split(), wanted.encode().split()
    number, text = Number(), ctypes.create_string_buffer(48)
    functions.decimal_parse(value, ctypes.byref(number))
    assert functions.unit_convert(ctypes.byref(number), old, new) == 0
    functions.decimal_format(ctypes.byref(number), text)
    assert text.value == result


def test_conversion_rounds_once(functions):
    chance = random.Random(1)
    for _ in range(20000):
        old, new = chance.choices(list(GRAMS), k=2)
        value = chance.choice((1, -1)) * chance.getrandbits(chance.randint(1, 63))
        before, after = chance.randint(0, 12), chance.randint(0, 12)
        exact = Fraction(abs(value), 10**before) * GRAMS[old] / GRAMS[new] * 10**after
        size = int(exact + Fraction(1, 2))
        number = Number(value, before)
        error = functions.unit_round(ctypes.byref(number), old.encode(), new.encode(), after)
        assert (error, number.value, number.decimals) == (
            (0, -size if value < 0 else size, after) if size < 2**63
            else (-errno.EOVERFLOW, value, before))


@pytest.mark.parametrize("unit", [b"pcs", b"N", b"%", b""])
def test_only_a_mass_is_converted(functions, unit):
    assert functions.unit_convert(ctypes.byref(Number(5)), unit, b"kg") == -errno.EDOM
    assert functions.unit_convert(ctypes.byref(Number(5)), b"kg", unit) == -errno.EDOM
