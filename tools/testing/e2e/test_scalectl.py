# SPDX-License-Identifier: GPL-2.0
"""scalectl's verbs for a scale that is attached."""

import json
import os
import re
import select
import signal
import subprocess
from decimal import Decimal

import pytest

from harness import PATIENCE, SHORT_MS, TIMEOUT_MS, run, wait_for

NOBODY = {"user": 65534, "group": 65534, "extra_groups": []}
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE,
         "text": True}


def ctl(*argv, **options):
    return run("scalectl", *argv, **options).stdout.removesuffix("\n")


def ctl_json(*argv, **options):
    return json.loads(ctl("--json", *argv, **options))


def refused(*argv, **options):
    """A failure is one line and, with --json, an object. Returns the object."""
    done = run("scalectl", "--json", *argv, check=False, **options)
    assert done.returncode == 1, done
    answer = json.loads(done.stdout)
    assert done.stderr == f"scalectl: {answer['message']}\n"
    return answer


def fresh(rig, protocol, **options):
    return rig.attach(rig.sim(protocol, **{"settle_ms": 0, **options}), protocol, max_age_ms=0)


def read_until(fd, pattern):
    seen = b""
    while not re.search(pattern, seen):
        assert select.select([fd], [], [], PATIENCE)[0], seen
        seen += os.read(fd, 65536)
    return seen


def test_choosing_a_scale(rig):
    assert ctl_json("list") == []
    assert "scalectl attach" in refused("read")["message"]
    one, two = fresh(rig, "kcp", load="1.235"), fresh(rig, "cscp", load="2.5")
    assert [(row["device"], row["protocol"]) for row in ctl_json("list")] == [
        (one.dev.name, "kcp"), (two.dev.name, "cscp")]
    assert "-d" in refused("read")["message"]
    for name in two.dev.name, two.dev, two.path.name, two.path, two.port, two.port[5:]:
        assert ctl("-d", name, "read") == "2.500 kg stable"
    assert refused("-d", "deli", "read")["error"] == "ENODEV"

    info = ctl_json("-d", one.dev, "info")
    assert info["serial_number"] == one.sim.get("serial_number")
    assert (Decimal(info["capacity"]["value"]), info["capacity"]["unit"]) == (15, "kg")
    assert "preset-tare" in info["capabilities"]


@pytest.mark.core
def test_read_tare_and_zero(rig):
    scale = fresh(rig, "kcp", load="0.250")
    assert ctl("tare") == "tare: 0.250 kg"
    scale.sim.load(0)
    assert ctl("read") == scale.read("weight")
    reading = ctl_json("read", "--stable")
    assert (reading["value"], reading["unit"]) == ("-0.250", "kg")
    assert reading["net_ug"] == -250 * 10 ** 6
    ctl("tare", "0,125", "KG")
    assert ctl_json("tare", "--show") == {"tare": {"value": "0.125", "unit": "kg"}}
    ctl("tare", "--clear")
    scale.sim.load("0.020")
    assert ctl("read", "--by-scale").startswith("0.020 kg stable")
    assert ctl_json("zero") == {}
    assert scale.sim.get("net") == "0.000"


def test_no_weight_is_never_a_number(rig):
    scale = fresh(rig, "kcp", load=20)
    assert ctl("read") == "- - overload"
    assert "overloaded" in refused("read", "--stable")["message"]
    scale.sim.load(5)
    assert refused("zero")["error"] == "ERANGE"
    scale.sim.command("motion on")
    scale.hold("5.000 kg motion")
    assert refused("read", "--stable", "--timeout", "0.5")["error"] == "EAGAIN"
    scale.write("max_age_ms", 0)
    scale.freeze()
    assert refused("read")["error"] == "ETIMEDOUT"


def test_unit_converts_exactly(rig):
    line = [b"S S       2.50 lb\r\n"]
    rig.attach(rig.fake({b"SI\r\n": lambda: line[0]}), "sics", max_age_ms=0, streaming=0)
    assert ctl("read", "--unit", "KG") == "1.133980925 kg stable"
    assert ctl("watch", "--count", 1, "--unit", "oz") == "40.0 oz stable"
    line[0] = b"S +\r\n"
    assert ctl("read", "--unit", "g") == "- - overload"
    line[0] = b"S S        12 pcs\r\n"
    assert refused("read", "--unit", "g")["error"] == "EDOM"


