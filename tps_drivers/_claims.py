"""Who has which pin."""

from micropython import const

from .backends import atomic, platform_of

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable

    from ._turns import Turns


def distinct(*pins: object) -> None:
    """Refuse one pin for two jobs. None stands for a pin that is not connected."""
    seen = []
    for pin in pins:
        if pin is not None:
            pin = platform_of(pin).identify(pin)
            if id(pin) in seen:
                raise ValueError(repr(pin) + " is given for two of the chip's pins")
            seen.append(id(pin))


class Claim:
    """A driver's hold on a pin, or on an address of a bus. See `interfaces.Part`.

    It ends any older driver there that was never closed, as happens at the REPL.
    """

    @atomic
    def __init__(
        self, pin: object, turns: "Turns", close: "Callable[[], None]", address: int = 0
    ) -> None:
        platform = platform_of(pin)
        self._pin, self.shared = platform.identify(pin), platform.shared
        self.key, self.turns, self.end = (id(self._pin), address), turns, close
        older = self.shared.get(self.key)
        if older:
            if older.turns.running:
                raise ValueError("a callback cannot replace the driver whose call it interrupted")
            try:
                older.turns.run(older.end)
            except (OSError, ValueError):
                pass  # the new driver shuts the chip down too, and tells if it cannot
        self.shared[self.key] = self

    def can_hold(self, code: int) -> bool:
        return True

    def close(self) -> None:
        if self.shared.get(self.key) is self:
            del self.shared[self.key]

    leave = close
