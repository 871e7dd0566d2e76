"""The nRF's Timer, which counts microseconds, has no init(), and calls from a hard interrupt.

On a build with no scheduler, importing this fails.
"""

from machine import Timer
from micropython import schedule  # type: ignore[attr-defined]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_callback: "Callable[..., None]"
_is_queued = False


def _interrupt(timer: Timer) -> None:
    """The port takes neither a method nor a closure. One call waits at most, to spare the queue."""
    global _is_queued
    if not _is_queued:
        try:
            schedule(_ring, timer)
            _is_queued = True
        except RuntimeError:  # it is full, so the next period tries again
            pass


def _ring(timer: Timer) -> None:
    global _is_queued
    _is_queued = False
    _callback(timer)


class HardTimer:
    """See `interfaces.Timer`."""

    def __init__(self, callback: "Callable[..., None]", number: int) -> None:
        global _callback
        _callback = callback
        self._number, self.stop = number, Timer(number).stop

    def start(self, us: int) -> None:
        self.stop()
        Timer(self._number, period=us, mode=Timer.PERIODIC, callback=_interrupt).start()