@pytest.mark.parametrize("user", [{}, NOBODY], ids=["device", "file"])
def test_read_next_gives_no_earlier_press(rig, user):
    fake = rig.fake()
    scale = rig.attach(fake, "st-gs", max_age_ms=1000, timeout_ms=1000)
    fake.send(b"ST,GS,+  1.000kg\r\n" * 2)
    scale.wait_state("online")
    assert "print key" in refused("read", "--next", "--timeout", "1.2", **user)["message"]
    reader = rig.spawn("scalectl", "read", "--next", **PIPES, **user)
    wait_for(lambda: fake.send(b"ST,GS,+  2.345kg\r\n") or reader.poll() is not None, "a reading")
    assert reader.stdout.read() == "2.345 kg stable\n"


def test_sale_names_the_rule(rig):
    scale = fresh(rig, "kcp", load="0.010")
    ctl("set", "sale_minimum", "0,02", "kg")
    assert refused("read", "--sale")["refusal"] == "below-minimum"
    scale.sim.load("0.750")
    assert ctl("read", "--sale") == "0.750 kg stable"
    assert refused("read", "--sale")["refusal"] == "not-changed"


def test_ordinary_user(rig):
    scale = fresh(rig, "kcp", load="1.235")
    assert ctl_json("read", "--stable", **NOBODY)["value"] == "1.235"
    assert ctl("watch", "--count", 2, **NOBODY) == "1.235 kg stable\n1.235 kg stable"
    assert "group 'scale'" in refused("tare", **NOBODY)["message"]
    scale.dev.chmod(0o666)
    assert ctl("tare", **NOBODY) == "tare: 1.235 kg"
    assert refused("raw", "SI\\r\\n", **NOBODY)["error"] == "EPERM"
    assert "root" in refused("set", "default_unit", "lb", **NOBODY)["message"]


def test_several_watchers_get_every_reading(rig):
    scale = rig.scale("kcp", load="1.235")
    scale.buffer()
    watchers = [rig.spawn("scalectl", "--json", "watch", "--count", 8, **PIPES) for _ in range(3)]
    for watcher in watchers:
        output, _ = watcher.communicate(timeout=PATIENCE)
        readings = [json.loads(line) for line in output.splitlines()]
        assert watcher.returncode == 0
        assert [reading["value"] for reading in readings] == ["1.235"] * 8
        assert readings[-1]["sequence"] - readings[0]["sequence"] == 7


def test_watch_marks_silence_and_ends_with_the_scale(rig):
    scale = rig.scale("kcp", load="1.235")
    watcher = rig.spawn("scalectl", "watch", **PIPES)
    fd = watcher.stdout.fileno()
    read_until(fd, b"1.235 kg stable\n")
    scale.freeze()
    read_until(fd, b"- - silent\n")
    scale.sim.load(2)
    scale.thaw()
    assert read_until(fd, b"\n").startswith(b"2.000 kg stable\n")
    scale.sim.close()
    output, error = watcher.communicate(timeout=PATIENCE)
    assert watcher.returncode == 1 and "gone" in error
    assert output.endswith("- - unavailable\n")


def test_watch_takes_an_old_weight_off_the_screen(rig):
    scale = rig.scale("kcp", load="1.235")
    # The screen must not wait for the driver to give up.
    scale.write("timeout_ms", 60000)
    master, slave = os.openpty()
    rig.callback(os.closerange, master, slave + 1)
    watcher = rig.spawn("scalectl", "watch", stdout=slave, env={**os.environ, "TERM": "vt100"})
    read_until(master, rb"1\.235 kg stable")
    scale.sim.load(2)
    read_until(master, rb"(?s)2\.000 kg stable.*max 2\.000.*min 1\.235")
    scale.sim.fault("freeze")
    read_until(master, rb"\x1b\[Jno reading\r$")
    watcher.send_signal(signal.SIGINT)
    read_until(master, rb"\x1b\[J\x1b\[\?25h")
    assert watcher.wait(PATIENCE) == 0


