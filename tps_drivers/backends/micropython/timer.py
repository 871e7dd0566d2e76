"""The one timer that runs every background effect."""

import machine
from micropython import const

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..interfaces import Timer


def open_timer(callback: "Callable[..., None]") -> "Timer":
    """A software timer, or else the last one in hardware: other programs count from 0."""
    for number in (-1, 4, 3, 2, 1, 0):
        try:
            timer = machine.Timer(number)
            if hasattr(timer, "init"):
                return _SoftTimer(timer, callback)
            from .nrf_timer import HardTimer

            return HardTimer(number, callback)
        except (AttributeError, ImportError, ValueError):  # no Timer, no scheduler, or not this one
            pass
    from ..no_timer import NoTimer

    return NoTimer()


class _SoftTimer:
    """See `interfaces.Timer`. It is periodic, as a full scheduler drops a callback for good."""

    def __init__(self, timer: "machine.Timer", callback: "Callable[..., None]") -> None:
        self._timer, self._callback, self.stop = timer, callback, timer.deinit

    def start(self, us: int) -> None:
        self._timer.init(period=(us + 999) // 1000, callback=self._callback)
