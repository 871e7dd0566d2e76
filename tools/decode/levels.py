"""Judges an analogue trace's voltages by the limits of the chip's pin, and puts them in words."""

import math
from collections.abc import Iterator

from ..capture.analogue import HIGH_V, LOW_V, Analogue
from ..capture.traces import Trace
from .timeline import Cause

_MOST_V = 20  # the highest absolute maximum among the chips' pins: the TPS61165's CTRL
_PROBE = "a wrong probe factor (1X or 10X) does this too"
_RAISE = f"drive or pull the line above {HIGH_V} V, with a stronger pull-up if it rises slowly; "
_LOWER = f"pull the line under {LOW_V} V: check the ground, and the pull-up and series resistors; "


def volts(value: float) -> str:
    if math.isinf(value):
        return "over range"
    places = 3 if 0.0005 < abs(value) < 0.1 else 2
    return f"{round(value, places) + 0:.{places}f} V"


def summary(analogue: Analogue) -> str:
    levels, falling_v, rising_v = analogue.levels, analogue.falling_v, analogue.rising_v
    if (falling_v, rising_v) == (LOW_V, HIGH_V):
        thresholds = f"thresholds {LOW_V} V falling and {HIGH_V} V rising, the chip's own"
    else:
        middle, band = volts((falling_v + rising_v) / 2), volts((rising_v - falling_v) / 2)
        thresholds = f"threshold {middle} ± {band}"
    text = f"Low {volts(levels.low_v)}, high {volts(levels.high_v)}; {thresholds}"
    return text.replace(" V", "") if analogue.raw else text


def notes(analogue: Analogue) -> Iterator[str]:
    if analogue.guessed_mv:
        yield "The values have no unit, and are too large for volts: taking millivolts."
    if analogue.raw:
        yield "The values look like a converter's counts and not volts, so they are not judged."
    elif not analogue.judged:
        yield "With --invert these are not the volts at the chip's pin, so they are not judged."


def findings(trace: Trace, carries_signal: bool) -> Iterator[Cause]:
    """Any voltage may be on a channel that carries no frames or PWM, so that is not judged."""
    analogue = trace.analogue
    if not analogue or not analogue.judged or not len(trace):
        return
    if carries_signal:
        for fault, cure in faults(analogue):
            yield Cause(trace.time(0), "level", fault, cure=cure)
    for number, runt in enumerate(analogue.runts, 1):
        subject = f"a {'high' if runt.high else 'low'} reached only"
        message = _short_of(runt.high, subject, runt.peak_v)
        if number == len(analogue.runts) < analogue.runt_count:
            message += f"; {analogue.runt_count - number:,} more pulses fall short"
        yield Cause(runt.time_us, "level", message, cure=(_RAISE if runt.high else _LOWER) + _PROBE)


def faults(analogue: Analogue) -> Iterator[tuple[str, str]]:
    """What is wrong with the two levels, each with its cure."""
    low_v, high_v = analogue.levels.low_v, analogue.levels.high_v
    if high_v <= HIGH_V:
        coupling = ", as does AC coupling" if low_v < -LOW_V else ""
        yield _short_of(True, "the high level is", high_v), _RAISE + _PROBE + coupling
    if low_v >= LOW_V:
        yield _short_of(False, "the low level is", low_v), _LOWER + _PROBE
    if _MOST_V < high_v < math.inf:
        fault = f"the high level is {volts(high_v)}, past the pin's absolute maximum"
        yield fault, f"pull the line up to a lower supply; {_PROBE}"


def _short_of(high: bool, subject: str, value_v: float) -> str:
    need = f"over {HIGH_V} V" if high else f"under {LOW_V} V"
    return f"{subject} {volts(value_v)}, and the chip needs {need}"
