"""The engine of every effect, and the fade.

An effect's script is a generator that writes a step and yields the µs to wait. Whoever runs it
(a blocking call, asyncio, a timer or `update()`) only has to call `step()` in time.
"""

from micropython import const

from ._checks import number, share
from ._eye import to_brightness, to_lightness
from .backends import atomic

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ._output import Output

LONGEST_S = const(1_000_000)  # in ms, this fits a small int
_SOON_US = const(1000)
_BEHIND_US = const(10_000)  # between the steps of an effect that runs behind the program
_SHUTDOWN_MS = const(3)  # about what a write of 0 takes


class Effect:
    """It runs while it is its output's `effect`. `highest` is the most that it will ask for."""

    script: "Iterator[int]"
    passing = True

    def __init__(self, output: "Output", highest: float, is_behind: bool) -> None:
        output.check(output.scale.nearest(highest))
        self.output, self.is_behind = output, is_behind
        self.on_end: Callable[[Effect], None] | None = None
        # Time is added up in small pieces, as the clock wraps and an int may have only 30 bits.
        self._tick = output.platform.ticks_us()
        self.ms = self._us = self._wait_us = 0

    def begin(self) -> None:
        """In the chip's turn: take the light over, and make the first step."""
        output = self.output
        output.report()
        output.interrupt(True)
        output.effect, output.high = self, 0
        self._advance()

    @atomic
    def step(self) -> "int | None":
        """Move on if it is time to. Returns the µs to wait, or None once it is over."""
        turns = self.output.turns
        if turns.running or turns.waiting:
            return _SOON_US
        turns.running = True
        try:
            if self.output.effect is self:
                self._advance()
        finally:
            turns.running = False
            if turns.waiting:
                turns.catch_up()
        return self._wait_us if self.output.effect is self else None

    def _advance(self) -> None:
        platform = self.output.platform
        tick = platform.ticks_us()
        us = platform.ticks_diff(tick, self._tick)
        self._tick = tick
        self._wait_us -= us
        us += self._us
        self.ms += us // 1000
        self._us = us % 1000
        if self._wait_us < _SOON_US // 2:
            try:
                self._wait_us = next(self.script)
            except StopIteration:
                self.end()
            except BaseException:
                self.end()
                raise

    def end(self) -> None:
        if self.output.effect is self:
            if self.on_end:
                self.on_end(self)
            self.output.effect = None

    def rest(self, seconds: float) -> "Iterator[int]":
        """Wait until this part of the script has lasted `seconds`, and start the next from then."""
        ms = int(seconds * 1000)
        us = int((seconds * 1000 - ms) * 1000)
        while self.ms < ms or self.ms == ms and self._us < us:
            yield min(ms - self.ms, 1000) * 1000 + us - self._us
        self.ms, self._us = min(self.ms - ms, ms), self._us - us  # if far behind, do not hurry

    def ramp(self, start: float, goal: float, seconds: float) -> "Iterator[int]":
        """From one brightness to another, evenly to the eye, and never turning back."""
        output, rises = self.output, goal > start
        scale, ms = output.scale, int(seconds * 1000) - (0 if goal else _SHUTDOWN_MS)
        pause_us = _BEHIND_US if self.is_behind else min(max(ms * 2, _SOON_US), _BEHIND_US)
        pause_us = max(pause_us, output.pause_us)
        # Nothing lies between off and the lowest step, so the curve ends just under that.
        least = (scale.steps[max(scale.low, output.safe * rises)] - 0.9) / scale.top
        least = min(least, max(start, goal))
        first = to_lightness(max(start, least))
        slope = (to_lightness(max(goal, least)) - first) / max(ms, 1)
        while self.ms < ms:
            brightness = to_brightness(first + slope * self.ms)
            code = scale.nearest(brightness)
            if code > output.sent if rises else code < output.sent:
                output.put(code, brightness)
            yield pause_us if (ms - self.ms) > pause_us // 1000 else (ms - self.ms) * 1000
        self.settle(goal)
        yield from self.rest(seconds)

    def settle(self, brightness: float) -> None:
        output = self.output
        code = output.scale.nearest(brightness)
        if code != output.sent or output.active is not bool(code):
            output.put(code, brightness)
        output.asked = brightness


def fade(output: "Output", brightness: float, seconds: float, is_behind: bool) -> Effect:
    goal, seconds = share("brightness", brightness), number("seconds", seconds, 0, LONGEST_S)
    effect = Effect(output, goal, is_behind)

    def script() -> "Iterator[int]":
        if goal:
            output.last, effect.passing = (output.scale.nearest(goal), goal), False
        yield from effect.ramp(output.brightness(), goal, seconds)

    effect.script = script()
    return effect
