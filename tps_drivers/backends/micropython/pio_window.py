"""An RP2350B has 48 GPIOs, of which each PIO block sees 32: from GPIO 0, or from GPIO 16."""

import sys

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rp2 import PIO

_WIDTH = 32
_UPPER_BASE = 16
# Before this, a machine on a block that has been moved does not set its pins up.
_CAN_MOVE = sys.implementation.version >= (1, 27)

_moved: "list[PIO]" = []


def _gpio(pin: Pin) -> int:
    """MicroPython tells it only in print, as in Pin(GPIO33, mode=OUT)."""
    return int(str(pin).split("GPIO")[1].split(",")[0])


def reaches(pin: Pin, insist: bool) -> bool:
    """Whether any block could serve `pin`."""
    if _CAN_MOVE or _gpio(pin) < _WIDTH:
        return True
    if insist:
        raise ValueError("PIO on GPIO 32 and up needs MicroPython 1.27: use backend='bitbang'")
    return False


def cover(block: "PIO", pin: Pin) -> None:
    """Have `block` see `pin`, or raise. The firmware will not move one that holds a program."""
    base, gpio = _gpio(block.gpio_base()), _gpio(pin)
    if base and (gpio < base or not _CAN_MOVE):
        raise ValueError("this PIO block is set for the upper GPIOs")
    if gpio >= base + _WIDTH:
        block.gpio_base(_UPPER_BASE)
        _moved.append(block)


def restore(block: "PIO") -> None:
    """Put back a block that we moved, since other code expects it at GPIO 0."""
    if block in _moved:
        try:
            block.gpio_base(0)
            _moved.remove(block)
        except OSError:  # a program is still there
            pass
