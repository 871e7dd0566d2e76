"""The simulator's timing layer: what PIO and a PWM timer do on a board, on the virtual clock."""

from typing import TYPE_CHECKING

from ..backends.ack import check_ack
from ..backends.pio import pulses_us
from ..errors import TimingError

if TYPE_CHECKING:
    from .pin import Pin

_ENTRY_HIGH_US = 116
_ENTRY_LOW_US = 290
_ACK_SETTLE_US = 7
_ACK_WAIT_US = 700


class SimWire:
    """See `backends.interfaces.Wire`. Like the Linux backend, it notices when it was stalled."""

    name = "sim"
    tries = 3

    def __init__(self, pin: "Pin", runs: tuple[int, ...], ack: bool, bitrate: float | None) -> None:
        self._pin, self._runs, self._ack = pin, runs, ack
        self._short_us, self._long_us = pulses_us(bitrate, ack)
        pin._drive(0)
        pin._pulled_up = ack

    def _hold(self, level: int, us: float) -> None:
        pin = self._pin
        pin._drive(None if level and self._ack else level)
        for stall in pin._stalls:
            stall[0] -= 1
        stalled_us = sum(extra for edges, extra in pin._stalls if not edges)
        pin._stalls = [stall for stall in pin._stalls if stall[0]]
        pin._tps_clock.sleep_us(us + stalled_us)
        if stalled_us:
            if level:
                pin._tps_clock.sleep_us(_ACK_WAIT_US)  # so that the next edge closes no bit
            raise TimingError(f"the board stalled for {stalled_us:.0f} µs")

    def send(self, frame: int, wake: bool) -> None:
        short_us, long_us, clock = self._short_us, self._long_us, self._pin._tps_clock
        if wake:
            self._hold(1, _ENTRY_HIGH_US)
            self._hold(0, _ENTRY_LOW_US)
        for run in self._runs:
            self._hold(1, short_us)
            for _ in range(run):
                self._hold(0, short_us if frame & 1 else long_us)
                self._hold(1, long_us if frame & 1 else short_us)
                frame >>= 1
            self._hold(0, short_us)
        self._pin._drive(None if self._ack else 1)
        clock.sleep_us(_ACK_SETTLE_US if self._ack else short_us)
        if self._ack:
            reply = self._pin.value
            for _ in range(_ACK_WAIT_US // 10):
                if not self._pin.value:
                    clock.sleep_us(10)
            clock.sleep_us(short_us)
            check_ack(reply, self._pin.value)

    def low(self) -> None:
        self._pin._drive(0)

    close = low


class SimPwm:
    """See `backends.interfaces.Pwm`. A new duty starts with the next period."""

    rounding = 0
    _PLAYED_CYCLES = 3  # after each change, before the rest are skipped in one step

    def __init__(self, pin: "Pin", hz: int) -> None:
        self._pin, self._clock = pin, pin._tps_clock
        self._period_us = 1e6 / hz
        self._duty = self._cycles = 0
        self._is_cycling = False
        self._started_us = 0.0
        pin._drive(0)

    def set_duty(self, duty: int) -> None:
        if not self._duty:
            self._started_us = self._clock.now_us
        self._duty, self._cycles = duty, 0
        if not self._is_cycling:
            self._rise()

    def _rise(self) -> None:
        self._pin._drive(int(self._duty > 0))
        self._is_cycling = 0 < self._duty < 65535
        if self._is_cycling:
            high_us = self._period_us * self._duty / 65535
            self._clock._after(high_us, lambda: self._fall(self._period_us - high_us))

    def _fall(self, low_us: float) -> None:
        self._pin._drive(0)
        self._cycles += 1
        clock = self._clock
        skipped = int((clock._horizon_us - clock.now_us) / self._period_us) - 1
        is_starting = clock.now_us < self._started_us + 1200  # the chip is choosing its mode
        if skipped > 0 and self._cycles > self._PLAYED_CYCLES and not is_starting:
            self._pin._repeat_cycle(skipped, self._period_us)
            low_us += skipped * self._period_us
        clock._after(low_us, self._rise)

    def close(self) -> None:
        self._duty = 0
        self._pin._drive(0)
