"""The one timer that runs every background effect."""

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class MachineTimer:
    """See `interfaces.Timer`. It is periodic, as a full scheduler drops a callback for good."""

    def __init__(self, callback: "Callable[..., None]") -> None:
        self._callback, self._ms = callback, 0
        self._timer = _claim()

    def start(self, us: int) -> None:
        ms = (us + 999) // 1000
        if ms != self._ms:
            self._ms = ms
            self._timer.init(period=ms, callback=self._callback)

    def stop(self) -> None:
        self._timer.deinit()
        self._ms = 0


def _claim() -> "machine.Timer":
    """A software timer, or else the last one in hardware: other programs count from 0."""
    for number in (-1, 3, 2, 1, 0):
        try:
            return machine.Timer(number)
        except ValueError:
            pass
    raise ValueError("this port has no timer for a background effect: pass wait=True")
