"""Dimming by PWM: a code is a 16-bit duty."""

from ._checks import number
from ._output import Output
from ._scale import Scale
from .backends import platform_of
from .backends.pwm import own_frequency

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .backends.interfaces import Pin, PwmPin

# Past a shutdown's time. A quicker off and on could look like EasyScale's entry pattern.
_OFF_MARGIN_US = 500


def pick_frequency(pin: "PwmPin", frequency: "float | None", hz: "tuple[int, int, int]") -> int:
    """The frequency asked for; else a ready PWM object's, if the chip takes it; else the usual.

    `hz` is the chip's lowest, usual and highest.
    """
    low, usual, high = hz
    if frequency is None:
        frequency = own_frequency(pin)
        return frequency if low <= frequency <= high else usual
    return round(number("frequency", frequency, low, high))


def duties(min_duty: float, full_ma: "float | None", max_current_ma: "float | None") -> Scale:
    low = max(1, 65535 - int(65535 * (1 - min_duty)))  # rounded up
    why = "the chip cannot follow a shorter pulse"
    return Scale(range(65536), full_ma, max_current_ma, low, why)


class Dimmer(Output):
    """A PWM input, and the `enable` pin beside it if that is on a GPIO.

    The chip is dark `off_us` after both pins fall, and sure to have shut down after `reset_us`
    more. It needs `start_us` after its enable pin rises.
    """

    backend = mode = "pwm"

    def __init__(
        self,
        pin: "PwmPin",
        enable: "Pin | None",
        hz: int,
        scale: Scale,
        off_us: int,
        reset_us: int = 0,
        start_us: int = 0,
    ) -> None:
        super().__init__(platform_of(pin), scale)
        self._pin, self._enable_pin, self._hz = pin, enable, hz
        self._off_us, self._reset_us, self._start_us = off_us, reset_us, start_us

    def open(self, code: int) -> None:
        """Claim the pins. The chip ends up off, unless it was left at `code` and is still on."""
        enable, resume = self._enable_pin, bool(code)
        self._enable = None
        if enable is not None:
            self._enable = platform_of(enable).open_gpio(enable)
            self.parts.append(self._enable)
            resume = resume and self._enable.adopt()
        pwm = self.platform.open_pwm(self._pin, self._hz, resume)
        self.parts.append(pwm)
        self.send, self.frames = pwm.set_duty, self.scale.steps
        # The timer rounds a duty to its own ticks, which must not take it under the chip's floor.
        self.low = min(self.scale.low + pwm.rounding, 65535)
        if resume:
            self.sent, self.active = code, True
        else:
            self.write(0)

    def write(self, code: int) -> None:
        if not code:
            return self._stop()
        if not self.active:
            self._start()
        self.send(max(code, self.low))

    def _start(self) -> None:
        self.active = None
        if self._enable:
            self._enable.drive(True)
            self.platform.sleep_us(self._start_us)
        self.active = True

    def _stop(self) -> None:
        if self.active is not False:
            self.active = None
            if self._enable:
                self._enable.drive(False)
            self.send(0)
            self.platform.sleep_us(self._off_us + _OFF_MARGIN_US)
            self.active = False

    def reset(self) -> None:
        self._stop()
        self.platform.sleep_us(self._reset_us)
