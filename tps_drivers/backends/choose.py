"""Which backend suits a board and a pin."""

import sys

from .._checks import choice, error, unused
from . import MICROPYTHON
from .pins import CIRCUITPYTHON, IS_RP2, Gpio, distinct, is_ready, is_simulated, native

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .interfaces import Wire


def open_wire(
    pin: "Any",
    runs: "tuple[int, ...]",
    ack: bool,
    bitrate: "float | None",
    backend: "str | None",
    state_machine: "int | None",
    gate: "Any",
) -> "Wire":
    """See `backends.open_wire`."""
    if gate is None:
        return _open(pin, runs, ack, bitrate, backend, state_machine, False)
    distinct(pin, gate)
    gpio = Gpio(gate)
    try:
        return _Gated(_open(pin, runs, ack, bitrate, backend, state_machine, True), gpio)
    except BaseException:
        gpio.close()
        raise


def _open(
    pin: "Any",
    runs: "tuple[int, ...]",
    ack: bool,
    bitrate: "float | None",
    backend: "str | None",
    state_machine: "int | None",
    gated: bool,
) -> "Wire":
    if is_simulated(pin):
        return pin._tps_wire(runs, ack, bitrate)

    possible: tuple[str, ...] = ("pio", "bitbang") if IS_RP2 and not is_ready(pin) else ("bitbang",)
    if hasattr(pin, "write") and not hasattr(pin, "value"):
        possible = ("uart",)
    name = choice("backend, on this board and pin,", backend or possible[0], possible)
    if name != "pio" or not MICROPYTHON:
        unused(f"{name} on {sys.implementation.name}", state_machine=state_machine)

    module: Any
    if name == "uart":
        from .uart import UartWire

        return UartWire(pin, runs, ack, bitrate, gated)
    if name == "pio":
        if MICROPYTHON:
            from . import pio_micropython as module
        else:
            from . import pio_circuitpython as module
        wire = module.claim(native(pin), runs, ack, bitrate, state_machine)
        if wire:
            return wire
        if backend or state_machine is not None:
            raise error("state_machine", state_machine)
    if MICROPYTHON or CIRCUITPYTHON:
        from . import bitbang as module
    else:
        from . import bitbang_linux as module
    return module.BitbangWire(pin, runs, ack, bitrate)


class _Gated:
    """A wire, and a second pin that is high from before each entry until the next shutdown."""

    def __init__(self, wire: "Wire", gate: Gpio) -> None:
        self._wire, self._gate = wire, gate
        self.name, self.tries = wire.name, wire.tries
        if hasattr(wire, "stream"):
            self.stream = wire.stream

    def send(self, frame: int, wake: bool) -> None:
        if wake:
            self._gate.drive(True)
        self._wire.send(frame, wake)

    def low(self) -> None:
        self._gate.drive(False)
        self._wire.low()

    def close(self) -> None:
        try:
            self._wire.close()
        finally:
            self._gate.close()
