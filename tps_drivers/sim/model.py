"""What the models of the four boost chips have in common: one current, and a soft start."""

import math

from .clock import Clock
from .events import Violation
from .meter import PwmMeter
from .pin import Pin


class BoostModel:
    """A chip on a clock. It works out its state when asked, so idle time costs nothing."""

    _RAMP_US = 0.0  # from the wake to the end of soft start
    _meter: PwmMeter

    def __init__(self, clock: Clock | None, full_ma: float) -> None:
        self.clock = clock or Clock()
        self._full_ma = full_ma
        self._violations: list[Violation] = []
        self._share = 0.0  # of full scale, once soft start is over
        self._woke_us = -math.inf
        self._trace = [(self.clock.now_us, 0.0)]

    @property
    def current_ma(self) -> float:
        """The current in each string, now."""
        self._catch_up()
        return self._ma_at(self.clock.now_us)

    @property
    def history(self) -> list[tuple[float, float]]:
        """The current so far, as (time in µs, mA) points to join with straight lines."""
        self._catch_up()
        return self._trace + self._points_until(self.clock.now_us)

    @property
    def peak_ma(self) -> float:
        """The highest current so far. A flash shows here."""
        return max(ma for _, ma in self.history)

    @property
    def violations(self) -> list[Violation]:
        """Each breach of the datasheet so far."""
        self._catch_up()
        return self._violations

    @property
    def duty(self) -> float:
        """The share of the time that the PWM input is high."""
        self._catch_up()
        return self._meter.duty

    @property
    def frequency(self) -> float:
        """The PWM input's frequency in Hz, or 0 while it stands still."""
        self._catch_up()
        return self._meter.frequency

    def _pin(self, name: str) -> Pin:
        return Pin(self.clock, f"{type(self).__name__}_{name}")

    def _wiring(self) -> dict[str, object]:
        """Its driver's arguments, as a board file gives them."""
        raise NotImplementedError

    def _catch_up(self) -> None:
        """Act on the time that has passed since the last edge."""
        self._meter.advance(self.clock.now_us)

    def _ramp(self, since_wake_us: float) -> float:
        """The most that soft start allows, as a share of full scale."""
        raise NotImplementedError

    def _ma_at(self, time_us: float) -> float:
        since_us = time_us - self._woke_us
        ceiling = self._ramp(since_us) if since_us < self._RAMP_US else 1.0
        return min(self._share, ceiling) * self._full_ma

    def _points_until(self, time_us: float) -> list[tuple[float, float]]:
        times = [time_us]
        last_us = self._trace[-1][0]
        if self._share and last_us < self._woke_us + self._RAMP_US:
            ramp = (self._woke_us + self._RAMP_US * step / 32 for step in range(1, 33))
            times = [t for t in ramp if last_us < t < time_us] + times
        return [(t, self._ma_at(t)) for t in times]

    def _regulate(self, time_us: float, share: float) -> None:
        if share != self._share:
            time_us = max(time_us, self._trace[-1][0])
            self._trace += self._points_until(time_us)
            self._share = share
            self._trace.append((time_us, self._ma_at(time_us)))
