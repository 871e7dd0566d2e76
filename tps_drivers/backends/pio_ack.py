"""The PIO program for an open-drain line, which also listens for the ACK.

Side-set and `out` work the pin's direction, where 1 pulls the line low. So their sense is
flipped, and the frame is inverted.
"""

from array import array

from .._checks import error
from . import clock_of, pio
from .ack import check_ack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# fmt: off
_LISTEN = (
    0x6063,  # 16         out null, 3
    0xA027,  # 17         mov x, osr
    0x0052,  # 18 settle: jmp x--, settle             7 µs for the pull-up
    0x4001,  # 19         in pins, 1
    0xA022,  # 20         mov x, y
    0x05D7,  # 21 wait:   jmp pin, done   [5]
    0x0555,  # 22         jmp x--, wait   [5]         700 µs at most
    0x4001,  # 23 done:   in pins, 1
    0x8000,  # 24         push noblock
)
# fmt: on

PROGRAM = array("H", [word ^ (word >> 1 & 0x800) for word in tuple(pio.PROGRAM) + _LISTEN])
PROGRAM[10] |= 0x80  # out pindirs

_sleep_us = clock_of(None).sleep_us


def hear(has_reply: "Callable[[], int]", get: "Callable[[], int]") -> None:
    """Judge the reply to a frame that has gone out. A blind get() might wait for ever."""
    for _ in range(150):
        if has_reply():
            levels = get()
            return check_ack(levels & 2, levels & 1)
        _sleep_us(10)
    raise error("active")
