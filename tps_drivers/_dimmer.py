"""Dimming by PWM: a code is a 16-bit duty."""

from ._checks import number
from .backends import clock_of
from .backends.pins import Gpio, distinct
from .backends.pwm import open_pwm, own_frequency
from .light import _Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .light import Light

# Past any 2.5 ms shutdown. A quicker off and on could look like EasyScale's entry pattern.
_OFF_US = 3000


def attach(
    light: "Light",
    pin: "Any",
    frequency: "Any",
    hz: "tuple[int, int, int]",
    full_ma: "float | None",
    max_current_ma: "Any",
    min_duty: float = 0.0,
    **enable: "Any",
) -> None:
    """Make `light` dim by PWM on `pin`. `hz` is the chip's lowest, usual and highest frequency."""
    frequency = pick_frequency(pin, frequency, hz)
    lowest = max(1, 65535 - int(65535 * (1 - min_duty)))  # rounded up
    light._scale(range(65536), lowest, full_ma, max_current_ma)
    light._output = _Dimmer(pin, frequency, lowest, **enable)


def pick_frequency(pin: "Any", frequency: "Any", hz: "tuple[int, int, int]") -> int:
    """The frequency asked for; else a ready PWM object's, if the chip takes it; else the usual."""
    low, usual, high = hz
    if frequency is None:
        frequency = own_frequency(pin)
        return frequency if low <= frequency <= high else usual
    return round(number("frequency", frequency, low, high))


class _Dimmer(_Output):
    """A PWM input, and the enable pin beside it if that is on a GPIO.

    The chip needs `start_us` after its enable pin rises, and is sure to have shut down after
    `shutdown_us` with both pins low.
    """

    def __init__(
        self,
        pin: "Any",
        frequency: int,
        lowest: int,
        enable: "Any" = None,
        start_us: int = 0,
        shutdown_us: int = 0,
    ) -> None:
        super().__init__(clock_of(pin), "pwm")
        self._start_us, self._shutdown_us = start_us, shutdown_us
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
        running, self.active = self.active, None
        if code:
            if self._enable and not running:
                self._enable.drive(True)
                self.clock.sleep_us(self._start_us)
            self._pwm.set_duty(max(code, self._floor))
        elif running is not False:
            if self._enable:
                self._enable.drive(False)
            self._pwm.set_duty(0)
            self.clock.sleep_us(_OFF_US)
        self.code, self.active = code, bool(code)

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
