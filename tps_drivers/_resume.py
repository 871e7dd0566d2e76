"""Leaving a chip on, and the value with which a later driver takes it over.

People keep that value in files, so every version of it must go on being read. Version 1:

    {"version": 1, "chip": "TPS61165", "mode": "easyscale", "lights": [[21, 0.45, 31, 1.0]]}

A light is its code and its brightness as it was set, or null; then the same pair for `on()`. A
charge pump has three lights, its `dm5_mode` as the mode, and "settings".
"""

from micropython import const

from ._checks import must_be, number
from ._output import Output
from .backends import atomic
from .errors import DeviceError

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ._output import Level

    Value = dict[str, Any]

_VERSION = const(1)


@atomic
def leave_on(
    outputs: "Sequence[Output]", describe: "Callable[[], Value]", close: "Callable[[], None]"
) -> "Value":
    """`outputs` are one chip's, and the first has its parts. `describe` gives the other keys."""
    first, turns = outputs[0], outputs[0].turns
    value: Value = {"version": _VERSION}
    is_late = turns.running

    def fill(levels: "list[Level]") -> None:
        Output.check(first, 1)
        code = max(code for code, _ in levels)
        if code and not all(part.can_hold(code) for part in first.parts):
            raise DeviceError(
                "this platform cannot keep the {} backend's level once the driver has ended: "
                "keep the program running".format(first.backend)
            )
        value.update(describe())
        value["lights"] = [list(level + output.last) for level, output in zip(levels, outputs)]

    def leave() -> None:
        for output in outputs:
            output.report()
        fill([(output.sent, output.asked) for output in outputs])
        if not any(output.sent and output.active for output in outputs):
            return close()
        first.closed = True  # from here on, a callback's write is refused
        if turns.waiting and not is_late:  # one came just before, and goes first
            first.closed = False
            return turns.run(leave)
        for output in outputs:
            output.end()
        while first.parts:
            first.parts.pop().leave()

    if is_late:  # a callback needs the value now, so the lights are brought to what it says
        levels = [_coming(output) for output in outputs]
        fill(levels)
        for output, level in zip(outputs, levels):
            output.set(*level)
    turns.run(leave)
    return value


def _coming(output: Output) -> "Level":
    """The level once the calls that wait have had their turns."""
    level: Level = (output.sent, output.asked)
    for action, args in output.turns.waiting:
        if action is Output.go and args[0] is output:
            level = args[1:]
        elif action is Output.on and args[0] is output and not level[0]:
            level = output.level_for_on()
    return min(level[0], output.scale.high), level[1]


def read(value: "Value", chip: str, mode: str, outputs: "Sequence[Output]") -> "list[Level]":
    """Each output's level, from a value that suits this driver. It also restores their `last`."""
    if not isinstance(value, dict) or "version" not in value:
        raise ValueError(must_be("resume", "what leave_on() returned", value))
    for key, wanted in (("version", _VERSION), ("chip", chip), ("mode", mode)):
        if value.get(key) != wanted:
            problem = "resume= has the {} {}, and this driver's is {}"
            raise ValueError(problem.format(key, repr(value.get(key)), repr(wanted)))
    try:
        if len(value["lights"]) != len(outputs):
            raise ValueError("it has the wrong number of lights")
        levels = []
        for output, (code, asked, last_code, last_asked) in zip(outputs, value["lights"]):
            levels.append(_level(output, code, asked, 0))
            last_code, last_asked = _level(output, last_code, last_asked, 1)
            output.last = (max(last_code, output.scale.low), last_asked)
        return levels
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError("resume= is damaged: {}".format(error))


def _level(output: Output, code: int, asked: "float | None", lowest: int) -> "Level":
    code = number("a code", code, lowest, len(output.scale.steps) - 1, int)
    return code, None if asked is None else number("a brightness", asked, 0, 1)
