"""The one interface of every LED output: brightness, lightness, current, code and fades."""

from micropython import const

from ._checks import error, number
from .backends import atomic

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any, TypeVar

    from .backends.interfaces import Clock

    SomeChip = TypeVar("SomeChip", bound="Chip")
    Asked = tuple[float, float | None] | None  # the brightness and lightness as they were set

_int = int  # MicroPython finds a global far sooner than a built-in


class _Output:
    """Where a light's codes go.

    What changes at every write is kept here, because MicroPython is six times slower to set an
    attribute on an object that has properties.
    """

    def __init__(self, clock: "Clock", backend: str = "", retries: int = 0) -> None:
        self.code = 0  # the last one that was sent whole
        self.asked: Asked = None
        self.send = self.write  # for codes above 0; a backend may have a quicker way
        self.active: bool | None = None  # True: surely lit. False: surely off. None: in doubt.
        self.clock, self.backend, self.retries = clock, backend, retries

    if TYPE_CHECKING:  # what a subclass adds

        def write(self, code: int) -> None:
            """Give the chip `code` and keep it in `self.code`, or raise. 0 is off."""

        def restart(self) -> None:
            """Shut down, start, and write the code again."""

        def close(self) -> None:
            """Leave the pins low, and free them."""


class Light:
    """One dimmable output."""

    _output: _Output

    def _scale(
        self, steps: "Sequence[int]", low: int, full_ma: "float | None", max_current_ma: "Any"
    ) -> None:
        """`steps[code]` rises in proportion to the current; codes under `low` are barred."""
        self._low, self._high, self._steps = low, len(steps) - 1, steps
        self._full_ma = full_ma
        self._top: float = steps[-1]  # what brightness 1 means, in the units of `steps`
        if max_current_ma is not None:
            from ._cap import cap

            cap(self, max_current_ma)
        self._last: tuple[int, Asked] = (self._high, (1.0, None))  # for on()

    def _unit_ma(self) -> float:
        if self._full_ma is None:
            raise error("current_ma")
        return self._full_ma / self._steps[-1]

    def _nearest(self, value: float) -> int:
        """The allowed code nearest to `value`, in the units of `steps`. Only 0 gives 0."""
        steps, low, high = self._steps, self._low, self._high
        twice = int(value * 2)
        while low < high:
            middle = (low + high) >> 1
            if steps[middle] + steps[middle + 1] <= twice:
                low = middle + 1
            else:
                high = middle
        return low if value else 0

    @atomic
    def _set(self, code: int, asked: "Asked") -> None:
        output = self._output
        last = (output.code, output.asked)
        output.write(code)
        output.asked = asked
        if last[0] and not code:
            self._last = last

    @property
    def code(self) -> int:
        """The chip's own step; 0 is off."""
        return self._output.code

    @code.setter
    @atomic
    def code(self, code: int) -> None:
        if code.__class__ is _int and code >= self._low and code <= self._high:
            output = self._output  # _set(), less the calls that a tight loop cannot afford
            output.send(code)
            output.code, output.asked = code, None
        else:
            code = number("code", code, 0, self._high, int)
            if 0 < code < self._low:
                raise error("code", code, self._low, self._high)
            self._set(code, None)

    @property
    def max_code(self) -> int:
        """The highest step: the chip's, or the last one within `max_current_ma`."""
        return self._high

    @property
    def brightness(self) -> float:
        """0 to 1, linear in current. It picks the nearest step, and reads back as set."""
        asked = self._output.asked
        return asked[0] if asked else min(1.0, self._steps[self.code] / self._top)

    @brightness.setter
    def brightness(self, value: float) -> None:
        value = number("brightness", value, 0, 1)
        self._set(self._nearest(value * self._top), (value, None))

    @property
    def lightness(self) -> float:
        """0 to 1 on the eye's scale (CIE L*), for knobs and sliders."""
        from ._eye import to_lightness

        asked = self._output.asked
        return asked and asked[1] or to_lightness(self.brightness)

    @lightness.setter
    def lightness(self, value: float) -> None:
        from ._eye import to_brightness

        value = number("lightness", value, 0, 1)
        brightness = to_brightness(value)
        self._set(self._nearest(brightness * self._top), (brightness, value))

    @property
    def current_ma(self) -> float:
        """The current in each string. It sets the nearest step, and reads what that gives."""
        return self._steps[self.code] * self._unit_ma()

    @current_ma.setter
    def current_ma(self, value: float) -> None:
        # The resistor that a datasheet gives for 20 mA may really make 19.97.
        high = self._top * self._unit_ma() * (1.02 if self._top == self._steps[-1] else 1.000001)
        self._set(self._nearest(number("current_ma", value, 0, high) / self._unit_ma()), None)

    def off(self) -> None:
        """Turn off, by the chip's real shutdown."""
        self._set(0, None)

    @atomic
    def on(self) -> None:
        """Go back to the last level, which at first is full."""
        output = self._output
        code, asked = (output.code, output.asked) if output.code else self._last
        self._set(code, asked and (asked[0], asked[1]))  # a new tuple, which cancels a fade

    def fade_to(self, brightness: float, seconds: float) -> None:
        """Go to `brightness` over `seconds`, evenly to the eye."""
        clock = self._output.clock
        start = clock.ticks_us()  # a board takes a while over the import, the first time
        from ._fade import fade

        for wait_us in fade(self, brightness, seconds, start):
            clock.sleep_us(wait_us)


class Chip(Light):
    """A chip whose one output is the light."""

    @property
    def backend(self) -> str:
        """What times the pulses: "pio", "bitbang", "uart", "pwm" or "sim"."""
        return self._output.backend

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
        output = self._output
        try:
            output.write(0)
        finally:
            output.close()
            from ._closed import Closed

            self._output = Closed(output.clock, output.backend, output.retries)

    def __enter__(self: "SomeChip") -> "SomeChip":
        return self

    def __exit__(self, *args: object) -> None:
        self.deinit()
