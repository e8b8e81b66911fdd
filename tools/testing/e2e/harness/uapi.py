# SPDX-License-Identifier: GPL-2.0
"""include/uapi/linux/serscale.h as ctypes, read from the header so that the two cannot differ.

Names lose their prefix: SERSCALE_FLAG_NET is FLAG_NET, SERSCALE_IOC_READ is IOC_READ, and
struct serscale_reading is Reading.
"""

import ctypes
import re
from typing import Any

from .util import TOP

STRUCTS: dict[str, Any] = {}  # by the header's name, without its prefix
IOCTLS: dict[int, Any] = {}  # the structure that each ioctl number takes
CONSTANTS: dict[str, int] = {}


class Struct(ctypes.Structure):
    """Takes str for strings, "-0.250" for a decimal and "1.5 kg" for a mass, and prints so."""

    def __setattr__(self, name: str, value: Any) -> None:
        kind = next(field[1] for field in self._fields_ + [(name, None)] if field[0] == name)
        if kind is None:
            raise AttributeError(f"{type(self).__name__} has no field {name}")
        if isinstance(value, str):
            value = _FROM_TEXT.get(kind.__name__, str.encode)(value)
        super().__setattr__(name, value)

    _fields_: Any

    def __repr__(self) -> str:
        if type(self).__name__ == "Decimal":
            if self.value == CONSTANTS["NO_VALUE"]:
                return "-"
            digits = str(abs(self.value)).zfill(self.decimals + 1)
            point = len(digits) - self.decimals
            return f"{'-' * (self.value < 0)}{digits[:point]}.{digits[point:]}".rstrip(".")
        if type(self).__name__ == "Mass":
            return f"{self.amount} {self.unit.decode() or '-'}"
        fields = (f"{name}={getattr(self, name)!r}" for name, _ in self._fields_
                  if name not in ("reserved", "padding"))
        return f"{type(self).__name__}({', '.join(fields)})"


def decimal(text: str) -> Any:
    whole, _, fraction = text.partition(".")
    return STRUCTS["decimal"](int(whole + fraction), len(fraction))


def mass(text: str) -> Any:
    amount, unit = text.split()
    return STRUCTS["mass"](amount=amount, unit=unit)


def flag_names(flags: int) -> set[str]:
    """The words that the weight file has for these bits."""
    return {name[5:].lower().replace("_", "-") for name, bit in CONSTANTS.items()
            if name.startswith("FLAG_") and flags & bit}


_FROM_TEXT: dict[str, Any] = {"Decimal": decimal, "Mass": mass}


def _number(text: str) -> int:
    if match := re.fullmatch(r"_BITULL?\((\d+)\)", text):
        return 1 << int(match[1])
    if match := re.fullmatch(r"\((-\w+)LL - (\d+)\)", text):
        return int(match[1], 0) - int(match[2])
    return CONSTANTS[text] if text in CONSTANTS else int(text, 0)


def _field(declaration: str) -> tuple[str, Any]:
    match = re.fullmatch(r"(?:struct (\w+)|__([su])(\d+)|char)\s+(\w+)(?:\[(\w+)\])?", declaration)
    if not match:
        raise SyntaxError(f"serscale.h: cannot read the field '{declaration}'")
    struct, sign, bits, name, length = match.groups()
    kind: Any = ctypes.c_char
    if struct:
        kind = STRUCTS[struct]
    elif bits:
        kind = getattr(ctypes, f"c_{'u' * (sign == 'u')}int{bits}")
    return name, kind * _number(length) if length else kind


def _read_header() -> None:
    text = (TOP / "include/uapi/linux/serscale.h").read_text()
    text = re.sub(r"/\*.*?\*/|\b(serscale|SERSCALE)_", "", text, flags=re.S)
    for name, value in re.findall(r"^(?:#define |\t)([A-Z]\w+)\t+(?:= )?(.*?),?$", text, re.M):
        if not value.startswith("_IO"):
            CONSTANTS[name] = _number(value)
    for name, body in re.findall(r"^struct (\w+) \{(.*?)\};", text, re.M | re.S):
        fields = [_field(line.strip()) for line in body.split(";")[:-1]]
        STRUCTS[name] = type(name.title().replace("_", ""), (Struct,),
                             {"_fields_": fields, "__module__": __name__})
        globals()[STRUCTS[name].__name__] = STRUCTS[name]
    for name, way, index, struct in re.findall(
            r"^#define (\w+)\s+_IO(W?R?)\(IOC_MAGIC, (\w+), struct (\w+)\)", text, re.M):
        CONSTANTS[name] = (("R" in way) << 31 | ("W" in way) << 30
                           | ctypes.sizeof(STRUCTS[struct]) << 16
                           | CONSTANTS["IOC_MAGIC"] << 8 | int(index, 0))
        IOCTLS[CONSTANTS[name]] = STRUCTS[struct]
    globals().update(CONSTANTS)


def __getattr__(name: str) -> Any:
    """Also tells mypy that this module's names are made at run time."""
    raise AttributeError(f"serscale.h has nothing named {name}")


_read_header()
