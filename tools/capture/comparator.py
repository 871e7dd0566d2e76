"""Turns volts into logic levels as the chip does."""

from collections.abc import Callable

import numpy as np

from .analogue import HIGH_V, LOW_V, Analogue, Levels, Samples, runs
from .flags import Flags
from .runts import Runts
from .swing import Swing
from .traces import Bools, Floats

_HYSTERESIS = 0.1  # of the swing, to each side of --threshold


class Comparator:
    """A Schmitt trigger: at the chip's limits, or halfway up a swing that the chip cannot read."""

    def __init__(self, swing: Swing, stated_v: float | None, flags: Flags) -> None:
        self._logic = swing.logic
        if self._logic:
            return
        unit_v = swing.unit_v(stated_v)
        self._unit_v = unit_v or 1.0
        levels = swing.levels(self._unit_v)
        judged = bool(unit_v) and not flags.invert
        self._result = Analogue(
            levels,
            *_thresholds(levels, flags.threshold_v, judged),
            judged=judged,
            raw=not unit_v,
            guessed_mv=stated_v is None and unit_v == 1e-3,
        )
        self._level: bool | None = None
        self._runts = Runts(levels)

    def levels(self, times_us: Floats, values: Floats) -> Bools:
        if self._logic:
            return values == 1
        result, volts = self._result, values * self._unit_v
        starts, sides = runs(volts, result.falling_v, result.rising_v)
        if self._level is None:
            self._level = bool(volts[0] > (result.falling_v + result.rising_v) / 2)
        # Between the thresholds, a run of samples keeps the level of the run before it.
        before = np.append(1 if self._level else -1, sides[:-1])
        highs = np.where(sides, sides, before) > 0
        self._level = bool(highs[-1])
        if result.judged and result.levels.readable:
            self._runts.add(times_us, volts)
        return np.repeat(highs, np.diff(starts, append=len(volts)))

    def finish(self, samples: Callable[[], Samples]) -> Analogue | None:
        """`samples` reads the channel's values once more."""
        if self._logic:
            return None
        self._result.runts, self._result.runt_count = self._runts.first, self._runts.count
        self._result.volts = lambda: ((at_us, v * self._unit_v) for at_us, v in samples())
        return self._result


def _thresholds(levels: Levels, threshold_v: float | None, judged: bool) -> tuple[float, float]:
    """Where a falling line turns low, and a rising one high."""
    if threshold_v is not None:
        room_v = min(abs(threshold_v - levels.low_v), abs(levels.high_v - threshold_v), 1e9) / 2
        band_v = min(_HYSTERESIS * levels.swing_v, room_v)
        return threshold_v - band_v, threshold_v + band_v
    if not levels.moves or (judged and levels.readable):
        return LOW_V, HIGH_V
    return levels.middle_v - levels.swing_v / 4, levels.middle_v + levels.swing_v / 4
