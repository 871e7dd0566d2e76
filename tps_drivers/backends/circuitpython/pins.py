"""Taking a pin, and giving it back so that the LEDs stay dark.

CircuitPython lets go of a pin at deinit(), and a pull-up would then wake the chip, even in the
moment before we could claim it again. So whatever holds such a pin low is parked here, still
holding it, until the next driver wants the pin.
"""

import sys

import digitalio
import microcontroller

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_parked: "dict[microcontroller.Pin, Any]" = {}


def inherit(pin: object, kind: type) -> "Any":
    """The parked `kind` that holds `pin` low, which is now the caller's. If None, `pin` is free."""
    if isinstance(pin, microcontroller.Pin) and isinstance(_parked.get(pin), kind):
        return _parked.pop(pin)
    take(pin)
    return None


def take(pin: object) -> "microcontroller.Pin":
    """`pin`, free to be claimed."""
    if not isinstance(pin, microcontroller.Pin):
        raise TypeError("a pin must be one from `board`, such as board.GP2, not " + repr(pin))
    if pin in _parked:
        _parked.pop(pin).deinit()
    return pin


def _would_rise(pulled_up: bool) -> bool:
    return pulled_up or sys.platform == "Espressif"


def release(pin: "microcontroller.Pin", holder: "Any", pulled_up: bool) -> None:
    """deinit() the `holder` that has `pin` low, unless the pin would then rise."""
    if _would_rise(pulled_up):
        _parked[pin] = holder
    else:
        holder.deinit()


def park(pin: "microcontroller.Pin", pulled_up: bool) -> None:
    """Keep a pin low that had to be freed, if it would not stay so by itself."""
    if _would_rise(pulled_up):
        _parked[pin] = digitalio.DigitalInOut(pin)
        _parked[pin].switch_to_output(False)
