"""What PIO does on a board, on the virtual clock."""

from ...backends.ack import check_ack
from ...backends.interfaces import Signal
from ...backends.pio import pulses_us, unit_us
from ...errors import TimingError
from ..line import Line

_STALE_US = 700  # a high this long is no part of a bit


class SimWire:
    """See `backends.interfaces.Wire`. Like the Linux backend, it notices when it was stalled."""

    name = "sim"
    tries = 3
    pause_us = 0

    def __init__(self, pin: Line, signal: Signal) -> None:
        self._pin, self._runs, self._ack = pin, signal.runs, signal.ack
        self._short_us, self._long_us = pulses_us(signal)
        self._unit_us = int(unit_us(signal))
        self.adopted = signal.resume and pin.value
        pin._drive(int(self.adopted))
        pin._pulled_up = signal.ack

    def _hold(self, level: int, us: float) -> None:
        pin = self._pin
        pin._drive(None if level and self._ack else level)
        for stall in pin._stalls:
            stall[0] -= 1
        stalled_us = sum(extra for edges, extra in pin._stalls if not edges)
        pin._stalls = [stall for stall in pin._stalls if stall[0]]
        pin._clock._pass(us + stalled_us)
        if stalled_us:
            if level:
                pin._clock._pass(_STALE_US)  # so that the next edge closes no bit
            raise TimingError(f"the board stalled for {stalled_us:.0f} µs")

    def wake(self, frame: int) -> None:
        self.send(frame, True)

    def send(self, frame: int, wake: bool = False) -> None:
        short_us, long_us, clock = self._short_us, self._long_us, self._pin._clock
        if wake:
            self._hold(1, 2 * self._unit_us)
            self._hold(0, 5 * self._unit_us)
        for run in self._runs:
            self._hold(1, short_us)
            for _ in range(run):
                self._hold(0, short_us if frame & 1 else long_us)
                self._hold(1, long_us if frame & 1 else short_us)
                frame >>= 1
            self._hold(0, short_us)
        self._pin._drive(None if self._ack else 1)
        clock._pass(self._unit_us // 8 if self._ack else short_us)
        if self._ack:
            reply = self._pin.value
            for _ in range(12 * self._unit_us // 10):
                if not self._pin.value:
                    clock._pass(10)
            clock._pass(short_us)
            check_ack(reply, self._pin.value)

    def low(self) -> None:
        self._pin._drive(0)

    def can_hold(self, code: int) -> bool:
        return True

    def leave(self) -> None:
        pass

    close = low
