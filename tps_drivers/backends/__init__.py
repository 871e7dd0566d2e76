"""The timing layer: the only code that knows a platform. Nothing in this package is public."""

import sys

from micropython import const

from .._checks import choice, number

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any, TypeVar

    from .interfaces import Clock, Wire

    Function = TypeVar("Function")

MICROPYTHON = sys.implementation.name == "micropython"

if TYPE_CHECKING or MICROPYTHON or sys.implementation.name == "circuitpython":

    def atomic(function: "Function") -> "Function":
        """On a host, this keeps other threads out of the drivers. A board pays nothing for it."""
        return function
else:
    from .threads import atomic as atomic


def clock_of(pin: "Any") -> "Clock":
    """The board's clock, or the virtual one that a simulated pin or bus lives on."""
    clock: Any = getattr(pin, "_tps_clock", None)
    if hasattr(clock.__class__, "ticks_us"):  # on the class, since a mock has every attribute
        return clock
    if MICROPYTHON:
        import time as clock
    else:
        from . import clock
    return clock


def open_wire(
    pin: "Any",
    runs: "tuple[int, ...]",
    ack: bool,
    bitrate: "Any",
    backend: "str | None",
    state_machine: "int | None",
    gate: "Any" = None,
) -> "Wire":
    """The best way to send EasyScale on `pin`. `gate` is a pin that must be high meanwhile."""
    if bitrate is not None:
        bitrate = number("bitrate", bitrate, 2_000, 160_000)
    choice("backend", backend, (None, "pio", "bitbang", "uart"))
    if sys.platform == "rp2" and gate is None and backend in (None, "pio"):
        from . import pio_micropython  # the usual case, which loads nothing else

        wire = pio_micropython.claim(pin, runs, ack, bitrate, state_machine)
        if wire:
            return wire
    from . import choose

    return choose.open_wire(pin, runs, ack, bitrate, backend, state_machine, gate)
