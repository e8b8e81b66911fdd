# SPDX-License-Identifier: GPL-2.0
"""scalesim against the manuals' worked examples and against exact arithmetic."""
import binascii
import functools
import operator
import os
import random
import re
import select
import subprocess
import time
from fractions import Fraction
from pathlib import Path

import pytest

BUILD = Path(os.environ.get("SERSCALE_BUILD", Path(__file__).resolve().parents[3] / "build"))
SCALESIM = str(BUILD / "scalesim")
PATIENCE = 10
BALANCE = "--unit g --capacity 6000 --division 0.01"


class Scale:
    def __init__(self, arguments):
        self.process = subprocess.Popen([SCALESIM, *arguments.split()], stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE, text=True)
        self.path = self.process.stdout.readline().strip()
        self.port = os.open(self.path, os.O_RDWR | os.O_NOCTTY)

    def close(self):
        self.process.terminate()
        self.process.communicate(timeout=PATIENCE)
        os.close(self.port)
        assert self.process.returncode == 0

    def ask(self, command):
        print(command, file=self.process.stdin, flush=True)
        return self.process.stdout.readline().rstrip("\n")

    def do(self, command):
        answer = self.ask(command)
        assert answer.split()[0] == "ok", f"{command}: {answer}"
        return answer[3:]

    def write(self, data):
        """Returns once the simulator has read the bytes."""
        goal = int(self.do("get rx_bytes")) + len(data)
        os.write(self.port, data)
        self.wait_for("rx_bytes", str(goal))

    def wait_for(self, key, value):
        deadline = time.monotonic() + PATIENCE
        while self.do(f"get {key}") != value:
            assert time.monotonic() < deadline, f"{key} never became {value}"
            time.sleep(0.002)

    def read(self, count):
        data = b""
        while len(data) < count:
            assert select.select([self.port], [], [], PATIENCE)[0], f"only got {data!r}"
            data += os.read(self.port, count - len(data))
        return data

    def until(self, end):
        data = b""
        while not data.endswith(end):
            data += self.read(1)
        return data[:-len(end)]

    def line(self):
        return self.until(b"\r\n").decode("latin-1")

    def drain(self):
        """Everything sent so far. A marker shows where that ends, so there is no waiting."""
        self.do("send <mark>")
        return self.until(b"<mark>")

    def exchange(self, request):
        self.write(request)
        return self.drain()

    def play(self, dialogue):
        """> sends a line, < expects one (runs of spaces count as one), ! is a control command,
        and ? KEY VALUE checks the state. Nothing else may arrive."""
        for step in dialogue.strip().splitlines():
            kind, _, text = step.strip().partition(" ")
            if kind == ">":
                self.write(text.encode("latin-1") + b"\r\n")
            elif kind == "<":
                assert " ".join(self.line().split()) == text
            elif kind == "!":
                self.do(text)
            else:
                key, _, value = text.partition(" ")
                assert self.do(f"get {key}") == value, key
        assert self.drain() == b""


@pytest.fixture
def start():
    scales = []

    def factory(protocol, arguments=""):
        scales.append(Scale(f"--protocol {protocol} --settle-ms 40 {arguments}"))
        return scales[-1]

    yield factory
    for scale in scales:
        scale.close()


def cas(body):
    return b"\x01\x02" + body + bytes([functools.reduce(operator.xor, body)]) + b"\x03\x04"


def con2(source, bitmask, kind, value=b""):
    frame = bytes([0xa8, source, bitmask, kind, len(value)]) + value
    return frame + binascii.crc_hqx(frame, 0).to_bytes(2, "big")


