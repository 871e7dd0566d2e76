"""What a backend offers. Only type checkers and readers load this."""

from collections.abc import Callable, Sequence
from typing import Protocol


class Clock(Protocol):
    """The part of MicroPython's `time` that we use."""

    def ticks_us(self) -> int:
        """A count that may wrap."""

    def ticks_diff(self, later: int, earlier: int) -> int:
        """The microseconds between two counts that are close together."""

    def sleep_us(self, us: int) -> None:
        """Wait at least this long."""


class Wire(Protocol):
    """An EasyScale line. It is low when new, and idles high once it has sent."""

    name: str
    tries: int  # how often a wake is worth trying

    def send(self, frame: int, wake: bool) -> None:
        """Send `frame` from bit 0 up, after the entry pattern if `wake`, or raise DeviceError."""

    def low(self) -> None:
        """Take the line low and keep it there."""

    def close(self) -> None:
        """Leave the line low, and free what was claimed."""


class StreamingWire(Wire, Protocol):
    """A wire whose hardware can finish a frame by itself."""

    def stream(self, frames: Sequence[int], write: Callable[[int], None]) -> Callable[[int], None]:
        """A function that starts `frames[code]` to a chip that is awake, and returns at once.

        It leaves the job to `write(code)` whenever anything is out of the ordinary.
        """


class Pwm(Protocol):
    """A PWM output. Its duty is 0 when new."""

    rounding: int  # the most that the timer may take off a duty

    def set_duty(self, duty: int) -> None:
        """From 0 to 65535."""

    def close(self) -> None:
        """Leave the pin low, and free what was claimed."""
