"""The one timer that runs every background effect."""

import machine
from micropython import const

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable


class MachineTimer:
    """See `interfaces.Timer`. It is periodic, as a full scheduler drops a callback for good."""

    def __init__(self, callback: "Callable[..., None]", number: int = -1) -> None:
        self._callback, self._timer = callback, machine.Timer(number)
        self.stop = self._timer.deinit

    def start(self, us: int) -> None:
        self._timer.init(period=(us + 999) // 1000, callback=self._callback)