POUNDS = "--unit lb --capacity 300 --division 0.01"
FRAMES = [
    ("toledo", f"{POUNDS} --load 21.30", b"W", b"\x0202130\r"),
    ("toledo", "", b"W", b"\x02?p\r"),
    ("toledo", "--load -0.1", b"W", b"\x02?d\r"),
    ("toledo", "--load 15.009", b"W", b"\x0215009\r"),
    ("toledo", "--load 15.010", b"W", b"\x02?b\r"),
    ("toledo", "--load 2.5 --variant point", b"W", b"\x0202.500\r"),
    ("toledo", "--load 2.5 --variant weight-once", b"WW", b"\x0202500\r\x02?`\r"),
    ("toledo", "--load 2.5", b"SETALL\r\n", b"\x02?p\r"),
    ("toledo", "--load 2.5 --variant unit-suffix", b"W", b"\x0202.500kg\r"),
    ("toledo", "--load 2.5 --variant mute", b"TW", b"\x02?p\r"),
    # Outside the zero range, with a tare of 0.750 kg, which a Z does not clear.
    ("toledo", "--load 2.5 --variant 8217", b"T00750\rZW", b"\x02?h\r\x02?h\r\x0201750\r"),
    ("toledo", "--load 2.5 --variant 8217", b"TxW", b"\x0202500\r"),
    ("radwag", "--load 20", b"OT\r\nUT 0.12345678\r\n", b"OT ^      0.000 kg \r\nES\r\n"),
    ("kcp", "--variant bare-end", b"IBRL\r\n", b"IBRL B 0 15.000 kg 0.001 kg\r\nIBRL A\r\n"),
    ("sics", "--variant xon-xoff", b"TAC\r\n", b"\x13TAC \x11A\r\n"),
    ("ecr2", f"{POUNDS} --load 12.34", b"W", b"\x02001234\r"),
    ("nci", f"{POUNDS} --load 21.30", b"W\r", b"\n021.30LB\r\nS00\r\x03"),
    ("nci", "--load 20", b"W\r", b"\n00.000KG\r\nS02\r\x03"),
    ("nci", "--load -0.25", b"W\r", b"\n00.250KG\r\nS01\r\x03"),
    ("nci", "--load -0.25 --variant minus,compact", b"W\r", b"\n-00.250KG\rS01\x03"),
    ("nci", "--load 20 --variant filler,third-status", b"W\r", b"\n^^^^^^KG\r\nS0r0\r\x03"),
    ("nci", "--load 0.1", b"Z\rX\r", b"\nS20\r\x03\n?\r\x03"),
    ("nci-general", "--load 11.3", b"W\r", b"\n11.300KG\r\n00\r\x03"),
    ("ecr4", "--load 1.5", b"W\r", b"\n01.500kg\r\nS00\r\x03"),
    ("tec", "--load 250.05", b"\x05\x12", bytes.fromhex("06 02 45 32 35 30 30 35 77 03")),
    ("tec", "--load 39.55 --variant nul", b"\x05\x12", bytes.fromhex("06 0245003339 35354f03")),
    ("tec", "--load -5.01", b"\x05\x12", bytes.fromhex("06 02 7f 30 30 30 30 30 4f 03")),
    ("tec", "--load 1", b"\x12", b""),
    ("ecr0", "--capacity 6 --load 4.321", b"\x05\x12", b"\x06\x02C04321w\x03"),
    ("easy", "--load 5", b"R\x11\x12", b"\x02240000\r\x02040000\r\x02640000\r"),
    ("cas-passive", "--load -0.25", b"\x05\x11", b"\x06" + cas(b"S-00.250kg")),
    ("cas-passive", "--load 16", b"\x05\x11", b"\x06" + cas(b"F FFFFFFkg")),
    ("cas-passive", "--load 3", b"<TK>\t\x05\x11", b"\x06" + cas(b"S 00.000kg")),
    ("ecr6", "--load 16", b"\x05\x11", b"\x06" + cas(b"SFFFFFFFkg")),
    ("tscale-ask", "--load 3", b"w\r\nTARE\r\nW\r\n",
     b"WGT:1 3.000P 0.000\r\nWGT:7 0.000P 3.000\r\n"),
    ("tscale-ask", "--load 3 --variant st-gs,colon", b"W\r\n", b"ST,GS:+  3.000kg\r\n"),
    ("tscale-ask", "--load 3 --variant con2", b"W\r\n", con2(0xfe, 0, 2, b"ST,GS:+003.000kg")),
    ("radwag", "--unit g --capacity 600 --division 0.1 --load -8.5", b"S\r\n",
     b"S A\r\nS    -      8.5 g  \r\n"),
    ("radwag", "--load 2", b"SIA\r\n", b"P1        2.000 kg ;P2        0.000 kg \r\n"),
    ("radwag", "--load 2", b"T\r\nOT\r\n", b"T A\r\nT D\r\nOT        2.000 kg \r\n"),
    ("sics", f"{BALANCE} --load 100", b"S\r\n", b"S S     100.00 g\r\n"),
    ("sics", "--load -0.25 --variant comma", b"SI\r\n", b"S S     -0,250 kg\r\n"),
    ("sics", "--unit g --capacity 220 --division 0.00001 --load 219.99999", b"SI\r\n",
     b"S S  219.99999 g\r\n"),
    ("sics", "--unit t --capacity 80 --division 0.02 --load 60.01", b"SI\r\n",
     b"S S      60.02 t\r\n"),
    ("sics", "--unit oz --capacity 500 --division 0.05 --load 35.25 --variant lb-oz", b"SI\r\n",
     b"S S 2:03.25 lb:oz\r\n"),
    ("sics", "", b"SXI\r\nU\r\nsi\r\nS\x00I\r\n", b"ES\r\n" * 4),
    ("sics", "", b"WSI\r\n", b"ES\r\n"),
    ("modem", "", b"at\r", b"at\r\r\nOK\r\n"),
]


