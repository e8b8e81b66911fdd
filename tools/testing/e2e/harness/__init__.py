# SPDX-License-Identifier: GPL-2.0
"""What the end-to-end tests are written with. Documentation/testing.rst is its manual."""

from . import uapi
from .adapter import Adapter
from .kernel import KERNEL, Driver, KernelLog
from .machine import Machine
from .network import Server
from .peers import Fake, Sim, SimError
from .rig import Rig
from .scale import (LDISC, SHORT_MS, TIMEOUT_MS, Buffer, CharDev, Scale, find_scales, open_port,
                    set_ldisc)
from .util import PATIENCE, TOP, as_user, fails_with, run, wait_for

__all__ = [
    "KERNEL", "LDISC", "PATIENCE", "SHORT_MS", "TIMEOUT_MS", "TOP", "Adapter", "Buffer", "CharDev",
    "Driver", "Fake", "KernelLog", "Machine", "Rig", "Scale", "Server", "Sim", "SimError",
    "as_user", "fails_with", "find_scales", "open_port", "run", "set_ldisc", "uapi", "wait_for",
]
