"""Hardware PWM, from a pin or from a ready machine.PWM or pwmio.PWMOut."""

from . import MICROPYTHON, pins
from .pins import CIRCUITPYTHON, IS_RP2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .interfaces import Pwm

# Assumed for a pin on any chip but an RP2. A ready object there is taken on trust.
_SLOWEST_TIMER_HZ = 16_000_000


def own_frequency(pin: "Any") -> int:
    """A ready PWM object's frequency, or 0 for a plain pin."""
    return pin.freq() if hasattr(pin, "duty_u16") else round(getattr(pin, "frequency", 0))


def open_pwm(pin: "Any", hz: int) -> "Pwm":
    if pins.is_simulated(pin):
        return pin._tps_pwm(hz)
    if pins.is_ready(pin):
        raise TypeError("PWM needs a pin or a PWM object, not a DigitalInOut")
    if MICROPYTHON and not hasattr(pin, "duty_cycle"):
        from .pwm_micropython import MachinePwm

        return MachinePwm(pin, hz)
    if MICROPYTHON or CIRCUITPYTHON:
        return PwmOut(pin, hz)
    from .pwm_linux import open_linux_pwm

    return open_linux_pwm(pin, hz)


def is_close(made_hz: float, hz: int) -> bool:
    return abs(made_hz - hz) <= hz / 100


def check_frequency(made_hz: float, hz: int) -> None:
    """Some ports clamp a frequency without a word."""
    if not is_close(made_hz, hz):
        raise ValueError(f"frequency={hz} is more than this pin can do: it made {made_hz} Hz")


def rounding(hz: int, is_ready: bool) -> int:
    """The most that a timer takes off a 16-bit duty: one tick, or on an RP2 half of one."""
    if not IS_RP2:
        return 0 if is_ready else 1 + int(hz / _SLOWEST_TIMER_HZ * 65536)
    if MICROPYTHON:
        import machine

        return 1 + int(hz / machine.freq() * 32768)
    import microcontroller

    return 1 + int(hz / microcontroller.cpu.frequency * 32768)


class PwmOut:
    """See `interfaces.Pwm`. For pwmio, which refuses two frequencies on one timer by itself."""

    def __init__(self, pin: "Any", hz: int) -> None:
        self._pin = None if hasattr(pin, "duty_cycle") else pins.native(pin)
        try:
            if self._pin is None:
                if not is_close(pin.frequency, hz):
                    pin.frequency = hz
                self._pwm = pin
            else:
                import pwmio

                self._pwm = pwmio.PWMOut(pin, frequency=hz, duty_cycle=0)
        except (AttributeError, RuntimeError, ValueError) as error:
            raise ValueError(
                f"cannot make frequency={hz} on {pin} ({error}); pins that share a timer share "
                "its frequency, and a ready PWMOut needs variable_frequency=True"
            )
        try:
            check_frequency(self._pwm.frequency, hz)
        except ValueError:
            self._free()
            raise
        self.rounding = rounding(hz, self._pin is None)

    def set_duty(self, duty: int) -> None:
        self._pwm.duty_cycle = duty

    def close(self) -> None:
        self.set_duty(0)
        self._free()

    def _free(self) -> None:
        if self._pin is not None:
            self._pwm.deinit()
            pins.park(self._pin, False)
