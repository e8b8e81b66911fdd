# SPDX-License-Identifier: GPL-2.0
"""scalectl through iiod, on the guest's loopback."""

import socket

from harness import PATIENCE, run, wait_for
from test_scalectl import PIPES, ctl, ctl_json, read_until, refused

URI = "ip:127.0.0.1"
PORT = 30431

CONTEXT = b"""<?xml version="1.0" encoding="utf-8"?><!DOCTYPE context [
<!ELEMENT context (device)*><!ELEMENT device (attribute)*><!ELEMENT attribute EMPTY>
<!ATTLIST context name CDATA #REQUIRED><!ATTLIST attribute name CDATA #REQUIRED>
<!ATTLIST device id CDATA #REQUIRED name CDATA #IMPLIED>]>
<context name="local"><device id="iio:device0" name="serscale"><attribute name="tty"/>
<attribute name="weight"/><attribute name="protocol"/><attribute name="state"/></device>
</context>"""


def start_iiod(rig):
    """As the manual says to, without write access."""
    def listening():
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", PORT)) == 0

    iiod = rig.spawn("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups", "iiod")
    wait_for(listening, "iiod")
    return iiod


def mock_iiod(server, files):
    while True:
        with server.accept()[0] as client:
            for line in client.makefile("rb"):
                words = line.split() or [b""]
                if words[0] in (b"PRINT", b"READ"):
                    data = CONTEXT if words[0] == b"PRINT" else files[words[2].decode()]
                    client.sendall(b"%d\n%s\n" % (len(data), data))
                elif words[0] == b"VERSION":
                    client.sendall(b"0.24.v0.24  \n")
                elif words[0] not in (b"", b"EXIT"):
                    client.sendall(b"0\n" if words[0] == b"TIMEOUT" else b"-22\n")


def test_reading_through_a_read_only_iiod(rig):
    scale = rig.scale("kcp", load="1.235")
    iiod = start_iiod(rig)
    assert ctl_json("--uri", URI, "list")[0]["tty"] == scale.port.removeprefix("/dev/")
    assert ctl("--uri", URI, "-d", scale.port, "read", "--stable") == "1.235 kg stable"
    assert ctl("--uri", URI, "get", "in_count0_raw") == str(1235 * 10 ** 6)
    assert refused("--uri", URI, "read", "--sale")["error"] == "EOPNOTSUPP"
    run("iio_attr", "-u", URI, "-d", "serscale", "default_unit", "lb", check=False)
    assert scale.read("default_unit") == ""

    watcher = rig.spawn("scalectl", "--uri", URI, "watch", **PIPES)
    read_until(watcher.stdout.fileno(), b"1.235 kg stable\n")
    scale.freeze()
    read_until(watcher.stdout.fileno(), b"- - silent\n")
    scale.sim.load(2)
    scale.thaw()
    read_until(watcher.stdout.fileno(), b"2.000 kg stable\n")
    iiod.kill()
    output, error = watcher.communicate(timeout=PATIENCE)
    assert watcher.returncode == 1 and len(error.splitlines()) == 1
    assert output.endswith("- - unavailable\n")
    assert "iiod" in refused("--uri", URI, "read")["message"]


def test_remote_text_is_harmless(rig):
    files = {"tty": b'a\x1b[2J"\xff', "protocol": b"\x9b", "state": b"x\ny"}
    server = rig.enter_context(socket.create_server(("127.0.0.1", 0)))
    rig.callback(server.shutdown, socket.SHUT_RDWR)
    rig.background(mock_iiod, server, files)
    uri = f"{URI}:{server.getsockname()[1]}"

    row, = ctl_json("--uri", uri, "list")
    assert (row["tty"], row["protocol"], row["state"]) == ('a?[2J"?', "?", "x")
    files["weight"] = b"-1.50 k\x07g stable \x1b[H"
    assert ctl("--uri", uri, "read") == "-1.50 k?g stable"
    for files["weight"] in b"1.5", b"1e3 kg", b"9" * 30 + b" kg", b"1 " + b"k" * 100:
        assert refused("--uri", uri, "read")["error"] == "EBADMSG"
