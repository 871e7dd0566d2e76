"""EasyScale, TI's one-wire protocol: when to shut down, enter, send and try again."""

from micropython import const

from .backends import clock_of, open_wire
from .light import _Output

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_SHUTDOWN_US = const(3000)  # t_off is 2.5 ms at most


def _msb_first(value: int) -> int:
    """Backends send bit 0 first, so a byte that goes the other way is mirrored."""
    mirrored = 0
    for bit in range(8):
        mirrored = mirrored << 1 | value >> bit & 1
    return mirrored


class _Link(_Output):
    """The line to one chip.

    `frames[code]` holds a frame's bits, the first in bit 0. `runs` counts the bits before each
    end of stream. Nothing says what a chip does with half a frame, so every failure ends in a
    shutdown.
    """

    def __init__(
        self, pin: "Any", frames: "Sequence[int]", runs: "tuple[int, ...]", **args: "Any"
    ) -> None:
        self._wire = open_wire(pin, runs, **args)
        self._frames = frames
        super().__init__(clock_of(pin), self._wire.name)
        try:
            self._shut_down()
        except BaseException:
            self.close()
            raise

    def write(self, code: int) -> None:
        if code and self.active:
            try:
                self._wire.send(self._frames[code], False)
                self.code = code
                return
            except OSError:
                self.retries += 1
            except BaseException:
                self._shut_down()
                raise
        self._start(code)

    def _start(self, code: int) -> None:
        """A chip wakes toward full scale, so the entry pattern and the frame go out as one."""
        tries = self._wire.tries
        self._shut_down()
        while code and not self.active:
            try:
                self.active = None
                self._wire.send(self._frames[code], True)
                self.active = True
                if hasattr(self._wire, "stream"):
                    self.send = self._wire.stream(self._frames, self.write)
            except BaseException as error:
                self._shut_down()
                tries -= 1
                if not (tries and isinstance(error, OSError)):
                    raise
                self.retries += 1
        self.code = code

    def _shut_down(self) -> None:
        if self.active is not False:
            self.active, self.send = None, self.write
            self._wire.low()
            self.clock.sleep_us(_SHUTDOWN_US)
            self.active = False

    def restart(self) -> None:
        self._start(self.code)

    def close(self) -> None:
        self._wire.close()
