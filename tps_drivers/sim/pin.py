"""A simulated pin."""

from . import platform
from .clock import Clock
from .line import Line


class Pin(Line):
    """Give it to a driver as any pin. It is shaped like a DigitalInOut."""

    def __init__(self, clock: Clock, name: str = "") -> None:
        super().__init__(clock, name)
        self._tps_platform = platform.of(clock)  # see `backends.platform_of`
