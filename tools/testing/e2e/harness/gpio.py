# SPDX-License-Identifier: GPL-2.0
"""GPIO lines through version 2 of the kernel's interface, the only one in Debian's newest."""

import fcntl
import struct

from .scale import Scale

GET_LINE, GET_VALUES, SET_VALUES = 0xC250B407, 0xC010B40E, 0xC010B40F
INPUT, OUTPUT = 1 << 2, 1 << 3
# Of struct gpio_v2_line_request: offsets[0], config.flags, num_lines and fd
REQUEST = struct.Struct("I284xQ264xI24xi")
VALUES = struct.Struct("QQ")


class GpioLine:
    """A line of a scale's chip, held until it is closed. An output starts low."""

    def __init__(self, scale: Scale, offset: int, output: bool = False) -> None:
        request = bytearray(REQUEST.pack(offset, OUTPUT if output else INPUT, 1, 0))
        with open("/dev/" + next(scale.path.glob("gpiochip*")).name, "rb", 0) as chip:
            fcntl.ioctl(chip, GET_LINE, request)
        self._file = open(REQUEST.unpack(request)[3], "rb", 0)

    def __enter__(self) -> "GpioLine":
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def get(self) -> int:
        return int(VALUES.unpack(fcntl.ioctl(self._file, GET_VALUES, VALUES.pack(0, 1)))[0])

    def set(self, value: int) -> None:
        fcntl.ioctl(self._file, SET_VALUES, VALUES.pack(value, 1))
