# SPDX-License-Identifier: GPL-2.0
"""A call of each ioctl that succeeds, for tests that spoil one thing about it."""

import ctypes
from typing import Any, NamedTuple

from harness import Rig, Scale, uapi

COMMAND = ctypes.create_string_buffer(b"I4\r\n")
REPLY = ctypes.create_string_buffer(4096)


class Call(NamedTuple):
    ioctl: str
    fields: dict[str, object] = {}
    protocol: str = "cscp"

    @property
    def number(self) -> int:
        return uapi.CONSTANTS[f"IOC_{self.ioctl}"]

    def argument(self) -> Any:
        return uapi.IOCTLS[self.number](**self.fields)


RAW: dict[str, object] = {"command": ctypes.addressof(COMMAND), "command_length": 4,
                          "reply": ctypes.addressof(REPLY), "reply_size": len(REPLY)}
REPORT: dict[str, object] = {"buffer": ctypes.addressof(REPLY), "size": len(REPLY)}

# They succeed in this order, on the scales of make_scales(). EVENT takes no argument.
CALLS = [
    Call("INFO", {"flags": uapi.INFO_ASK}),
    Call("READ"),
    Call("ZERO"),
    Call("TARE"),
    Call("PRESET_TARE", {"tare": "0.050 kg"}),
    Call("GET_TARE"),
    Call("CLEAR_TARE"),
    Call("SET_CHECK", {"low": "1.000", "high": "2.000", "unit": "kg"}),
    Call("GET_CHECK"),
    Call("ACTION", {"action": uapi.ACTION_DISPLAY_TEXT, "text": "hello"}),
    Call("AXIS", {"op": uapi.AXIS_GET_SPEED, "name": "X"}, "kcp"),
    Call("REPORT", {"report": uapi.REPORT_PARAMETERS, **REPORT}),
    Call("SETTING_INFO"),
    Call("SETTING_CHECK", {"name": "parameters/application", "value": "counting"}),
    Call("RAW", RAW),
    Call("CALIBRATE", {"step": uapi.CALIBRATE_ZERO}),
]


def make_scales(rig: Rig) -> dict[str, Scale]:
    """Scales with a load that is small enough to be zeroed, which have answered and are idle."""
    scales = {name: rig.scale(name, load="0.100", settle_ms=0) for name in ("cscp", "kcp")}
    for scale in scales.values():
        scale.wait_state("online")
    scales["cscp"].sim.set("cal_step_ms", 1)
    scales["cscp"].write("parameters/application", "check-weighing")
    return scales