@pytest.mark.parametrize("protocol, arguments, command, reply", FRAMES)
def test_frame(start, protocol, arguments, command, reply):
    assert start(protocol, arguments).exchange(command) == reply


@pytest.mark.parametrize("protocol, arguments, frame", [
    ("cas-active", "", cas(b"S 00.000kg") + b"\x10"),
    ("cas-active", "--load -0.002 --variant last-sign,spaces", cas(b"S- 0.002kg") + b"\x90"),
    ("tscale-con1", "", b"WGT:3 0.000P 0.000\r\n"),
    ("tscale-con1", "--load 99", b"WGT:0--OL--P 0.000\r\n"),
    ("tscale-con2", "--load -1.25", con2(0xfe, 0, 2, b"ST,GS:-001.250kg")),
    ("st-gs", "--load 8.5", b"ST,GS,+  8.500kg\r\n"),
])
def test_unasked_frames_repeat(start, protocol, arguments, frame):
    assert start(protocol, f"--rate 200 {arguments}").read(3 * len(frame)) == 3 * frame


DIALOGUES = {
    "sics tare and zero": ("sics", BALANCE, """
        ! load 100
        > T
        < T S 100.00 g
        ! load 0 now
        > SI
        < S S -100.00 g
        > TA 0.05 kg
        < TA A 50.00 g
        > TA 7 kg
        < TA L
        ! load 121 now
        > Z
        < Z +
        ! load 120 now
        > Z
        < Z A
        ? tare 0.00
        ? commands T:1 SI:1 TA:2 Z:2
        ! load 0 now
        > TI
        < TI -
    """),
    "cscp keeps its other points": ("cscp", "--variant keep-points --load 5", """
        ! set cal_step_ms 1
        > SSD;12A=10500000;12W=10
        < SSD;12A=@1;12W=@1
        > IS
        < IS A
        > CAL=1,5
        < CAL=@S,1,0,1,5.000,0,0
        < CAL=@C,1,1,1,5.000,9500000.00,0
        < CAL=@C,1,2,1,5.000,9500000.00,0
        < CAL=@F,1,2,1,5.000,9500000.00,200000.00000
        ? 12A 10500000
    """),
    "sics waits and is cancelled": ("sics", "--load 1", """
        ! motion on
        > T
        > SI
        < S I
        > @
        < I4 A "SIM0042"
        ? waiting 0
        ! set stable_timeout_ms 10
        > S
        < S I
        > D "say \\"hi\\""
        < D A
        ? display say "hi"
    """),
    "cscp weighing": ("cscp", "--unit g --capacity 1000 --division 0.5 --load 1000", """
        > TA 150.11 g
        < TA A 150.0 g
        > TA 150.75 g
        < TA A 151.0 g
        > SIX1
        < SIX1 S 0 N N R 0 0 0 1 P 1000.0 849.0 151.0 g
        > SX
        < SX S 1000.0 g 849.0 g 151.0 g
        > SNS 2
        < SNS A
        > SXI
        < SX S 0.0 g 0.0 g 0.0 g
        ? 1.tare 151.0
        ! load -10.5 now
        ! set variant alt-replies
        > SI
        < SI -
        > SNS
        < S 2
        > UPD 50
        < UPA A 50
    """),
    "cscp parameters": ("cscp", "--load 1.2345", """
        > SSD;1D1=0.01;1FT=0;1X=1;1N=\xe9;0SW=900
        < SSD;1D1=@1;1FT=@-3;1X=@-1;1N=@-2;0SW=@1
        > 1D1=?
        < 1D1=0.01
        ? net 1.235
        > IS
        < IS A
        ? net 1.23
        > FT=12
        < FT A 12
        ? 1FT 12
        ! set capacity 30
        ? 1M1 30
        > SSD;1M1=
        < SSD;1M1=@1
        > RST
        < I4 A "SIM0042"
        > E01
        < E01 95 No metrological data
    """),
    "cscp calibration": ("cscp", "", """
        ! set cal_step_ms 1
        ! set cell_offset 0.1
        ! set cell_error_ppm 20000
        > CAL=0,0
        < CAL=@S,1,0,0,0.000,0,0
        < CAL=@C,1,1,0,0.000,8520000.00,0
        < CAL=@C,1,2,0,0.000,8520000.00,0
        < CAL=@F,1,2,0,0.000,8520000.00,0
        ! load 10 now
        ? net 10.200
        > CAL=1,10
        < CAL=@S,1,0,1,10.000,0,0
        < CAL=@C,1,1,1,10.000,10560000.00,0
        < CAL=@C,1,2,1,10.000,10560000.00,0
        < CAL=@F,1,2,1,10.000,10560000.00,204000.00000
        ! load 3.217 now
        ? net 3.217
        > GCAL=1
        < GCAL=1ZP=8520000,11W=10.000,11A=10560000,11F=204000.00000
        > CAL=1,16
        < CAL=@E,1,0,1,16.000,0,0
        > DCAL=9
        < DCAL=E
        > DCAL=99
        < DCAL=A
        > SI
        < S I
    """),
    "cscp counting": ("cscp", f"{BALANCE} --load 50", """
        > PMC ABS 10 11
        < PMC L
        > M26 1
        < M26 A
        > REF 100
        < REF A 0.5000 g
        > PMC REL 100 0 2 U g T 1.5 NO "77" NA "Nut, M4"
        < PMC A
        > PCSX
        < PCSX S LO 97 0.5000 50.00 48.50 1.50 g NO "77" NA "Nut, M4"
        > PMI
        < PMI C REL g 100 0 2 T 1.50 A 0.5000 NO "77" NA "Nut, M4"
        > PW 0.25 g
        < PW A 0.2500 g
        > PCS
        < PCS S 194
    """),
    "cscp check weighing": ("cscp", "--capacity 150 --division 0.1 --load 98.9", """
        > M26 2
        < M26 A
        > PMW PER 100 1.1 2 kg
        < PMW A
        > SOF,00=1,2,3
        < ROF,00=1,2,3,0,0,0
        > IIO
        < IIO A
        > CWX
        < CWX S OK 98.9 98.9 0.0 kg
        ! load 98.8 now
        ? tolerance LO
        ! load 102.1 now
        > SOT,00=99
        < ROT,00=0,0,1,0,0,0
    """),
    "cscp inputs": ("cscp", "--load 2", """
        > SIF,2=M 1,D 20,F 2
        < RIF,2=M 1,D 20,G 0,F 2
        > SIF,4=M_2
        < RIF,4=M 2,D 0,G 0,F 0
        > SIN,2
        < RIN,2=-1
        > IIO
        < IIO A
        > SIC,4=500
        < RIC,4=500
        ! input 4 1
        ! input 2 1
        ? tare 2.000
        > SIN, 00
        < RIN,00=-1,1,-1,#501,-1,-1
        > CIC,00
        < RIC,00=-1,-1,-1,#0,-1,-1
        > SOT,7=1
        < SOT L
    """),
    "kcp units": ("kcp", f"{BALANCE} --load 453.59", """
        > U %
        < U I
        > U lb
        < U A
        > SI
        < S S 0.99999 lb
        > PCTW 200 g
        < PCTW A
        > SI
        < S S 226.80 %
        > PW 1.5 g
        < PW A
        > SI
        < S S 302 pcs
        > @
        < I4 A "SIM0042"
        > TAI 100.123 g
        < TAI A 100.123 g
        > TZ
        < TZ A T 453.59 g
        ! error 1000
        > SI
        < S S E1000
    """),
    "kcp device": ("kcp", "--load 1", """
        > K 4
        < K A
        ! key tare
        < K B 1
        < K A 1
        > K 3
        < K A
        ! key zero long
        < K R 5
        < K C 5
        > PWR 0
        < PWR A
        > SI
        < S I
        > PWR 1
        < PWR A
        < I4 A "SIM0042"
        > SENSQ 0
        < SENSQ A 21.50 \xb0C
        > SENSQR 0,7
        < SENSQR L
        > IVERS 1
        < IVERS A
        > ZI
        < ZI L
        > IBRL
        < IBRL A 0 15.000 kg 0.001 kg 0.020 kg 0.001 kg
    """),
    "kcp adjustment, peak and memory": ("kcp", "--load 5", """
        ! set cell_error_ppm 1000
        ! set adjust_ms 1
        ? net 5.005
        > C3
        < C3 B
        < C3 A
        > SIM P+
        < SIM A
        ! load 1 now
        ! print
        > SMEM
        < SMEM A START
        < Number Date Time Mode Indication
        < 1 2024-05-06 09:00:00 P+ 5.000 kg
        < SMEM A END
    """),
    "kcp sends on change": ("kcp", "--load 1 --rate 500", """
        > SR 0.5 kg
        < S S 1.000 kg
        ! load 1.4 now
        ! sleep 10
        ! load 2 now
        < S D 2.000 kg
        < S S 2.000 kg
    """),
    "kcp axes": ("kcp", "", """
        > AXISMOVE X TO 1
        < AXISMOVE I
        > AXISPOSRATE X 0
        < AXISPOSRATE A
        > AXISMOVE X BY 0.2
        < AXISMOVE B X
        < AXISMOVE A X
        > AXISHOME X
        < AXISHOME B X
        < AXISHOME A X
        > AXISMOVE X TO -0.25 3000
        < AXISMOVE B X
        < AXISMOVE A X
        > AXISPOS X
        < AXISPOS A X -0.25
        > AXISMOVE X BY 400
        < AXISMOVE B X
        ? axis_moving1 1
        > @
        < I4 A "SIM0042"
        ? axis_moving1 0
    """),
    "radwag": ("radwag", "--load 1", """
        > Z
        < Z A
        < Z ^
        > D2 5
        < D2 I
        > OMS 4
        < OMS OK
        > D2 5
        < D2 OK
        > D1 6
        < ES
        > OD2
        < D2 5.000 kg
        > US g
        < US g OK
        > SUI
        < SUI 1000 g
        > P2
        < P2 OK
        > LOGIN Admin,0000
        < LOGIN E
        > LOGIN Admin,1111
        < LOGIN OK
        ? user Admin
        ! set auto_print on
        ! load 0.75
        < 0.750 kg
        ! load 0.8 now
        ? printouts 1
    """),
}


