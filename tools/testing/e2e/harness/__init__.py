# SPDX-License-Identifier: GPL-2.0
"""What the end-to-end tests are written with. Documentation/testing.rst is its manual."""

from . import uapi
from .adapter import Adapter
from .kernel import KERNEL, Driver, KernelLog
from .machine import Machine
from .network import Server
from .peers import Fake, Sim, SimError
from .rig import Rig
from .scale import LDISC, Buffer, CharDev, Scale, find_scales, open_port, set_ldisc
from .util import TOP, as_user, fails_with, run, wait_for

__all__ = [
    "KERNEL", "LDISC", "TOP", "Adapter", "Buffer", "CharDev", "Driver", "Fake", "KernelLog",
    "Machine", "Rig", "Scale", "Sim", "SimError", "as_user", "fails_with", "find_scales",
    "open_port", "run", "Server", "set_ldisc", "uapi", "wait_for",
]
