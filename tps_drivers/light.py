"""The one interface of every LED output: brightness, lightness, current, code and effects."""

from micropython import const

from ._checks import number, share
from ._effects import fade
from ._eye import to_brightness, to_lightness
from ._output import Output
from .backends import atomic

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from ._effects import Effect

# MicroPython finds a global far sooner than a built-in.
_isinstance, _int, _float = isinstance, int, float


class Light:
    """One dimmable output."""

    _output: Output  # it holds the state: an object with properties is slow to change
    _lightness = (0.0, 0.0)  # a brightness, and the lightness that was set to give it

    @property
    def code(self) -> int:
        """The chip's own step; 0 is off."""
        return int(self._output.sent)

    @code.setter
    @atomic
    def code(self, code: int) -> None:
        output = self._output
        if code is not True and output.adjust(code):
            output.asked = None
        else:
            output.set(output.scale.checked(code), None)

    @property
    def max_code(self) -> int:
        """The highest step: the chip's, or the last one within `max_current_ma`."""
        return self._output.scale.high

    @property
    def brightness(self) -> float:
        """0 to 1, linear in current. It picks the nearest step, and reads back as set."""
        return self._output.brightness()

    @brightness.setter
    @atomic
    def brightness(self, value: float) -> None:
        output = self._output
        if _isinstance(value, _float) and value > 0 and value <= 1:
            scale = output.scale  # scale.nearest(), less the limits, which adjust() sees to
            halves = _int(value * scale.halves)
            if output.adjust(scale.table[halves] if scale.table else halves + 1 >> 1):
                output.asked = value
                return
        value = share("brightness", value)
        output.set(output.scale.nearest(value), value)

    @property
    def lightness(self) -> float:
        """0 to 1 on the eye's scale (CIE L*), for knobs and sliders."""
        brightness, (given, lightness) = self.brightness, self._lightness
        return lightness if brightness == given else to_lightness(brightness)

    @lightness.setter
    def lightness(self, value: float) -> None:
        value = share("lightness", value)
        self.brightness = brightness = to_brightness(value)
        self._lightness = (brightness, value)

    @property
    def current_ma(self) -> float:
        """The current in each string. It sets the nearest step, and reads what that gives."""
        scale = self._output.scale
        return scale.steps[self.code] * scale.unit_ma()

    @current_ma.setter
    def current_ma(self, value: float) -> None:
        scale = self._output.scale
        top_ma = scale.top * scale.unit_ma()
        # The resistor that a datasheet gives for 20 mA may really make 19.97.
        high = top_ma * (1.02 if scale.top == scale.steps[-1] else 1.000001)
        brightness = min(number("current_ma", value, 0, high) / top_ma, 1.0)
        self.code = scale.nearest(brightness)

    def off(self) -> None:
        """Turn off, by the chip's real shutdown."""
        self.code = 0

    def on(self) -> None:
        """Go back to the last level, which at first is full."""
        output = self._output
        output.check(1)
        output.turns.run(Output.on, output)

    def fade_to(self, brightness: float, seconds: float) -> None:
        """Go to `brightness` over `seconds`, evenly to the eye."""
        self._play(fade(self._output, brightness, seconds, False))

    def _play(self, effect: "Effect") -> None:
        output = self._output
        output.turns.run(effect.begin)
        try:
            while (wait_us := effect.step()) is not None:
                output.platform.sleep_us(wait_us)
        finally:
            output.turns.run(effect.end)