@pytest.mark.parametrize("name", DIALOGUES)
def test_dialogue(start, name):
    protocol, arguments, dialogue = DIALOGUES[name]
    start(protocol, arguments).play(dialogue)


def test_con1_parameters_and_calibration(start):
    scale = start("tscale-con1")
    scale.exchange(b"pause\r\n")
    scale.play("""
        > SETALL 1 30 15 3 2 3
        < RET:OK
        > LoadAll
        < MODE:1
        < FULL:30.000
        < MID:15.000
        < DECI:3
        < DIV:2
        < DIV2:3
        > SETALL 1 30 45 3 2 3
        < RET:NG
        > CALZ
        < RET:OK
        ! load 5
        > CALL 10
        < RET:OK
        ! load 8.002 now
        ? net 16.000
        > OPEN
        < RET:OK
        ? drawer 1
    """)


def test_con2(start):
    scale = start("tscale-con2", "--load 1.5")
    scale.do("set streaming off")
    scale.drain()
    again = bytes.fromhex("a8 fe 80 ff 00 2d fb")

    def send(kind, value, bitmask=0x80):
        return scale.exchange(con2(0xff, bitmask, kind, value))

    assert scale.exchange(bytes.fromhex("a8 ff 80 01 05 41 42 43 44 45 02 a5")) == again
    scale.do("fault corrupt-rx 1")
    assert send(0x04, b"\0") == again
    assert send(0x04, b"\0") == con2(0xfe, 0, 0x04, b"001.500")
    assert send(0x03, b"\0") == con2(0xfe, 0xc0, 0x03, b"\0")
    assert send(0x03, b"\0", 0xa0) == con2(0xfe, 0x20, 0x03)
    assert send(0x4a, b"\2", 0) == b""
    assert send(0x4a, b"\3") == con2(0xfe, 0xc0, 0x4a)
    assert send(0x3a, b"003.000") == con2(0xfe, 0, 0x3a)
    assert scale.do("get net") == "3.000"
    assert send(0x3e, b"981234") == con2(0xfe, 0, 0x3e)
    assert send(0x60, b"\0") == con2(
        0xfe, 0, 0x60, bytes([2, 0, 0, 0, 2, 0, 1, 4, 1, 0, 1, 1, 1, 9, 8, 1, 2, 3, 4]))
    assert send(0x34, b"\2") == con2(0xfe, 0, 0x34)
    assert scale.do("get ranges") == "30:0.002"
    assert send(0x65, b"00001500") == con2(0xfe, 0, 0x65)
    assert scale.do("get unit_price") == "1500"
    scale.do("set approved 1")
    assert send(0x32, b"\0") == con2(0xfe, 0, 0x32, b"\0")
    assert send(0x39, b"\0") == con2(0xfe, 0xc0, 0x39)
    assert "0x3A:1" in scale.do("get commands").split()


