# mypy: disable-error-code="attr-defined"
"""MicroPython. See `interfaces.Platform`. Each backend loads when it is first asked for."""

import sys

# Never sleep_ms(): asked for 3 ms, it can return after 2.1.
from time import sleep_us, ticks_diff, ticks_us  # noqa: F401

import machine
from micropython import const

from ..._checks import choice, unused
from .timer import open_timer  # noqa: F401 (now, so that an effect starts at once)

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from ..interfaces import Function, Gpio, Pin, Pwm, PwmPin, Signal, Wire

_Pin = getattr(machine, "Pin", ())  # MicroPython for Linux has none
# The default comes first.
_BACKENDS = {"rp2": ("pio", "bitbang"), "esp32": ("bitbang", "rmt")}.get(sys.platform, ("bitbang",))

shared: dict = {}


def atomic(function: "Function") -> "Function":
    return function


def identify(pin: object) -> object:
    if type(pin) in (int, str):
        return machine.Pin(pin)
    return pin


def open_gpio(pin: "Pin") -> "Gpio":
    from .line import open_line

    return open_line(identify(pin))


def open_wire(
    pin: "Pin", signal: "Signal", backend: "str | None", state_machine: "int | None"
) -> "Wire":
    pin = identify(pin)
    possible = _BACKENDS if isinstance(pin, _Pin) else ("bitbang",)
    name = choice("backend, on this board and pin,", backend or possible[0], possible)
    if name == "pio":
        from .pio import claim

        wire = claim(pin, signal, state_machine, backend is not None)
        if wire:
            return wire
    unused(name, state_machine=state_machine)
    if name == "rmt":
        from .rmt import RmtWire

        return RmtWire(pin, signal)
    from .bitbang import open_bitbang

    return open_bitbang(pin, signal)


def open_pwm(pin: "PwmPin", hz: int, resume: bool) -> "Pwm":
    pin = identify(pin)
    if sys.platform != "rp2" and isinstance(pin, _Pin):
        from .pwm_ports import PinPwm

        return PinPwm(pin, hz, resume)
    from .pwm import open_pwm

    return open_pwm(pin, hz, resume)
