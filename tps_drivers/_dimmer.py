"""Dimming by PWM: a code is a 16-bit duty."""

from . import _checks as checks
from .backends import clock_of
from .backends.pins import Gpio, distinct
from .backends.pwm import open_pwm, own_frequency
from .light import _Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

DUTIES = range(65536)


def lowest_duty(share: float) -> int:
    """The first duty that is at least `share` of the period."""
    return 65535 - int(65535 * (1 - share))


def pick_frequency(pin: "Any", frequency: "Any", low: int, usual: int, high: int) -> int:
    """The frequency asked for; else a ready PWM object's, if the chip takes it; else `usual`."""
    if frequency is None:
        frequency = own_frequency(pin)
        return frequency if low <= frequency <= high else usual
    return round(checks.number("frequency", frequency, low, high))


class Dimmer(_Output):
    """A PWM input, and the enable pin beside it if that is on a GPIO.

    The chip needs `start_us` after its enable pin rises, and is sure to have shut down after
    `shutdown_us` with both pins low.
    """

    name = "pwm"
    # Past any 2.5 ms shutdown. A quicker off and on could look like EasyScale's entry pattern.
    off_us = 3000

    def __init__(
        self,
        pin: "Any",
        enable: "Any",
        frequency: int,
        lowest: int,
        start_us: int = 0,
        shutdown_us: int = 0,
    ) -> None:
        super().__init__(clock_of(pin))
        self._start_us, self._shutdown_us = start_us, shutdown_us
        self._running: bool | None = None  # None while we cannot be sure
        distinct(pin, enable)
        self._enable = None if enable is None else Gpio(enable)
        try:
            self._pwm = open_pwm(pin, frequency)
        except BaseException:
            if self._enable:
                self._enable.close()
            raise
        # The timer rounds a duty to its own ticks, which must not take it under the chip's floor.
        self._floor = min(lowest + self._pwm.rounding, 65535)
        try:
            self.write(0)
        except BaseException:
            self.close()
            raise

    def write(self, code: int) -> None:
        running, self._running = self._running, None
        if code:
            if self._enable and not running:
                self._enable.drive(True)
                self.clock.sleep_us(self._start_us)
            self._pwm.set_duty(max(code, self._floor))
        elif running is not False:
            if self._enable:
                self._enable.drive(False)
            self._pwm.set_duty(0)
            self.clock.sleep_us(self.off_us)
        self.code, self._running = code, bool(code)

    def in_doubt(self) -> bool:
        return self._running is not bool(self.code)

    def restart(self) -> None:
        code = self.code
        try:
            self.write(0)
            self.clock.sleep_us(self._shutdown_us)
            self.write(code)
        finally:
            self.code = code

    def close(self) -> None:
        try:
            self._pwm.close()
        finally:
            if self._enable:
                self._enable.close()