def test_cscp_backup_restores_a_changed_scale(start):
    scale = start("cscp", "--load 2.5")
    backup = scale.exchange(b"RSD\r\n")
    scale.exchange(b"DCAL=99\r\n")
    scale.do("set 1U g")
    scale.do("set 3ZR 40")
    assert b"@-" not in scale.exchange(b"S" + backup[1:])
    scale.play("> IS\n< IS A\n> SI\n< S S 2.500 kg")
    assert scale.exchange(b"RSD\r\n") == backup


def test_kcp_hides_the_decimals_of_a_coarse_range(start):
    scale = start("kcp", f"{BALANCE} --load 200.04")
    scale.do("set ranges 100:0.01,6000:0.1")
    assert scale.exchange(b"SI\r\n") == b"S S     200.0  g\r\n"
    scale.write(b"ETLS\r\n")
    assert scale.line() == "ETLS A"
    assert scale.line() == "ETLS 1 200.040 200.0_ 200.0_ 0.0_ g 0 1 STP 0 0"


@pytest.mark.parametrize("protocol, listing, pattern", [
    ("cscp", b"I0", r'"(.*)"'), ("kcp", b"I0", r'"(.*)"'), ("radwag", b"PC", r'[",](\w+)'),
])
def test_every_listed_command_is_understood(start, protocol, listing, pattern):
    scale = start(protocol)
    names = re.findall(pattern, scale.exchange(listing + b"\r\n").decode())
    scale.do("clear")
    for name in names:
        scale.exchange(b"P1\r\n" if name == "P" else name.encode() + b"\r\n")
    assert len(names) > 40
    assert scale.do("get commands").split() == [f"{name}:1" for name in names]


