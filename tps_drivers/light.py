"""The one interface of every LED output: brightness, lightness, current, code and effects."""

from . import _background
from ._checks import choice, number, share
from ._effects import Effect, fade
from ._eye import to_brightness, to_lightness
from ._output import Output
from .backends import atomic

# MicroPython finds a global far sooner than a built-in.
_type, _int, _float = type, int, float


class Light:
    """One dimmable output."""

    _output: Output  # it holds the state: an object with properties is slow to change
    _lightness = (0.0, 0.0)  # a brightness, and the lightness that was set to give it

    @property
    def code(self) -> int:
        """The chip's own step; 0 is off."""
        return self._output.sent

    @code.setter
    @atomic
    def code(self, code: int) -> None:
        output = self._output
        if _type(code) is not _int or not output.adjust(code, None):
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
        if _type(value) is _float and value > 0 and value <= 1:
            scale = output.scale  # scale.nearest(), less the limits, which adjust() sees to
            halves = _int(value * scale.halves)
            if output.adjust(scale.table[halves] if scale.table else halves + 1 >> 1, value):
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

    @property
    def max_current_ma(self) -> "float | None":
        """The cap, which is what brightness 1 means. A light above a new one comes down to it."""
        return self._output.scale.max_current_ma

    @max_current_ma.setter
    def max_current_ma(self, value: "float | None") -> None:
        output = self._output
        output.scale.top_for(value)
        output.turns.run(output.cap, value)

    def off(self) -> None:
        """Turn off, by the chip's real shutdown."""
        self.code = 0

    def on(self) -> None:
        """Go back to the last level, which at first is full."""
        output = self._output
        output.check(min(output.level_for_on()[0], output.scale.high))
        output.turns.run(Output.on, output)

    def fade_to(self, brightness: float, seconds: float, *, wait: bool = True) -> None:
        """Go to `brightness` over `seconds`, evenly to the eye."""
        self._play(fade(self._output, brightness, seconds), wait)

    def pulse(
        self,
        seconds: float = 2,
        *,
        times: "int | None" = None,
        low: float = 0,
        high: float = 1,
        wait: bool = False,
    ) -> None:
        """Fade from `low` to `high` and back, once every `seconds`: `times` times, or for ever."""
        from ._patterns import pulse

        self._play(pulse(self._output, seconds, times, low, high), wait)

    def blink(
        self,
        on_seconds: float = 0.5,
        off_seconds: float = 0.5,
        *,
        times: "int | None" = None,
        wait: bool = False,
    ) -> None:
        """Go between the level that `on()` gives and off: `times` times, or for ever."""
        from ._patterns import blink

        self._play(blink(self._output, on_seconds, off_seconds, times), wait)

    @property
    def busy(self) -> bool:
        """True while an effect runs. Any new level or effect ends it."""
        return self._output.effect is not None

    def update(self) -> None:
        """Move a running effect on. CircuitPython has no timers, so a loop calls this there."""
        output, effect = self._output, self._output.effect
        if effect:
            _background.advance(effect)
        if output.failure:
            output.turns.run(output.report)

    def __repr__(self) -> str:
        output = self._output
        return "<{} at code {} of {}, brightness {:.3g}, on {}{}>".format(
            output.name,
            self.code,
            self.max_code,
            self.brightness,
            output.backend,
            ", ended" * output.closed,
        )

    def _play(self, effect: Effect, wait: bool) -> None:
        try:
            self._begin(effect, choice("wait", wait))
            while not effect.is_behind and (wait_us := effect.step()) is not None:
                effect.platform.sleep_us(min(wait_us, 10_000))  # some ports are deaf meanwhile
        except BaseException:
            self._output.turns.run(effect.end)
            raise

    @atomic
    def _begin(self, effect: Effect, wait: bool) -> None:
        """A callback cannot wait for the call that it interrupted, so its effect goes behind."""
        turns = self._output.turns
        effect.is_behind = turns.running or not wait
        turns.run(_background.start if effect.is_behind else Effect.begin, effect)
