"""Hardware PWM on MicroPython, which lets two users fight over a timer unless we look first."""

import machine

from .._checks import error
from . import pins
from .pins import IS_RP2
from .pwm import check_frequency, rounding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_lights: "dict[int, MachinePwm]" = {}  # on an RP2, by slice * 2 + channel


def _number_after(word: str, text: str) -> int:
    digits = text.split(word)[1]
    return int(digits[:2] if digits[1].isdigit() else digits[0])


def _rp2_output(pin: "Any") -> int:
    """slice * 2 + channel, which MicroPython tells only in print."""
    text = str(pin)
    if "slice=" in text:
        return 2 * _number_after("slice=", text) + _number_after("channel=", text)
    if not text.startswith("Pin(GPIO"):
        raise ValueError(f"{text} has no PWM")
    gpio = _number_after("GPIO", text)
    return gpio % 16 if gpio < 32 else 16 + gpio % 8


class MachinePwm:
    """See `interfaces.Pwm`."""

    def __init__(self, pin: "Any", hz: int) -> None:
        ready = hasattr(pin, "duty_u16")
        self._given = pin = pin if ready else pins.native(pin)
        self._hz = hz
        self._output = (
            _rp2_output(pin) if IS_RP2 and isinstance(pin, (machine.Pin, machine.PWM)) else None
        )
        if self._output is not None:
            self._check_slice(self._output)
        self._pwm = pin if ready else machine.PWM(pin, freq=hz, duty_u16=0)
        self._pin = None if ready else pin
        try:
            if ready:
                pin.duty_u16(0)
                pin.freq(hz)
            check_frequency(self._pwm.freq(), hz)
        except BaseException:
            self.close()
            raise
        self.rounding = rounding(hz, ready)
        if self._output is not None:
            _lights[self._output] = self

    def _check_slice(self, output: int) -> None:
        twin, neighbour = _lights.get(output), _lights.get(output ^ 1)
        if twin and twin._given is not self._given:
            raise ValueError(f"{self._given} shares its PWM output with {twin._given}: move one")
        if neighbour and neighbour._hz != self._hz:
            raise ValueError(
                f"frequency={self._hz} would change the {neighbour._hz} Hz of the light on "
                f"{neighbour._given}, which shares PWM slice {output // 2}: move one"
            )
        if twin:  # a driver that was never deinit()ed, as happens at the REPL
            twin.close()

    def set_duty(self, duty: int) -> None:
        if self._pwm:
            self._pwm.duty_u16(duty)
        elif duty:
            raise error("deinit")

    def close(self) -> None:
        if self._pwm:
            self._pwm.duty_u16(0)
            if self._pin:
                if not IS_RP2:  # there it would stop the whole slice
                    self._pwm.deinit()
                self._pin.init(machine.Pin.OUT, value=0)
            self._pwm = None
            if self._output is not None:
                _lights.pop(self._output, None)