@pytest.mark.parametrize("protocol, listing", [
    ("sics", b"I0"), ("kcp", b"I0"), ("cscp", b"I0"), ("radwag", b"PC"),
])
def test_a_model_can_lack_commands(start, protocol, listing):
    scale = start(protocol, "--load 1")
    known = set(scale.do("get known_commands").split())
    scale.do("set lacks SI,T")
    assert known - set(scale.do("get known_commands").split()) == {"SI", "T"}
    listed = set(re.findall(rb"\w+", scale.exchange(listing + b"\r\n")))
    assert listed & {b"S", b"SI", b"T", b"Z"} == {b"S", b"Z"}
    assert (scale.exchange(b"T\r\n"), scale.do("get tare")) == (b"ES\r\n", "0.000")


@pytest.mark.parametrize("protocol, begin, end", [
    ("sics", b"SIR", b"SI"), ("kcp", b"SIR 5", b"@"), ("cscp", b"SXIR", b"C"),
    ("kcp", b"SENSQR 0,1 5", b"SENSQR"), ("radwag", b"CU1", b"CU0"),
])
def test_stream_starts_and_stops(start, protocol, begin, end):
    scale = start(protocol, "--rate 200")
    scale.write(begin + b"\r\n")
    lines = [scale.line() for _ in range(3)]
    assert lines[1] == lines[2]
    scale.exchange(end + b"\r\n")
    scale.do("sleep 20")
    assert (scale.do("get streaming"), scale.drain()) == ("off", b"")


