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
_BEHIND_MS = const(9)  # between the steps of an effect that runs behind the program
_LATE_MS = const(50)  # a script makes up this much; any more, and it would rush
_SHUTDOWN_MS = const(3)  # about what a write of 0 takes


class Effect:
    """It runs while it is its output's `effect`. `highest` is the highest code that it needs."""

    script: "Iterator[int]"
    passing = True  # on() would not stay at its present level
    is_behind = False
    on_end: "Callable[[Effect], None] | None" = None

    def __init__(self, output: "Output", highest: int) -> None:
        output.check(highest)
        self.output, self.platform = output, output.platform
        # Time is added up in small pieces, as the clock wraps and an int may have only 30 bits.
        self._tick = self.platform.ticks_us()
        self.ms = self._us = 0

    def begin(self) -> "int | None":
        """In the chip's turn: take the light over, and make the first step."""
        output = self.output
        output.report()
        output.interrupt(True)
        output.effect, output.high = self, 0
        return self._advance()

    @atomic
    def step(self) -> "int | None":
        """Move on. Returns the µs to wait, or None once it is over. Too soon does no harm."""
        turns = self.output.turns
        if turns.running:
            return _SOON_US
        turns.running = True
        try:
            if turns.waiting:
                return 0
            return self._advance() if self.output.effect is self else None
        finally:
            turns.running = False
            if turns.waiting:
                turns.catch_up()

    def _advance(self) -> "int | None":
        tick = self.platform.ticks_us()
        us = self._us + self.platform.ticks_diff(tick, self._tick)
        self._tick, self.ms, self._us = tick, self.ms + us // 1000, us % 1000
        try:
            return next(self.script)
        except BaseException as error:
            self.end()
            if isinstance(error, StopIteration):
                return None
            raise

    def end(self) -> None:
        if self.output.effect is self:
            self.output.effect = None
            if self.on_end:
                self.on_end(self)

    def rest(self, seconds: float) -> "Iterator[int]":
        """Wait until this part of the script has lasted `seconds`, and start the next from then."""
        ms = int(seconds * 1000)
        us = int((seconds * 1000 - ms) * 1000)
        while self.ms < ms or self.ms == ms and self._us < us:
            yield min(ms - self.ms, 1000) * 1000 + us - self._us
        late_ms = self.ms - ms
        self.ms, self._us = late_ms if late_ms < _LATE_MS else 0, self._us - us

    def ramp(self, start: float, goal: float, seconds: float) -> "Iterator[int]":
        """From one brightness to another, evenly to the eye, and never turning back."""
        output, rises = self.output, goal > start
        scale, ms = output.scale, int(seconds * 1000) - (0 if goal else _SHUTDOWN_MS)
        gap_ms = output.pause_us // 1000
        pause_ms = gap_ms or (_BEHIND_MS if self.is_behind else min(max(ms // 500, 1), 10))
        due_ms = gap_ms if start else 0
        # Nothing lies between off and the lowest step, so the curve ends just under that.
        lowest = output.safe if rises and output.safe > scale.low else scale.low
        dim, bright = (start, goal) if rises else (goal, start)
        dim = max(dim, (scale.steps[lowest] - 0.9) / scale.top)
        first, last = to_lightness(dim if dim < bright else bright), to_lightness(bright)
        if not rises:
            first, last = last, first
        while self.ms < ms:
            if due_ms <= self.ms <= ms - gap_ms and (output.sent or not output.resting_us()):
                brightness = to_brightness(first + (last - first) * self.ms / ms)
                code = scale.nearest(brightness)
                if code > output.sent if rises else code < output.sent:
                    output.put(code, brightness)
                    due_ms = self.ms + gap_ms
            yield (pause_ms if pause_ms < ms - self.ms else ms - self.ms) * 1000
        self.settle(goal)
        yield from self.rest(seconds)

    def settle(self, brightness: float) -> None:
        output = self.output
        code = output.scale.nearest(brightness)
        if code != output.sent or output.active is not bool(code):
            output.put(code, brightness)
        output.asked = brightness


def fade(output: "Output", brightness: float, seconds: float) -> Effect:
    goal, seconds = share("brightness", brightness), number("seconds", seconds, 0, LONGEST_S)
    code = output.scale.nearest(goal)
    effect = Effect(output, code)

    def script() -> "Iterator[int]":
        if goal:
            output.last, effect.passing = (code, goal), False
        yield from effect.ramp(output.brightness(), goal, seconds)

    effect.script = script()
    return effect
