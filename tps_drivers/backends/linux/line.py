"""A GPIO: from gpiod on a Pi's header, and else through a DigitalInOut, the user's or our own."""

import sys
from collections.abc import Callable
from typing import Any, Protocol

from ..digital import DigitalGpio
from ..interfaces import Gpio, Pin
from . import pi


class Line(Gpio, Protocol):
    """What bit-banging needs of a GPIO."""

    advice: str  # for when it is too slow

    def movers(self) -> tuple[Callable[[], None], Callable[[], None]]:
        """The quickest ways to take it low and high, once it is driven."""


def pin_id(pin: object) -> int | tuple[int, int]:
    """Blinka's number for a pin, or its chip's and its own."""
    if not hasattr(pin, "id"):
        raise TypeError(f"a pin must be one from `board`, such as board.D17, not {pin!r}")
    return pin.id


def open_line(pin: Pin, open_drain: bool = False) -> Line:
    if hasattr(pin, "switch_to_output"):
        return _DigitalLine(pin, open_drain)
    pin_id(pin)
    if (gpio := pi.header_gpio(pin)) is not None:
        try:
            from .gpiod_line import GpiodLine
        except ImportError:
            pass  # Blinka 9 does without gpiod 2
        else:
            return GpiodLine(gpio, open_drain)
    import digitalio

    return _OwnLine(digitalio.DigitalInOut(pin), open_drain)


class _DigitalLine(DigitalGpio):
    """Blinka has no open drain, so that is a change of direction: two or three calls an edge."""

    def __init__(self, io: Any, open_drain: bool) -> None:
        super().__init__(io)
        self._open_drain = open_drain
        self.advice = (
            "on a Pi, install gpiod and pass the pin itself, not a DigitalInOut; elsewhere "
            + "leave out ack=True, or " * open_drain
            + "use a UART's TX pin"
        )

    def movers(self) -> tuple[Callable[[], None], Callable[[], None]]:
        io: Any = self.io
        if not self._open_drain:
            return lambda: setattr(io, "value", False), lambda: setattr(io, "value", True)
        digitalio: Any = sys.modules.get("digitalio")
        if type(io) is not getattr(digitalio, "DigitalInOut", None):
            return lambda: io.switch_to_output(value=False), io.switch_to_input
        way = digitalio.Direction  # half the calls of switch_to_...()
        return (
            lambda: setattr(io, "direction", way.OUTPUT),
            lambda: setattr(io, "direction", way.INPUT),
        )


class _OwnLine(_DigitalLine):
    def adopt(self) -> bool:
        return False

    def can_hold(self, code: int) -> bool:
        return not self.driven  # the next DigitalInOut() would pass through input and low

    def close(self) -> None:
        super().close()
        self.io.deinit()

    leave = close