@pytest.mark.parametrize("protocol, harmless, harmful", [
    ("toledo", b"W", b"DT"), ("easy", b"R\x11\x12", b"W"), ("kcp", b"I4\r\nSI\r\n", b"@\r\n"),
    ("cscp", b"RSD\r\nSIN,00\r\n", b"SSD;4ZT=3\r\n"), ("radwag", b"PC\r\n", b"BP 50\r\n"),
    ("tscale-con1", b"LOADALL\r\n", b"PAUSE\r\n"), ("cas-passive", b"\x05\x11", b"<TK>\t"),
])
def test_state_changes_only_with_what_a_command_alters(start, protocol, harmless, harmful):
    scale = start(protocol, "--load 1")
    before = scale.do("get state")
    scale.write(harmless)
    scale.do("load 2 now")
    assert scale.do("get state") == before
    scale.write(harmful)
    assert scale.do("get state") != before


@pytest.mark.parametrize("unit, grams, capacity, division", [
    ("g", "1", "220", "0.00001"), ("kg", "1000", "60000", "0.005"), ("t", "1e6", "60", "0.000001"),
    ("lb", "453.59237", "130000", "0.02"), ("oz", "28.349523125", "4000", "0.05"),
])
def test_rounding_matches_exact_arithmetic(start, unit, grams, capacity, division):
    scale = start("sics", f"--unit {unit} --capacity {capacity} --division {division}")
    rng = random.Random(unit)
    step = Fraction(division) * Fraction(grams) * 10**6
    for _ in range(50):
        micrograms = rng.randrange(int(Fraction(capacity) * Fraction(grams) * 10**6))
        scale.do(f"load {micrograms // 1000}.{micrograms % 1000:03} mg now")
        steps = int(micrograms / step + Fraction(1, 2))
        assert Fraction(scale.do("get net")) == steps * Fraction(division)


def test_a_load_converges_while_in_motion(start):
    scale = start("sics", "--settle-ms 60000")
    scale.do("load 10")
    scale.do("sleep 20")
    status, weight = scale.exchange(b"SI\r\n").split()[1:3]
    assert status == b"D" and 0 < float(weight) < 10


def test_parity(start):
    def even(data):
        return bytes(byte | bin(byte).count("1") % 2 << 7 for byte in data)

    scale = start("toledo", "--parity even --load 1")
    assert scale.exchange(b"W") == b""
    assert scale.exchange(even(b"W")) == even(b"\x0201000\r")


def test_pacing_and_delays_are_never_early(start):
    scale = start("sics", "--baud 2400 --response-ms 30")
    scale.do("fault late 50")
    began = time.monotonic()
    scale.write(b"SI\r\n")
    reply = scale.line()
    assert time.monotonic() - began >= (4 + len(reply) + 2) / 240 + 0.080


