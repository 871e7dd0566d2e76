"""EasyScale from any GPIO on Linux, which may stall a program at any moment.

So no pulse is trusted. An edge happens somewhere inside its GPIO call, and reading the clock on
both sides of each call gives the shortest and the longest that a pulse can have been. At the
first that may be illegal the frame is abandoned, and a chip latches nothing before the last bit.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

from ...errors import TimingError
from ..ack import check_ack
from ..interfaces import Pin, Signal
from .line import open_line

_SHORTEST_US = 2.5
_SHORT_MAX_US = 175
_LONG_MAX_US = 355
_RATIO = 2.05
_RISE_US = 3  # what a pull-up adds to a low and takes from a high
_USUAL_LONG_US = 80  # lets the short part ride out a timer interrupt
_WIDEST_US = 300
_MARGIN_US = 20  # on each time of the entry pattern
_ACK_SETTLE_US = 5


def _now_us() -> float:
    return time.perf_counter_ns() / 1000


def _movers(io: Any, ack: bool) -> tuple[Callable[[], None], Callable[[], None]]:
    """How to take the line low and high. Blinka has no open drain, so ACK switches direction."""
    if not ack:
        return lambda: setattr(io, "value", False), lambda: setattr(io, "value", True)
    digitalio: Any = sys.modules.get("digitalio")
    if type(io) is getattr(digitalio, "DigitalInOut", None):  # half the calls of switch_to_...()
        way = digitalio.Direction
        return lambda: setattr(io, "direction", way.OUTPUT), lambda: setattr(
            io, "direction", way.INPUT
        )
    return lambda: io.switch_to_output(value=False), io.switch_to_input


class BitbangWire:
    """See `interfaces.Wire`."""

    name = "bitbang"
    tries = 25
    pause_us = 0

    def __init__(self, pin: Pin, signal: Signal) -> None:
        self._signal, self._runs, self._ack = signal, signal.runs, signal.ack
        self._gpio = gpio = open_line(pin)
        self.can_hold, self.leave = gpio.can_hold, gpio.leave
        self._fall, self._rise = _movers(gpio.io, signal.ack)
        self._rise_us = _RISE_US if signal.ack else 0
        self._before = self._after = 0.0  # the clock on each side of the last edge
        self._failures = 0  # in a row
        try:
            self.adopted = signal.resume and gpio.adopt()
            if not self.adopted:
                gpio.drive(False)
            self._choose_pulses(signal.bitrate)
        except BaseException:
            self.close()
            raise

    def _choose_pulses(self, bitrate: float | None) -> None:
        stay = self._rise if self.adopted else self._fall
        call_us = sorted(self._edge(stay)[1] for _ in range(21))[10] / 2
        self._short_us = (_SHORTEST_US if bitrate else self._signal.usual_short_us) + self._rise_us
        least_long_us = 2.5 * (self._short_us + self._rise_us + 2 * call_us)
        self._widest_us = min(_WIDEST_US, _LONG_MAX_US - 20 - 2 * call_us)
        self._long_us = max(_USUAL_LONG_US, 1.3 * least_long_us)
        if bitrate:
            self._long_us = min(0.8e6 / bitrate, self._widest_us)
            if self._long_us < least_long_us:
                fastest = int(0.8e6 / least_long_us)
                raise ValueError(f"bitrate={bitrate} is beyond bitbang's {fastest} on this board")
            self._short_us += (self._long_us - least_long_us) / 4

    def _edge(self, move: Callable[[], None]) -> tuple[float, float]:
        """Move the line. Returns the least and the most that the pulse it ends can have lasted."""
        before = _now_us()
        move()
        after = _now_us() + (self._rise_us if move is self._rise else 0)
        least, most = before - self._after, after - self._before
        self._before, self._after = before, after
        return least, most

    def _pulse(
        self, least_us: float, most_us: float, move: Callable[[], None]
    ) -> tuple[float, float]:
        """Let the present level last between these two times, and end it with `move`."""
        while (now := _now_us()) < self._after + least_us:
            pass
        took = now - self._before
        if took <= most_us:  # else the edge would only make it worse
            least, took = self._edge(move)
            if took <= most_us:
                return least, took
        raise TimingError(
            f"Linux stretched a pulse to {took:.0f} µs, past {most_us:.0f}: "
            "lighten the load, or use a UART's TX pin"
        )

    def wake(self, frame: int) -> None:
        self.send(frame, True)

    def send(self, frame: int, wake: bool = False) -> None:
        # Wider zeros leave more room, on a machine that keeps missing.
        long_us = min(self._long_us * 1.2**self._failures, self._widest_us)
        self._failures = min(self._failures + 1, self.tries)
        if wake:
            self._enter()
        self._pulse(self._short_us, _LONG_MAX_US if wake else float("inf"), self._fall)
        bits_left = sum(self._runs)
        for run in self._runs:
            for _ in range(run):
                bits_left -= 1
                if frame & 1:
                    self._one(long_us)
                else:
                    # The edge after the last bit latches the code, and a late one turns 0 into 1.
                    # The longer this low, the fewer the stalls that can do that.
                    self._zero(long_us if bits_left else self._widest_us, not bits_left)
                frame >>= 1
            self._pulse(self._short_us, _LONG_MAX_US, self._rise)  # end of stream
            if bits_left:
                self._pulse(self._short_us, _LONG_MAX_US, self._fall)
        if self._ack:
            self._hear_ack()
        self._failures = 0

    def _enter(self) -> None:
        self._edge(self._rise)
        signal = self._signal
        window_us, low_us = signal.entry_window_us - _MARGIN_US, signal.entry_low_us + _MARGIN_US
        deadline = self._before + window_us
        self._pulse(signal.entry_high_us + _MARGIN_US, window_us - low_us, self._fall)
        self._pulse(low_us, deadline - self._before, self._rise)

    def _one(self, long_us: float) -> None:
        _, low_us = self._pulse(self._short_us, self._widest_us / _RATIO, self._rise)
        self._pulse(max(long_us / 2, _RATIO * low_us, self._short_us * 3), _LONG_MAX_US, self._fall)

    def _zero(self, long_us: float, is_last: bool) -> None:
        low_us, _ = self._pulse(long_us, _LONG_MAX_US, self._rise)
        rose = self._after
        try:
            self._pulse(self._short_us, min(low_us / _RATIO, _SHORT_MAX_US), self._fall)
        except TimingError:
            if is_last and self._after == rose:  # still high: let the bit go stale, not latch
                while _now_us() < rose + 2 * _LONG_MAX_US:
                    pass
            raise

    def _hear_ack(self) -> None:
        while _now_us() < self._after + _ACK_SETTLE_US:
            pass
        reply = self._gpio.read()
        while not self._gpio.read() and _now_us() < self._after + 1.4 * self._signal.ack_us:
            pass
        check_ack(reply, self._gpio.read())
        self._after = _now_us()  # the next frame's start condition counts from here

    def low(self) -> None:
        self._edge(self._fall)

    def close(self) -> None:
        self._gpio.close()
