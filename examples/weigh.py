#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0
"""Prints every scale's weight through libiio: "weigh.py", or "weigh.py ip:HOST"."""

import sys
from decimal import Decimal

import iio  # type: ignore[import]


def describe(scale: iio.Device) -> str:
    try:
        # One read gives the value, the unit and the flags of the same frame.
        value, unit, *flags = scale.attrs["weight"].value.split()
    except OSError as error:
        return f"no weight ({error.strerror})"
    if value == "-" or "stable" not in flags:
        return f"no stable weight ({' '.join(flags)})"
    return f"{Decimal(value):f} {unit}"


def main(uri: str = "local:") -> None:
    context = iio.Context(uri)
    for device in context.devices:
        if device.name == "serscale":
            print(f"{device.attrs['tty'].value}: {describe(device)}")


if __name__ == "__main__":
    main(*sys.argv[1:2])