def test_faults(start):
    scale = start("sics", "--load 1")
    scale.do("fault freeze on")
    assert scale.exchange(b"T\r\n") == b""
    assert (scale.do("get tare"), scale.do("get commands")) == ("0.000", "T:1")
    for command in ("freeze off", "busy on", "echo on"):
        scale.do(f"fault {command}")
    assert scale.exchange(b"T\r\n") == b"T\r\nT I\r\n"
    scale.do("fault deaf on")
    os.write(scale.port, b"x")
    scale.do("sleep 20")
    assert scale.do("get rx_bytes") == "6"


def test_damage_follows_the_seed(start):
    def damaged(seed):
        scale = start("sics", f"--seed {seed}")
        scale.do("fault flip 0.3")
        scale.write(b"I1\r\n")
        scale.do("fault flip 0")
        return scale.drain()

    assert damaged(5) == damaged(5) != damaged(6)


def test_a_full_pty_does_not_block(start):
    scale = start("sics")
    for _ in range(40):
        scale.do("send " + "x" * 4000)
    assert int(scale.do("get tx_lost")) > 0


def test_an_idle_scale_does_not_wake(start):
    scale = start("kcp")
    status = Path(f"/proc/{scale.process.pid}/status")

    def wakeups():
        return int(re.search(r"\nvoluntary_ctxt_switches:\s*(\d+)", status.read_text())[1])

    scale.do("get net")
    before = wakeups()
    time.sleep(0.3)
    assert wakeups() - before <= 1


@pytest.mark.parametrize("command", [
    "weigh", "load", "load 1 stone", "load 1e3", "load 99999999999999999999", "load 1 kg soon",
    "get nothing", "set net 1", "set division 0", "set variant point", "fault drop 2",
    "fault break", "send \\q", "input 1 1", "sleep -1", pytest.param("x" * 20000, id="long"),
])
def test_a_bad_command_gets_one_error_and_changes_nothing(start, command):
    scale = start("sics")
    before = scale.do("get state")
    assert scale.ask(command).startswith("error: ")
    assert (scale.do("get state"), scale.do("get load")) == (before, "0.000")


def run(*arguments):
    return subprocess.run([SCALESIM, *map(str, arguments)], stdin=subprocess.DEVNULL,
                          capture_output=True, text=True, timeout=PATIENCE)


def test_script_with_bom_and_crlf(tmp_path):
    script, link = tmp_path / "script", tmp_path / "link"
    script.write_bytes(b"\xef\xbb\xbfload 2 lb now\r\n# note\r\nsleep 1\r\nget net\r\nx\r\nquit")
    result = run("--protocol", "nci", "--script", script, "--link", link)
    answers = result.stdout.splitlines()[1:]
    assert answers[:3] == ["ok", "ok", "ok 0.907"]
    assert answers[3].startswith(f"error: {script}:5: ")
    assert result.returncode == 0 and not link.is_symlink()


def test_a_log_replays_and_hides_passwords(start, tmp_path):
    log = tmp_path / "log"
    scale = start("radwag", f"--load 4 --log {log}")
    scale.write(b"LOGIN Admin,hunter\r\n")
    assert scale.line() == "LOGIN E"
    scale.write(b"SI\r\n")
    weight = scale.line()
    scale.do("get net")
    assert "hunter" not in log.read_text()

    copy = tmp_path / "copy"
    copy.write_bytes(b"\xef\xbb\xbf" + log.read_bytes().replace(b"\n", b"\r\n"))
    replay = start("radwag", f"--replay {copy}")
    assert replay.drain() == b""
    for expected in ("LOGIN E", weight):
        replay.write(b"?")
        assert replay.line() == expected
    assert replay.do("get remaining") == "0"


@pytest.mark.parametrize("text, cause", [
    ("serscale-trace 2\n", "1: unknown trace version"),
    ('serscale-trace 1\n#\n0.1 up "x"\n', "3: the direction"),
    ('serscale-trace 1\n0.1 rx "\\x1"\n', "2: bad escape"),
])
def test_a_bad_trace_is_refused(tmp_path, text, cause):
    trace = tmp_path / "trace"
    trace.write_text(text)
    result = run("--replay", trace)
    assert result.returncode == 1 and f"{trace}:{cause}" in result.stderr
