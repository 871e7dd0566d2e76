"""Taking a pin, and giving it back so that the LEDs stay dark."""

import sys

import digitalio
import microcontroller

# CircuitPython lets go of a pin at deinit(), and a pull-up would then light the LEDs. Such a pin
# is parked here, driven low, until the next driver wants it.
_parked: "dict[microcontroller.Pin, digitalio.DigitalInOut]" = {}


def take(pin: object) -> "microcontroller.Pin":
    if not isinstance(pin, microcontroller.Pin):
        raise TypeError("a pin must be one from `board`, such as board.GP2, not " + repr(pin))
    if pin in _parked:
        _parked.pop(pin).deinit()
    return pin


def park(pin: "microcontroller.Pin", pulled_up: bool) -> None:
    """Keep a free pin low, if it would not stay so by itself."""
    if pulled_up or sys.platform == "Espressif":
        _parked[pin] = digitalio.DigitalInOut(pin)
        _parked[pin].switch_to_output(False)