def test_get_and_set(rig):
    scale = fresh(rig, "radwag", load="1.235")
    ctl("set", "unit", "g")
    assert scale.sim.get("unit") == ctl("get", "unit") == "g"
    assert ctl("get", "in_count0_raw") == str(1235 * 10 ** 6)
    assert ctl_json("get")["parameters/unit"] == "g"
    assert "parameters/unit" in [row["name"] for row in ctl_json("settings")]
    assert "toledo" in refused("set", "protocol", "morse")["message"]
    assert refused("get", "../../uevent")["error"] == "ENOENT"
    ctl("seal")
    assert refused("set", "default_unit", "lb")["error"] == "EPERM"


def test_set_says_what_the_scale_took_instead(rig):
    rig.attach(rig.fake({b"SXI\r\n": b"SX +\r\n", b"FT=5\r\n": b"FT A 8\r\n",
                         b"FT=?\r\n": b"FT A 8\r\n"}), "cscp")
    assert "now has '8'" in refused("set", "filter", 5)["message"]
    assert "from 1 to 1023" in refused("set", "filter", 0)["message"]


def test_backup_and_restore(rig, tmp_path):
    scale, path = fresh(rig, "cscp"), tmp_path / "backup.conf"
    before = scale.sim.get("parameters")
    ctl("backup", path)
    saved = path.read_text()
    old = re.search(r"^platform1_filter = (\d+)$", saved, re.M)
    new = int(old[1]) + 1
    line = saved[:old.start()].count("\n") + 1

    scale.sim.command("clear")
    for wrong, where in [(saved.replace(old[0], "platform1_filter = 99999999"), line),
                         (saved.replace(old[0], f"platform1_filter = {new}") + "colour = red\n",
                          saved.count("\n") + 1),
                         (saved.replace("protocol = cscp", "protocol = kcp"), 4)]:
        assert refused("restore", "-", input=wrong)["message"].startswith(f"-:{where}: ")
    assert scale.sim.commands() == {}
    foreign = re.sub("serial_number = .*", "serial_number = other", saved)
    assert "another scale" in refused("restore", "-", input=foreign)["message"]

    edited = tmp_path / "edited.conf"
    text = saved.replace(old[0], f" PLATFORM1_FILTER={new} ").replace("= kg", "= KG")
    # The capacity, 15.000, could then be fifteen thousand.
    assert "ambiguous" in refused("restore", "-", input=text.replace(".", ","))["message"]
    text = text.replace("= 0.001\n", "= 0,001\n")
    assert "0,001" in text
    edited.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert ctl_json("restore", "--dry-run", edited)["changed"] == ["parameters/platform1_filter"]
    assert scale.sim.get("parameters") == before
    assert ctl_json("restore", edited)["changed"] == ["parameters/platform1_filter"]
    assert scale.read("parameters/platform1_filter") == str(new)
    unset = run("scalectl", "restore", "-", input=saved.replace(old[0], "platform1_filter ="))
    assert f"-:{line}: parameters/platform1_filter is left as it is" in unset.stderr
    assert ctl_json("restore", path)["changed"] == ["parameters/platform1_filter"]
    assert scale.sim.get("parameters") == before
    ctl("seal")
    assert ctl_json("restore", path)["changed"] == []


@pytest.mark.parametrize("protocol", ["cscp", "kcp"])
def test_guided_calibration(rig, protocol):
    scale = fresh(rig, protocol)
    scale.sim.set("cell_error_ppm", 10000)
    scale.sim.load(5)
    assert ctl("read") == "5.050 kg stable"
    guide = rig.spawn("scalectl", "calibrate", **PIPES)
    answers = {b"such as": "5 kg", b"Empty": "", b"Put 5 kg": "", b"heavier": ""}
    fd = guide.stderr.fileno()
    while (asked := read_until(fd, rb"[?.] $|Calibrated|scalectl:")).endswith(b" "):
        question, = [question for question in answers if question in asked]
        scale.sim.load(0 if question == b"Empty" else 5)
        print(answers[question], file=guide.stdin, flush=True)
    assert guide.wait(PATIENCE) == 0, asked
    scale.sim.load(3)
    assert ctl("read") == "3.000 kg stable"


