"""EasyScale, TI's one-wire protocol: when to shut down, enter, send and try again."""

from micropython import const

from .backends import clock_of, open_wire
from .errors import DeviceError
from .light import _Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_SHUTDOWN_US = const(3000)  # t_off is 2.5 ms at most


def _msb_first(byte: int) -> int:
    """Backends send bit 0 first, so a byte that goes the other way is mirrored."""
    return sum((byte >> bit & 1) << (7 - bit) for bit in range(8))


class _Link(_Output):
    """The line to one chip.

    `frames[code]` holds a frame's bits, the first in bit 0. `runs` counts the bits before each
    end of stream. `gate` is a second pin that must be high for the chip to run.
    """

    off_us = _SHUTDOWN_US

    def __init__(
        self,
        pin: "Any",
        frames: "Sequence[int]",
        runs: "tuple[int, ...]",
        gate: "Any" = None,
        **options: "Any",
    ) -> None:
        super().__init__(clock_of(pin))
        self._frames = frames
        self._listening = self._off = False  # neither: we cannot be sure of the chip
        self._wire: Any = None
        self._gate: Any = None
        if gate is not None:
            from .backends.pins import Gpio, distinct

            distinct(pin, gate)
            self._gate = Gpio(gate)
        try:
            self._wire = open_wire(pin, runs, gate is not None, **options)
            self.name = self._wire.name
            self._shut_down()
        except BaseException:
            self.close()
            raise

    def write(self, code: int) -> None:
        if not code:
            self._shut_down()
            self.code = 0
            return
        if self._listening:
            try:
                self._wire.send(self._frames[code], False)
                self.code = code
                return
            except BaseException as error:
                self._after(error, 2)
        self._wake(code)

    def _wake(self, code: int) -> None:
        """A chip wakes toward full scale, so the entry pattern and the frame go out as one."""
        for tries_left in range(self._wire.tries, 0, -1):
            self._shut_down()
            try:
                self._off = False
                if self._gate:
                    self._gate.drive(True)
                self._wire.send(self._frames[code], True)
                self.code, self._listening = code, True
                return
            except BaseException as error:
                self._after(error, tries_left)

    def _after(self, error: BaseException, tries_left: int) -> None:
        """Nothing says what a chip does with half a frame, so any failure ends in a shutdown."""
        self._shut_down()
        if tries_left == 1 or not isinstance(error, DeviceError):
            raise error
        self.retries += 1

    def _shut_down(self) -> None:
        self._listening = False
        if not self._off:
            self._wire.hold_low()
            if self._gate:
                self._gate.drive(False)
            self.clock.sleep_us(_SHUTDOWN_US)
            self._off = True

    def in_doubt(self) -> bool:
        return not (self._listening if self.code else self._off)

    def restart(self) -> None:
        self._shut_down()
        self.write(self.code)

    def close(self) -> None:
        for part in (self._wire, self._gate):
            if part:
                part.close()
