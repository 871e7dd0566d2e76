"""One GPIO, from whatever the platform's users call a pin."""

import sys

from . import MICROPYTHON, clock_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

CIRCUITPYTHON = sys.implementation.name == "circuitpython"
IS_RP2 = sys.platform in ("rp2", "RP2040", "RP2350")

# CircuitPython lets go of a pin at deinit(), and a pull-up would then light the LEDs. Such a pin
# is parked here, driven low, until the next driver wants it.
_parked: "dict[Any, Any]" = {}


def is_ready(pin: "Any") -> bool:
    """Whether this is shaped like a DigitalInOut, which stays its owner's to deinit()."""
    return hasattr(pin, "switch_to_output")


def is_simulated(pin: "Any") -> bool:
    """Whether it brings a clock and a timing layer of its own."""
    return clock_of(pin) is not clock_of(None)


def native(pin: "Any") -> "Any":
    """The platform's own object for `pin`, which has not moved yet."""
    if MICROPYTHON:
        import machine

        if isinstance(pin, machine.Pin):
            return pin
        if isinstance(pin, (int, str)) and not isinstance(pin, bool):
            return machine.Pin(pin)
        wanted = "a machine.Pin or its number"
    else:
        if CIRCUITPYTHON:
            import microcontroller

            if isinstance(pin, microcontroller.Pin):
                if pin in _parked:
                    _parked.pop(pin).deinit()
                return pin
        elif hasattr(pin, "id"):
            return pin
        wanted = "one from `board`, such as board.D17 or board.GP2"
    raise TypeError(f"a pin must be {wanted}, not {repr(pin)}")


def distinct(*pins: "Any") -> None:
    """Refuse one pin for two jobs. None stands for a pin that is not connected."""
    seen: list[Any] = []
    for pin in pins:
        if pin is not None:
            pin = native(pin) if MICROPYTHON and isinstance(pin, (int, str)) else pin
            if any(pin is other for other in seen):
                raise ValueError(f"{repr(pin)} is given for two of the chip's pins")
            seen.append(pin)


def park(pin: "Any", pulled_up: bool) -> None:
    """Keep a free CircuitPython pin low, if it would not stay so by itself."""
    if CIRCUITPYTHON and (pulled_up or sys.platform == "Espressif"):
        import digitalio

        _parked[pin] = digitalio.DigitalInOut(pin)
        _parked[pin].switch_to_output(False)


class Gpio:
    """A pin for slow work. Making one moves nothing. `io` is a machine.Pin or a DigitalInOut."""

    def __init__(self, pin: "Any") -> None:
        self._pin = pin
        self._driven = False
        self.is_machine_pin = MICROPYTHON and not is_ready(pin)
        self.io: Any = pin if is_ready(pin) else native(pin)
        if not (MICROPYTHON or is_ready(pin)):
            import digitalio

            self.io = digitalio.DigitalInOut(self.io)

    def drive(self, level: bool) -> None:
        io = self.io
        if self.is_machine_pin:
            io.init(io.OUT, value=level)
        elif self._driven:
            io.value = level
        else:
            io.switch_to_output(value=level)
        self._driven = True

    def pull_up(self) -> None:
        io = self.io
        if self.is_machine_pin:
            io.init(io.IN, io.PULL_UP)
        elif is_simulated(io):
            io.switch_to_input()
        else:
            import digitalio

            io.switch_to_input(pull=digitalio.Pull.UP)

    def read(self) -> bool:
        return bool(self.io.value() if self.is_machine_pin else self.io.value)

    def close(self, pulled_up: bool = False) -> None:
        """Leave an output low, and free the pin if we claimed it."""
        if self._driven:
            self.drive(False)
        if not (self.is_machine_pin or is_ready(self._pin)):
            self.io.deinit()
            if self._driven:
                park(self._pin, pulled_up)
