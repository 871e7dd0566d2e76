"""What a PWM timer does on a board, on the virtual clock."""

from ..line import Line


class SimPwm:
    """See `backends.interfaces.Pwm`. A new duty starts with the next period."""

    rounding = 0
    _PLAYED_CYCLES = 3  # after each change, before the rest are skipped in one step

    def __init__(self, pin: Line) -> None:
        self._pin, self._clock = pin, pin._clock
        self._duty = self._cycles = 0
        self._is_cycling = False
        self._started_us = self.period_us = 0.0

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
            high_us = self.period_us * self._duty / 65535
            self._clock._after(high_us, lambda: self._fall(self.period_us - high_us))

    def _fall(self, low_us: float) -> None:
        self._pin._drive(0)
        self._cycles += 1
        clock = self._clock
        skipped = int((clock._horizon_us - clock.now_us) / self.period_us) - 1
        is_starting = clock.now_us < self._started_us + 1200  # the chip is choosing its mode
        if skipped > 0 and self._cycles > self._PLAYED_CYCLES and not is_starting:
            self._pin._repeat_cycle(skipped, self.period_us)
            low_us += skipped * self.period_us
        clock._after(low_us, self._rise)

    def unplug(self) -> None:
        """The pin has been given another job, so the cycle in progress goes nowhere."""
        self._pin, self._duty = Line(self._clock), 0

    def can_hold(self, code: int) -> bool:
        return True

    def leave(self) -> None:
        pass

    def close(self) -> None:
        self._duty = 0
        self._pin._drive(0)
