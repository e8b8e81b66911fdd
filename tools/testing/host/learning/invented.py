# SPDX-License-Identifier: GPL-2.0
"""Scales that nobody has made: each seed puts together, in any order, parts that real ones have.

Parts are functions from a load to bytes, and know nothing of layouts. Some cannot be described by
one at all. Two things are never made, since no samples could tell them from room for more digits
(see "What is guessed" in the manual): a weight with fewer than five digits, and a mark that is a
digit against another number than the weight.
"""
import binascii
import functools
import operator
import random
from dataclasses import dataclass
from decimal import Decimal
from typing import Callable, Sequence, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Load:
    """In counts of the last digit."""
    net: int
    tare: int = 0
    moving: bool = False
    over: bool = False
    other_unit: bool = False


Part = Callable[[Load], bytes]


class Invented:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.digits = self.pick(5, 5, 6, 6, 6, 7, 8)
        self.decimals = self.pick(0, 1, 2, 2, 3, 3, 3, 4)
        self.step = self.pick(1, 1, 1, 2, 5, 5, 10)
        self.capacity = self.pick(*(n for n in (3000, 6000, 15000, 30000, 60000, 150000, 620000)
                                    if n < 10 ** self.digits))
        self.units = self.random.sample(["kg", "g", "lb", "oz", "t"], 2)
        self.packed = self.chance(0.12)
        self.gap_ms = self.pick(0, 40, 80, 180)
        self.ticks = self.random.randrange(10 ** 4)
        self.seconds = self.random.randrange(86400)
        self.tells_unit = False
        self.signs_itself = False

        self.parts = self.make_parts()
        self.head = self.pick(b"", b"", b"\x02", b"\x02", b"\x01\x02", b"\n", b"=", b"$", b"WT:",
                              *[b"\xff", b"\xaa", b"\xbb", b"\x02"] * 3 * self.packed)
        self.tail = self.pick(b"\r\n", b"\r\n", b"\r\n", b"\r", b"\n", b"\x03", b"\r\x03", b";",
                              *[b""] * (1 + 6 * self.packed) * bool(self.head))
        self.check = self.make_check()
        self.check_last = bool(self.head) and self.chance(0.3)
        self.parity = None if self.packed else self.pick(None, None, None, 0, 0, 1)

    def pick(self, *choices: T) -> T:
        return self.random.choice(choices)

    def chance(self, odds: float) -> bool:
        return self.random.random() < odds

    def text(self, counts: int, point: bool = True) -> str:
        return f"{Decimal(abs(counts)).scaleb(-self.decimals if point else 0):f}"

    def display(self, load: Load) -> str:
        return f"{'-' * (load.net < 0)}{self.text(load.net)} {self.units[load.other_unit]}"

    def make_weight(self) -> Part:
        backwards = self.chance(0.35 if self.packed else 0.1)
        if self.packed:
            size = (self.digits + 1) // 2 * 2
            return lambda load: bytes.fromhex(f"{abs(load.net):0{size}}")[::1 - 2 * backwards]

        point, mark = self.chance(0.7), self.pick(".", ".", ".", ".", ",")
        padding = self.pick("0", "0", "0", " ", " ", " ", " ", "", "left")
        self.signs_itself = self.chance(0.45)
        plus, floats = self.pick("", "+", " "), self.chance(0.6)
        width = self.digits + (point and self.decimals > 0) + self.signs_itself
        blank = self.pick(None, None, "-", " ", "9", "^")

        def weight(load: Load) -> bytes:
            text = self.text(load.net, point).replace(".", mark)
            sign = ("-" if load.net < 0 else plus) * self.signs_itself
            if load.over and blank and self.over_marked:
                text = blank * width
            elif padding in ("", "left"):
                text = (sign + text).ljust(width * bool(padding))
            elif padding == " " and floats:
                text = (sign + text).rjust(width)
            else:
                text = sign + text.rjust(width - len(sign), padding)
            return text.encode()[::-1 if backwards and padding in ("0", " ") else 1]
        return weight

    def make_mark(self, codes: Sequence[str], state: Callable[[Load], int]) -> tuple[str, Part]:
        chosen = self.pick(*codes).split("|")
        return "digit" if chosen[0].isdigit() else "", lambda load: chosen[state(load)].encode()

    def make_status_byte(self) -> Part:
        base = self.pick(0x20, 0x40, 0x60, *[0x00, 0x80] * 2 * self.packed)
        bits = self.random.sample([1, 2, 4, 8, 16], 5)
        return lambda load: bytes([base | sum(bit for bit, on in zip(bits, (
            load.net < 0, load.moving, load.over, load.tare, not load.net)) if on)])

    def make_marks(self) -> list[tuple[str, Part]]:
        marks = []
        self.over_marked = True
        if self.packed or self.chance(0.2):
            return [("", self.make_status_byte())]
        if not self.signs_itself:
            marks.append(self.make_mark(["+|-", "+|-", " |-", " |-", "0|-", "P|N", "0|1", "|-"],
                                        lambda load: load.net < 0))
        if self.chance(0.6):
            marks.append(self.make_mark(["ST|US|OL", "S|U|F", " |M|O", " |?|*", "S|D|+", "0|1|2"],
                                        lambda load: 2 if load.over else load.moving))
        else:
            self.over_marked = False
        if self.chance(0.35):
            marks.append(self.make_mark(["GS|NT", "G|N", "   |NET", "B|N", "0|1", "| NET"],
                                        lambda load: load.tare != 0))
        if self.chance(0.15):
            marks.append(self.make_mark([" |Z", "  |CZ", "0|1"], lambda load: not load.net))
        return marks

    def make_data(self) -> Part:
        pad, point, price = self.pick("0", " "), self.chance(0.6), self.random.randrange(50, 999)
        width = self.digits + 2

        def number(counts: Callable[[Load], int]) -> Part:
            return lambda load: self.text(counts(load), point).rjust(width, pad).encode()

        def clock(_: Load) -> bytes:
            now = self.seconds
            return f"{now // 3600 % 24:02}:{now // 60 % 60:02}:{now % 60:02}".encode()

        return self.pick(
            number(lambda load: load.tare), number(lambda load: load.tare),
            number(lambda load: load.net + load.tare),
            number(lambda load: max(load.net, 0) * price // 1000), clock,
            lambda _: b"%04d" % (self.ticks % 10 ** 4),
            lambda _: b"%02d/03/26" % (1 + self.seconds // 86400 % 28))

    def make_parts(self) -> list[Part]:
        parts = [("weight", self.make_weight()), *self.make_marks()]
        if not self.packed:
            if self.chance(0.65):
                self.tells_unit = True
                spell = self.pick("{}", "{:>2}", "{:<3}", " {:<2}")
                capitals = self.chance(0.3)
                names = [spell.format(unit.upper() if capitals else unit) for unit in self.units]
                parts.append(("", lambda load: names[load.other_unit].encode()))
            parts += [("data", self.make_data()) for _ in range(self.pick(0, 0, 0, 0, 1, 1, 2))]
            if self.chance(0.3):
                label = self.pick(b"W", b"ID01", b"@23", b"Weight", b"01", b"A")
                parts.append(("", lambda _: label))
        self.random.shuffle(parts)

        separator = b"" if self.packed else self.pick(b"", b"", b",", b",", b" ", b"\t", b"/")
        kinds = {kind for kind, _ in parts}
        if not separator and {"digit", "data"} <= kinds:
            separator = b","
        joined: list[Part] = []
        for _, part in parts:
            joined += [lambda _: separator, part]
        return joined[1:]

    def make_check(self) -> Callable[[bytes], bytes]:
        if self.chance(0.7):
            return lambda _: b""
        rules: list[Callable[[bytes], int]] = [
            lambda data: functools.reduce(operator.xor, data), sum, lambda data: -sum(data),
            lambda data: ~sum(data), lambda data: binascii.crc_hqx(data, 0)]
        rule = self.pick(*rules[:3] * 3, *rules[3:])
        start, in_hex = self.pick(0, len(self.head)), not self.packed and self.chance(0.6)
        mask = 0xff if self.packed else 0x7f
        return lambda data: (b"%02X" % (rule(data[start:]) & 0xff) if in_hex else
                             bytes([rule(data[start:]) & mask]))

    def frame(self, load: Load) -> bytes:
        self.ticks += 1
        self.seconds += self.ticks % 10 == 0
        data = self.head + b"".join(part(load) for part in self.parts)
        if self.check_last:
            data += self.tail + self.check(data + self.tail)
        else:
            data += self.check(data) + self.tail
        if self.parity is None:
            return data
        return bytes(byte | (byte.bit_count() + self.parity) % 2 << 7 for byte in data)

    def wait(self, seconds: int) -> None:
        self.seconds += seconds
        self.ticks += 10 * seconds

    def counts(self, least: float, most: float) -> int:
        """A load between these shares of the capacity."""
        steps = self.capacity / self.step
        return self.step * max(1, round(self.random.uniform(least, most) * steps))
