#!/usr/bin/python3 -I
# SPDX-License-Identifier: GPL-2.0
"""The pyserial baseline: poller.py PORT REQUEST

Every 200 ms it sends REQUEST, if that is not empty, and reads a line. It prints a line when it
is ready. Its standard input is a struct mailbox (see reader.h), which gets each net weight.
"""

import mmap
import re
import struct
import sys
import time

import serial

PERIOD = 0.2
MASS = rb"([-+]?) *([\d.]+) *kg"
FRAME = re.compile(rb"(?:(?:ST|US),GS,|S [SD]|SX [SD] +\S+ kg) *" + MASS)
MAILBOX = struct.Struct("qqqq")


def main() -> None:
    port = serial.Serial(sys.argv[1], 9600, timeout=1)
    request = sys.argv[2].encode()
    mailbox = mmap.mmap(sys.stdin.fileno(), MAILBOX.size)
    count = 0
    print("ready", flush=True)

    while True:
        time.sleep(PERIOD)
        if request:
            port.write(request)
        frame = FRAME.match(port.readline())
        if frame:
            count += 1
            micrograms = round(float(frame[1] + frame[2]) * 1e9)
            MAILBOX.pack_into(mailbox, 0, count, time.monotonic_ns(), 8, micrograms)


if __name__ == "__main__":
    main()
