"""A GPIO on a machine.Pin, or on a DigitalInOut that the user made."""

import machine

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..interfaces import Gpio, Pin


def checked(pin: object) -> "machine.Pin":
    if not isinstance(pin, machine.Pin):
        raise TypeError("a pin must be a machine.Pin or its number, not " + repr(pin))
    return pin


def open_line(pin: "Pin") -> "Gpio":
    if hasattr(pin, "switch_to_output"):
        from ..digital import DigitalGpio

        return DigitalGpio(pin)  # type: ignore[arg-type]
    return MachineGpio(pin)


class MachineGpio:
    """See `interfaces.Gpio`. A pin keeps its level through a soft reset."""

    def __init__(self, pin: object) -> None:
        self.pin = checked(pin)
        self.driven = False

    def drive(self, level: bool) -> None:
        self.pin.init(machine.Pin.OUT, value=level)
        self.driven = True

    def adopt(self) -> bool:
        if self.read():
            self.drive(True)
        return self.driven

    def pull_up(self) -> None:
        self.pin.init(machine.Pin.IN, machine.Pin.PULL_UP)

    def read(self) -> bool:
        return bool(self.pin.value())

    def can_hold(self, code: int) -> bool:
        return True

    def leave(self) -> None:
        pass

    def close(self) -> None:
        if self.driven:
            self.drive(False)
