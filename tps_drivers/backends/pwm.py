"""What every platform's PWM shares, and PWM on anything that is shaped like a pwmio.PWMOut."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .interfaces import PwmOut, PwmPin

_SLOWEST_TIMER_HZ = 16_000_000  # assumed, where we do not know the chip


def own_frequency(pin: "PwmPin") -> int:
    """A ready PWM object's frequency, or 0 for a plain pin."""
    if hasattr(pin, "duty_u16"):
        return pin.freq()  # type: ignore[attr-defined]
    return round(getattr(pin, "frequency", 0))


def refuse_digitalio(pin: "PwmPin") -> None:
    if hasattr(pin, "switch_to_output"):
        raise TypeError("PWM needs a pin or a PWM object, not a DigitalInOut")


def _is_close(made_hz: float, hz: int) -> bool:
    return abs(made_hz - hz) <= hz / 100


def check_frequency(made_hz: float, hz: int) -> None:
    """Some ports clamp a frequency without a word."""
    if not _is_close(made_hz, hz):
        problem = "frequency={} is more than this pin can do: it made {} Hz"
        raise ValueError(problem.format(hz, made_hz))


def rounding(hz: int, rp2_hz: int, is_ready: bool) -> int:
    """The most that a timer takes off a 16-bit duty: one tick, or on an RP2 half of one.

    `rp2_hz` is an RP2's speed, or 0 on any other chip. A ready object there is taken on trust.
    """
    if rp2_hz:
        return 1 + int(hz / rp2_hz * 32768)
    return 0 if is_ready else 1 + int(hz / _SLOWEST_TIMER_HZ * 65536)


class PwmOutPwm:
    """See `interfaces.Pwm`. The object stays its owner's to deinit()."""

    _is_ready = True

    def __init__(self, pin: "PwmPin", hz: int, rp2_hz: int = 0) -> None:
        try:
            self._pwm = self._open(pin, hz)
        except (AttributeError, RuntimeError, ValueError) as error:
            raise ValueError(
                "cannot make frequency={} on {} ({}); pins that share a timer share its "
                "frequency, and a ready PWMOut needs variable_frequency=True".format(hz, pin, error)
            )
        try:
            check_frequency(self._pwm.frequency, hz)
        except ValueError:
            self._free()
            raise
        self.rounding = rounding(hz, rp2_hz, self._is_ready)

    def _open(self, pwm: "Any", hz: int) -> "PwmOut":
        if not _is_close(pwm.frequency, hz):
            pwm.frequency = hz
        return pwm

    def _free(self) -> None:
        pass

    def set_duty(self, duty: int) -> None:
        self._pwm.duty_cycle = duty

    def can_hold(self, code: int) -> bool:
        return self._is_ready

    def leave(self) -> None:
        pass

    def close(self) -> None:
        self.set_duty(0)
        self._free()


class OwnPwmOut(PwmOutPwm):
    """On a PWMOut that we make. pwmio refuses two frequencies on one timer by itself."""

    _is_ready = False

    def _open(self, pin: "PwmPin", hz: int) -> "PwmOut":
        import pwmio

        return pwmio.PWMOut(pin, frequency=hz, duty_cycle=0)

    def _free(self) -> None:
        self._pwm.deinit()  # type: ignore[attr-defined]
