"""The one interface of every LED output: brightness, lightness, current, code and fades."""

from . import _checks as checks
from .backends import atomic

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, TypeVar

    from .backends.interfaces import Clock

    SomeChip = TypeVar("SomeChip", bound="Chip")

_int = int  # MicroPython finds a global far sooner than a built-in


def _to_lightness(brightness: float) -> float:
    """CIE L*, from 0 to 1."""
    return (116 * brightness ** (1 / 3) - 16) / 100 if brightness > 0.008856 else brightness * 9.033


def _to_brightness(lightness: float) -> float:
    return ((100 * lightness + 16) / 116) ** 3 if lightness > 0.08 else lightness / 9.033


class _Output:
    """Where a light's codes go. This plain one is what a light has left after `deinit()`.

    What changes at every write is kept here, because MicroPython is six times slower to set an
    attribute on an object that has properties.
    """

    name = ""
    retries = 0
    off_us = 0  # how long write(0) takes

    def __init__(self, clock: "Clock") -> None:
        self.clock = clock
        self.code = 0  # the last one that was sent whole
        self.asked: tuple[float, float | None] | None = None  # the brightness and lightness for it

    def check(self, code: int) -> None:
        """Raise if write(code) would be refused."""

    def write(self, code: int) -> None:
        """Give the chip `code` and keep it in `self.code`, or raise. 0 is off."""
        if code:
            self.restart()

    def in_doubt(self) -> bool:
        """True if a failure may have left the chip at something other than `self.code`."""
        return False

    def restart(self) -> None:
        """Shut down, start, and write the code again."""
        raise ValueError("deinit() was called: make a new driver")

    def close(self) -> None:
        """Leave the pins low, and free them."""


class Light:
    """One dimmable output."""

    _output: _Output
    _why_lowest = ""  # the end of the message that refuses a low code

    def _scale(
        self, steps: "Sequence[int]", lowest: int, full_ma: "float | None", max_ma: "Any" = None
    ) -> None:
        """`steps[code]` rises in proportion to the current; codes under `lowest` are barred."""
        highest, ceiling = len(steps) - 1, float(steps[-1])
        self._steps, self._lowest, self._full_ma = steps, lowest, full_ma
        self._highest = highest
        if max_ma is not None:
            step_ma = self._step_ma()
            max_ma = checks.number("max_current_ma", max_ma, steps[lowest] * step_ma * 0.99999, 1e9)
            ceiling = min(ceiling, max_ma / step_ma)
            self._highest = highest = self._nearest(ceiling)
            if highest > lowest and steps[highest] > ceiling * 1.000001:
                self._highest -= 1
        self._ceiling = ceiling  # what brightness 1 means, in the units of `steps`
        self._restore: tuple[int, Any] = (self._highest, (1.0, None))  # for on()

    def _step_ma(self) -> float:
        if self._full_ma is None:
            raise ValueError("currents in mA need the resistor: pass r_set or r_iset, in ohms")
        return self._full_ma / self._steps[-1]

    def _nearest(self, weight: float) -> int:
        """The allowed code nearest to `weight`, in the units of `steps`. Only 0 gives 0."""
        steps, low, high = self._steps, self._lowest, self._highest
        double = int(weight * 2)
        while low < high:
            middle = (low + high) >> 1
            if steps[middle] + steps[middle + 1] <= double:
                low = middle + 1
            else:
                high = middle
        return low if weight else 0

    @atomic
    def _set(self, code: int, asked: "tuple[float, float | None] | None") -> None:
        output = self._output
        before = (output.code, output.asked)
        output.write(code)
        output.asked = asked
        if before[0] and not code:
            self._restore = before

    def _retire(self) -> _Output:
        """Swap the output for one that refuses to light, and return the old one."""
        old, new = self._output, _Output(self._output.clock)
        new.name, new.retries = old.name, old.retries
        self._output = new
        return old

    @property
    def code(self) -> int:
        """The chip's own step; 0 is off."""
        return self._output.code

    @code.setter
    @atomic
    def code(self, code: int) -> None:
        if code.__class__ is _int and code >= self._lowest and code <= self._highest:
            output = self._output  # _set(), less the calls that a tight loop cannot afford
            output.write(code)
            output.asked = None
        elif 0 < checks.integer("code", code, 0, self._highest) < self._lowest:
            raise ValueError(
                f"code must be 0 or from {self._lowest} to {self._highest}, not {code}"
                + self._why_lowest
            )
        else:
            self._set(int(code), None)

    @property
    def max_code(self) -> int:
        """The highest step: the chip's, or the last one within `max_current_ma`."""
        return self._highest

    @property
    def brightness(self) -> float:
        """0 to 1, linear in current. It picks the nearest step, and reads back as set."""
        asked = self._output.asked
        return asked[0] if asked else min(1.0, self._steps[self.code] / self._ceiling)

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        brightness = float(checks.number("brightness", brightness, 0, 1))
        self._set(self._nearest(brightness * self._ceiling), (brightness, None))

    @property
    def lightness(self) -> float:
        """0 to 1 on the eye's scale (CIE L*), for knobs and sliders."""
        asked = self._output.asked
        return asked[1] if asked and asked[1] is not None else _to_lightness(self.brightness)

    @lightness.setter
    def lightness(self, lightness: float) -> None:
        lightness = float(checks.number("lightness", lightness, 0, 1))
        brightness = min(1.0, _to_brightness(lightness)) or lightness  # if it underflows
        self._set(self._nearest(brightness * self._ceiling), (brightness, lightness))

    @property
    def current_ma(self) -> float:
        """The current in each string. It sets the nearest step, and reads what that gives."""
        return self._steps[self.code] * self._step_ma()

    @current_ma.setter
    def current_ma(self, ma: float) -> None:
        step_ma = self._step_ma()
        # The resistor that a datasheet gives for 20 mA may really make 19.97.
        slack = 1.02 if self._ceiling == self._steps[-1] else 1.000001
        ma = checks.number("current_ma", ma, 0, self._ceiling * step_ma * slack)
        self._set(self._nearest(ma / step_ma), None)

    def off(self) -> None:
        """Turn off, by the chip's real shutdown."""
        self._set(0, None)

    @atomic
    def on(self) -> None:
        """Go back to the last level, which at first is full."""
        output = self._output
        code, asked = (output.code, output.asked) if output.code else self._restore
        self._set(code, asked and (asked[0], asked[1]))  # a new tuple, which cancels a fade

    def fade_to(self, brightness: float, seconds: float) -> None:
        """Go to `brightness` over `seconds`, evenly to the eye."""
        from ._fade import fade

        for wait_us in fade(self, brightness, seconds):
            self._output.clock.sleep_us(wait_us)


class Chip(Light):
    """A chip whose one output is the light."""

    @property
    def backend(self) -> str:
        """What times the pulses: "pio", "bitbang", "uart", "pwm" or "sim"."""
        return self._output.name

    @property
    def retries(self) -> int:
        """How many EasyScale frames have had to be sent again."""
        return self._output.retries

    @atomic
    def restart(self) -> None:
        """Shut down, start, and restore the level: for after a brown-out or a latched fault."""
        self._output.restart()

    @atomic
    def deinit(self) -> None:
        """Turn off, leave the pins low and free them. Safe to call twice."""
        output = self._retire()
        try:
            output.write(0)
        finally:
            output.close()

    def __enter__(self: "SomeChip") -> "SomeChip":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()