@pytest.mark.parametrize("answer", ["y", ""])
def test_guided_calibration_offers_to_delete_older_points(rig, answer):
    scale = fresh(rig, "cscp")
    guide = rig.spawn("scalectl", "calibrate", **PIPES)
    fd = guide.stderr.fileno()
    for question, load, text in (b"such as", 0, "5 kg"), (b"Empty", 0, ""), (b"Put 5", 5, ""):
        read_until(fd, question)
        scale.sim.load(load)
        print(text, file=guide.stdin, flush=True)
    read_until(fd, b"heavier")
    # Only now, so that it does not matter whether the scale drops points by itself.
    scale.write("parameters/platform1_point4", "9000000 8 5")
    held = scale.read("parameters/platform1_point4")
    print(file=guide.stdin, flush=True)
    assert re.findall(rb"Point (\d), at a load of (\d)", read_until(fd, b"Delete them")) == [
        (b"4", b"8")]
    guide.communicate(answer + "\n", timeout=PATIENCE)
    assert guide.returncode == 0 and held and scale.read("parameters/platform1_point1")
    assert scale.read("parameters/platform1_point4") == ("" if answer else held)


def test_no_advice_costs_the_tare_and_cancel_says_that_it_does(rig):
    fake = rig.fake({b"SI\r\n": b"S +\r\n", b"TAC\r\n": b"TAC I\r\n", b"@\r\n": b'I4 A "1"\r\n'})
    rig.attach(fake, "sics")
    busy = refused("tare", "--clear")
    assert busy["error"] == "EBUSY" and not re.search("cancel|reset|off", busy["message"])
    assert "loses its tare" in run("scalectl", "cancel").stderr


def test_calibration_can_be_cancelled(rig):
    scale = fresh(rig, "cscp", load="0.1")
    before = scale.sim.get("calibration")
    done = run("scalectl", "calibrate", input="5 kg\nq\n", check=False)
    assert done.returncode == 1 and "nothing was changed" in done.stderr

    scale.sim.command("motion on")
    step = rig.spawn("scalectl", "calibrate", "zero", **PIPES)
    read_until(step.stderr.fileno(), b"measuring")
    step.send_signal(signal.SIGINT)
    assert "cancelled" in step.communicate(timeout=PATIENCE)[1] and step.returncode == 1
    scale.sim.command("motion off")
    assert ctl("read", "--stable") == "0.100 kg stable"
    assert scale.sim.get("calibration") == before


def test_check_weighing_and_counting(rig):
    scale = fresh(rig, "cscp")
    ctl("check", "relative", 1, "0.02", "0.05", "kg", "--article-name", "Flour, white")
    for load, result in ("0.979", "low"), ("1.050", "ok"), ("1.051", "high"):
        scale.sim.load(load)
        assert result in scale.read("weight").split()
    limits = ctl_json("check")
    assert [Decimal(limits[key]) * 100 for key in ("target", "low", "high")] == [100, 2, 5]
    assert limits["article_name"] == "Flour, white"

    ctl("check", "limits", 98, 102, "pcs", "--piece-weight", "0.003 kg")
    scale.sim.load("0.300")
    reading = ctl_json("read")
    assert Decimal(reading["pieces"]) == 100 and "ok" in reading["flags"]
    ctl("check", "off")
    assert ctl("read") == "0.300 kg stable"


def test_radwag_actions(rig):
    scale = fresh(rig, "radwag")
    scale.sim.set("2.load", "0.5 now")
    assert ctl("read", "--platform", 2).startswith("0.500 kg")
    ctl("beep", 350)
    ctl("print")
    assert (scale.sim.get("beep_ms"), scale.sim.get("printouts")) == ("350", "1")
    assert "password" in refused("login", "Admin", input="2222\n")["message"]
    ctl("login", "Admin", input="1111\n")
    assert scale.sim.get("user") == "Admin"
    ctl("logout")
    assert scale.sim.get("user") != "Admin"
    assert ctl_json("next-unit")["unit"] == scale.sim.get("unit") != "kg"
    assert refused("axis")["error"] == "EOPNOTSUPP"


