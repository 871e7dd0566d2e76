"""Bit-bang on an nRF, where a build with Bluetooth only pretends to mask interrupts.

The slots are long enough to ride out the clock's own interrupt, and each frame is timed, so that a
longer hold-up is noticed.
"""

import machine
from micropython import const

from ...errors import TimingError
from ..bitbang import BitbangWire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..interfaces import Cpu, Line, Signal

_CLOCK_STEP_US = const(31)  # ticks_us() counts a crystal of 32768 Hz


class WatchedWire(BitbangWire):
    """See `interfaces.Wire`."""

    _USUAL_SHORT_US = 25
    _took_us = 0

    def __init__(self, line: "Line", signal: "Signal", cpu: "Cpu") -> None:
        cpu.ENOUGH_US = 64 * _CLOCK_STEP_US
        state = cpu.mask()
        if state is None:  # before 1.26
            cpu.unmask = lambda state: machine.enable_irq()  # type: ignore[method-assign, assignment, misc]
        cpu.unmask(state)
        super().__init__(line, signal, cpu)

    def _playing(self, play: "Callable[..., object]") -> "Callable[..., object]":
        now, between_us = self._cpu.now, self._cpu.between_us

        def timed(target: object, table: bytes, word: int, pad: int) -> None:
            start = now()
            play(target, table, word, pad)
            self._took_us = between_us(now(), start)

        return timed

    def _calibrate(self, is_high: bool) -> int:
        fastest = super()._calibrate(is_high)
        self._most_us = []
        for table in self._tables:
            usual_us = min(self._rehearse_us(table, is_high) for _ in range(3))
            self._most_us.append(usual_us + usual_us // 100 + 2 * _CLOCK_STEP_US)
        return fastest

    def _rehearse_us(self, table: bytes, is_high: bool) -> int:
        """With every slot at the level that the line has."""
        self._play(self._target, table, -is_high, self._pad)
        return self._took_us

    def send(self, frame: int, wake: bool = False) -> None:
        super().send(frame, wake)
        if self._took_us > self._most_us[wake]:
            raise TimingError("an interrupt held up the frame: this port cannot mask the radio's")
