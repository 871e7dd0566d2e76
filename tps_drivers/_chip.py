"""What every chip with one output has, and the constructor of those that take EasyScale or PWM."""

from micropython import const

from ._checks import choice, unused
from ._claims import Claim, distinct
from ._scale import Scale
from .light import Light

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, TypeVar

    from ._dimmer import Dimmer
    from ._resume import Value
    from .backends.interfaces import Pin, PwmPin, WirePin
    from .easyscale import Link, Signal

    SomeChip = TypeVar("SomeChip", bound="Chip")


class Chip(Light):
    """A chip whose one output is the light."""

    code, brightness = Light.code, Light.brightness  # one class fewer for MicroPython to search

    _output: "Link | Dimmer"

    # A chip's facts.
    _NAME: str
    _PWM_HZ: "tuple[int, int, int]"  # lowest, usual, highest
    _PWM_MIN_DUTY = 0.0
    _PWM_RESET_US = 0  # with no enable pin, how much longer than EN's time a shutdown takes
    _SIGNAL: "type[Signal]"
    _STEPS: "Sequence[int]"  # by EasyScale's code, in proportion to the current
    _ERRATUM = ""  # why the codes under the signal's `safe` have to be asked for

    def _open_by_mode(
        self,
        mode: str,
        pin: "WirePin | PwmPin",
        enable: "Pin | None",
        full_ma: "float | None",
        max_current_ma: "float | None",
        frequency: "float | None",
        wire: "dict[str, Any]",
        resume: "Value | None",
        allow_low_codes: bool = False,
    ) -> None:
        """For a chip that takes either mode on `pin`, while `enable` is high."""
        wire["ack"] = choice("ack", wire["ack"])
        allow_low_codes = choice("allow_low_codes", allow_low_codes)
        if choice("mode", mode, ("easyscale", "pwm")) == "pwm":
            from ._dimmer import Dimmer, duties, pick_frequency

            unused(mode, allow_low_codes=allow_low_codes, **wire)
            hz = pick_frequency(pin, frequency, self._PWM_HZ)
            scale = duties(self._PWM_MIN_DUTY, full_ma, max_current_ma)
            reset_us = self._PWM_RESET_US if enable is None else 0
            dimmer = Dimmer(pin, enable, hz, scale, self._SIGNAL.shutdown_us, reset_us)
            self._open(dimmer, resume, pin, enable)
        else:
            from .easyscale import Link

            unused(mode, frequency=frequency)
            signal = self._SIGNAL(**wire)
            low = 1 if allow_low_codes else signal.safe
            scale = Scale(self._STEPS, full_ma, max_current_ma, low, self._ERRATUM)
            self._open(Link(pin, enable, signal, scale), resume, pin, enable)

    def _open(self, output: "Link | Dimmer", resume: "Value | None", *pins: object) -> None:
        """Take the pins over. The first of them carries the level."""
        distinct(*pins)
        self._output, output.name = output, self._NAME
        code, asked = 0, None
        if resume is not None:
            from ._resume import read

            ((code, asked),) = read(resume, self._NAME, output.mode, (output,))
        output.parts.append(Claim(pins[0], output, output.close))
        try:
            output.open(code)
            if code:
                output.go(max(code, output.scale.low), asked)
        except BaseException:
            output.free()
            raise

    @property
    def backend(self) -> str:
        """What times the pulses: "pio", "rmt", "bitbang", "uart", "pwm" or "sim"."""
        return self._output.backend

    @property
    def retries(self) -> int:
        """How many EasyScale frames have had to be sent again."""
        return self._output.retries

    def restart(self) -> None:
        """Shut down, start, and restore the level: for after a brown-out or a latched fault."""
        output = self._output
        output.check(1)
        output.run(output.restart)

    def deinit(self) -> None:
        """Turn off, leave the pins low and free them. Safe to call twice."""
        self._output.run(self._output.close)

    def leave_on(self) -> "Value":
        """End the driver, but leave the light as it is. The value is for a later `resume=`."""
        from ._resume import leave_on

        output = self._output
        return leave_on((output,), lambda: {"chip": self._NAME, "mode": output.mode}, output.close)

    def __enter__(self: "SomeChip") -> "SomeChip":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()