def test_kcp_actions(rig):
    scale = fresh(rig, "kcp", load="0.5")
    ctl("display", "Thank you")
    assert scale.sim.get("display") == "Thank you"
    assert refused("display", "a\r\nZ")["error"] == "EINVAL"
    ctl("display", "--weight")
    assert re.fullmatch(r"S S +0\.500 kg\\r\\n", ctl("raw", "SI\\r\\n"))
    assert ["SI"] in ctl_json("report", "commands")
    ctl("reset")
    assert scale.sim.get("resets") == "1"


def test_sensors_events_and_axes(rig):
    scale = fresh(rig, "kcp")
    scale.sim.set("sensor1", "23.5")
    assert Decimal(ctl_json("sensors")[0][3]) == Decimal("23.5")
    assert Decimal(ctl_json("sensors", "watch", "0", "--count", 1)["values"][0]) == Decimal("23.5")
    assert scale.sim.get("streaming") == "off"

    ctl("axis", "X", "home")
    assert ctl("axis", "X", "move-to", "2.5").splitlines()[-1].startswith("axis done X")
    assert Decimal(ctl_json("axis", "X")["position"]) == Decimal("2.5")
    move = rig.spawn("scalectl", "axis", "X", "move-by", 100, 60, **PIPES)
    wait_for(lambda: scale.sim.get("axis_moving1") != "0", "the move")
    move.send_signal(signal.SIGINT)
    assert move.wait(PATIENCE) == 1
    wait_for(lambda: scale.sim.get("axis_moving1") == "0", "the axis to stop")

    events = rig.spawn("scalectl", "--json", "events", "--count", 1, **PIPES)
    wait_for(lambda: scale.sim.command("power restart") or events.poll() is not None, "an event")
    assert json.loads(events.stdout.read())["type"] == "restart"


def test_a_move_is_done_only_when_that_is_known(rig):
    fake = rig.fake({b"SI\r\n": b"S S      0.000 kg\r\n"})
    rig.attach(fake, "kcp", timeout_ms=60000)
    moves = {}
    for name in "XY":
        moves[name] = rig.spawn("scalectl", "axis", name, "move-by", 5, **PIPES)
        fake.expect(b"AXISMOVE")
        fake.send(b"AXISMOVE B\r\n")
    fake.send(b"AXISMOVE A\r\n")
    for move in moves.values():
        read_until(move.stderr.fileno(), b"does not say which")
        assert move.poll() is None
    fake.send(b"AXISMOVE A\r\n")
    for name, move in moves.items():
        assert move.communicate(timeout=PATIENCE)[0].splitlines()[-1] == f"axis done {name}"
        assert move.returncode == 0
    assert b"@" not in fake.received


def test_pause_and_resume(rig):
    scale = fresh(rig, "tscale-con1")
    scale.wait_state("needs-format")
    # So slow a stream has no frame due that could cross the command.
    scale.sim.set("rate", "0.1")
    scale.write("timeout_ms", SHORT_MS)
    ctl("pause")
    scale.sim.set("rate", 10)
    scale.write("timeout_ms", TIMEOUT_MS)
    ctl("resume")
    assert scale.sim.commands() == {"PAUSE": 1, "RESUME": 1}


@pytest.mark.parametrize("protocol, load, before, verb, command, printed", [
    ("kcp", "0.1", None, "zero --immediate", "ZI", None),
    ("kcp", "0.5", None, "tare --immediate", "TI", "tare: 0.500 kg"),
    ("kcp", "0.5", None, "tare --or-zero", "TZ", "tare: 0.500 kg"),
    ("kcp", "0.5", None, "tare --exact 0.1234 kg", "TAI", "tare: 0.1234 kg"),
    ("cscp", "0.5", None, "cancel", "@", None),
    ("cscp", "0.5", "set application counting", "reference 100", "REF", "piece_weight: 0.00500 kg"),
    ("cscp", "0", None, "calibrate delete 1", "DCAL", None),
    ("cscp", "0", None, "calibrate delete-all", "DCAL", None),
    ("tscale-con2", "0", None, "calibrate correct", "0x3F", None),
    ("tscale-con2", "0", None, "firmware-update", "0x42", None),
])
def test_verb_sends_its_command_once(rig, protocol, load, before, verb, command, printed):
    scale = fresh(rig, protocol, load=load)
    if before:
        ctl(*before.split())
    output = ctl(*verb.split())
    assert scale.sim.commands()[command] == 1
    assert printed is None or output == printed
