"""A GPIO on one of Blinka's pins, or on a DigitalInOut that the user made."""

from ..digital import DigitalGpio
from ..interfaces import Pin


def pin_id(pin: object) -> int | tuple[int, int]:
    """Blinka's number for a pin, or its chip's and its own."""
    if not hasattr(pin, "id"):
        raise TypeError(f"a pin must be one from `board`, such as board.D17, not {pin!r}")
    return pin.id


def open_line(pin: Pin) -> DigitalGpio:
    if hasattr(pin, "switch_to_output"):
        return DigitalGpio(pin)  # type: ignore[arg-type]
    pin_id(pin)
    import digitalio

    return _OwnGpio(digitalio.DigitalInOut(pin))


class _OwnGpio(DigitalGpio):
    def adopt(self) -> bool:
        return False

    def can_hold(self, code: int) -> bool:
        return not self.driven  # the next DigitalInOut() would pass through input and low

    def close(self) -> None:
        super().close()
        self.io.deinit()

    leave = close
