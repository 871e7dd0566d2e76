"""The timing layer: the only code that knows a platform. Nothing in this package is public.

This module picks a backend, and imports no other.
"""

import sys

from .. import _checks as checks
from ..errors import NoAckError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeVar

    from .interfaces import Clock, Wire

    Function = TypeVar("Function")

MICROPYTHON = sys.implementation.name == "micropython"
CIRCUITPYTHON = sys.implementation.name == "circuitpython"

if TYPE_CHECKING or MICROPYTHON or CIRCUITPYTHON:

    def atomic(function: "Function") -> "Function":
        """On a host, this keeps other threads out of the drivers. A board pays nothing for it."""
        return function
else:
    from .threads import atomic as atomic


def clock_of(pin: "Any") -> "Clock":
    """The board's clock, or the virtual one that a simulated pin or bus lives on."""
    from . import clock

    return getattr(pin, "_tps_clock", clock)  # type: ignore[arg-type]


def check_ack(reply_level: int, later_level: int) -> None:
    """The chip answers by pulling the line low, but a line that is stuck does that too."""
    if not later_level:
        raise NoAckError("the EasyScale line is stuck low: check for a short, and the pull-up")
    if reply_level:
        raise NoAckError("no ACK from the chip: check its supply, ground and wiring")


def pulses_us(bitrate: "float | None", ack: bool) -> "tuple[float, float]":
    """The short and the long part of a bit, for hardware that times them exactly.

    The table allows 2 to 360 µs, at 1:2 or more. We use 1:3, or 1:4 where a pull-up slows the
    rise, and narrow that only at the two ends of the range.
    """
    bit_us = 1e6 / (bitrate or (43_000 if ack else 100_000))
    short_us = max(bit_us / (5 if ack else 4), 2.1, bit_us - 352)
    return short_us, max(bit_us - short_us, short_us * 17 / 8)


def open_wire(
    pin: "Any",
    runs: "tuple[int, ...]",
    gated: bool,
    ack: bool,
    bitrate: "Any",
    backend: "str | None",
    state_machine: "int | None",
) -> "Wire":
    """The best way to send EasyScale on `pin`. `gated`: another pin can turn the chip off."""
    checks.choice("backend", backend, (None, "pio", "bitbang", "uart"))
    if bitrate is not None:
        bitrate = checks.number("bitrate", bitrate, 2_000, 160_000)
    if hasattr(pin, "_tps_wire"):
        return pin._tps_wire(runs, ack, bitrate)

    is_uart = hasattr(pin, "write") and not hasattr(pin, "value")
    has_pio = sys.platform in ("rp2", "RP2040", "RP2350") and not hasattr(pin, "switch_to_output")
    possible = ("uart",) if is_uart else ("pio", "bitbang") if has_pio else ("bitbang",)
    name = checks.choice("backend, on this board and pin,", backend or possible[0], possible)
    if name != "pio" or not MICROPYTHON:
        checks.unused("without MicroPython's PIO", state_machine=state_machine)

    module: Any
    if name == "uart":
        from . import uart

        return uart.UartWire(pin, runs, ack, bitrate, gated)
    if name == "pio":
        if MICROPYTHON:
            from . import pio_micropython as module
        else:
            from . import pio_circuitpython as module
        try:
            return module.PioWire(pin, runs, ack, bitrate, state_machine)
        except OSError:  # every machine is taken
            if backend or state_machine is not None:
                raise
    if MICROPYTHON or CIRCUITPYTHON:
        from . import bitbang as module
    else:
        from . import bitbang_linux as module
    return module.BitbangWire(pin, runs, ack, bitrate)
