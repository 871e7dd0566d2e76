"""The one timer that runs every background effect."""

import machine
from micropython import const

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable


class Timer:
    """See `interfaces.Timer`. It is periodic, as a full scheduler drops a callback for good."""

    def __init__(self, callback: "Callable[..., None]", number: int = -1) -> None:
        self.callback, self.timer = callback, machine.Timer(number)
        self.stop = self.timer.deinit

    def start(self, us: int) -> None:
        self.timer.init(period=(us + 999) // 1000, callback=self.callback)
