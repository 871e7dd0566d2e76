"""A GPIO on a pin from `board`, or on a DigitalInOut that the user made."""

import digitalio

from ..digital import DigitalGpio
from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..interfaces import Pin


def open_line(pin: "Pin") -> DigitalGpio:
    if hasattr(pin, "switch_to_output"):
        return DigitalGpio(pin)  # type: ignore[arg-type]
    return _OwnGpio(pin)


class _OwnGpio(DigitalGpio):
    def __init__(self, pin: "Pin") -> None:
        self._pin, self._pulled_up = pin, False
        super().__init__(pins.inherit(pin, digitalio.DigitalInOut) or digitalio.DigitalInOut(pin))

    def open_drain(self, level: bool) -> None:
        self._pulled_up = True
        super().open_drain(level)

    def adopt(self) -> bool:
        return False  # if it is high, that is a pull-up's doing

    def can_hold(self, code: int) -> bool:
        return not self.driven  # pins reset when code.py ends

    def close(self) -> None:
        super().close()
        if self.driven:
            pins.release(self._pin, self.io, self._pulled_up)
        else:
            self.io.deinit()

    leave = close
