"""A GPIO on anything that is shaped like a DigitalInOut."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interfaces import DigitalInOut


def _play(io: "DigitalInOut", table: bytes, word: int, pad: int) -> None:
    """`bitbang.play` for a DigitalInOut. Wrapping one in a function would double the slot."""
    for shift in table:
        io.value = word >> shift & 1  # type: ignore[assignment]
        spins = pad
        while spins:
            spins -= 1


class DigitalGpio:
    """See `interfaces.Gpio` and `interfaces.Line`. `io` stays its owner's to deinit()."""

    def __init__(self, io: "DigitalInOut") -> None:
        self.io = io
        self.driven = False
        self._open_drain: object = None  # that drive mode, once the pin is in it

    def drive(self, level: bool) -> None:
        if self.driven:
            self.io.value = level
        else:
            self.io.switch_to_output(value=level)
        self.driven = True

    def adopt(self) -> bool:
        """A high output is left alone, since Blinka's switch_to_output() passes through low."""
        if not self.read():
            return False
        self.driven = str(getattr(self.io, "direction", "")).endswith("OUTPUT")
        self.drive(True)
        return True

    def pull_up(self) -> None:
        import digitalio

        self.io.switch_to_input(pull=digitalio.Pull.UP)

    def open_drain(self, level: bool) -> None:
        import digitalio

        self._open_drain = digitalio.DriveMode.OPEN_DRAIN
        self.io.switch_to_output(value=level, drive_mode=self._open_drain)
        self.driven = True

    def player(self) -> tuple:
        return _play, self.io, self._listen if self._open_drain else self.read

    def _listen(self) -> bool:
        """On every chip but the RP2, an output reads back what was written, open drain or not."""
        io = self.io
        io.switch_to_input()
        level = io.value
        io.switch_to_output(value=True, drive_mode=self._open_drain)
        return level

    def read(self) -> bool:
        return bool(self.io.value)

    def can_hold(self, code: int) -> bool:
        return True

    def leave(self) -> None:
        pass

    def close(self) -> None:
        if self.driven:
            self.drive(False)
