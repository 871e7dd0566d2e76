"""The effects that repeat: pulse and blink."""

from micropython import const

from ._checks import must_be, number, share
from ._effects import LONGEST_S, Effect

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ._output import Output

_SHORTEST_S = 0.001


def _rounds(times: "int | None") -> "Iterator[None]":
    while times is None or times > 0:
        yield
        times = times and times - 1


def _checked(times: "int | None") -> "int | None":
    return None if times is None else number("times", times, 1, 1e9, int)


def pulse(output: "Output", seconds: float, times: "int | None", low: float, high: float) -> Effect:
    half_s, times = number("seconds", seconds, _SHORTEST_S, LONGEST_S) / 2, _checked(times)
    low, high = share("low", low), share("high", high)
    if low > high:
        raise ValueError(must_be("low", "at most high, which is {:g}".format(high), low))
    effect = Effect(output, output.scale.nearest(high))

    def script() -> "Iterator[int]":
        effect.settle(low)
        for _ in _rounds(times):
            yield from effect.ramp(low, high, half_s)
            yield from effect.ramp(high, low, half_s)

    effect.script = script()
    return effect


def blink(output: "Output", on_s: float, off_s: float, times: "int | None") -> Effect:
    on_s = number("on_seconds", on_s, _SHORTEST_S, LONGEST_S)
    off_s, times = number("off_seconds", off_s, _SHORTEST_S, LONGEST_S), _checked(times)
    effect = Effect(output, min(output.level_for_on()[0], output.scale.high))

    def script() -> "Iterator[int]":
        code, asked = output.last
        for _ in _rounds(times):
            while output.resting_us():
                yield output.resting_us()
            output.put(min(code, output.scale.high), asked)
            yield from effect.rest(on_s)
            output.put(0, None)
            yield from effect.rest(off_s)

    effect.script = script()
    return effect
