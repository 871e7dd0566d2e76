"""The one timer that runs every background effect."""

import machine
from micropython import const

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable


class MachineTimer:
    """See `interfaces.Timer`. It is periodic, as a full scheduler drops a callback for good."""

    def __init__(self, callback: "Callable[..., None]") -> None:
        self._callback, self._timer = callback, _claim()
        self.stop = self._timer.deinit

    def start(self, us: int) -> None:
        self._timer.init(period=(us + 999) // 1000, callback=self._callback)


def _claim() -> "machine.Timer":
    """A software timer, or else the last one in hardware: other programs count from 0."""
    for number in (-1, 3, 2, 1, 0):
        try:
            return machine.Timer(number)
        except ValueError:
            pass
    raise ValueError("this port has no timer for a background effect: pass wait=True")
