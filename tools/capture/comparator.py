"""Turns volts into logic levels as the chip does, and notices pulses that it cannot read."""

from collections.abc import Callable

import numpy as np

from .analogue import HIGH_V, LOW_V, Analogue, Levels, Runt, Samples
from .flags import Flags
from .swing import Swing
from .traces import Bools, Floats

_HYSTERESIS = 0.1  # of the swing, to each side of --threshold
_RUNTS_KEPT = 5
_RUNT_US = 1  # at least so long and so deep between the limits, and so far out of the noise
_RUNT_SAMPLES = 2.5
_RUNT_DEPTH_V = 0.1
_RUNT_SIGMAS = 6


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
        self._tail: tuple[Floats, Floats] = np.empty(0), np.empty(0)  # of the block before

    def levels(self, times_us: Floats, values: Floats) -> Bools:
        if self._logic:
            return values == 1
        result, volts = self._result, values * self._unit_v
        sides = _sides(volts, result.falling_v, result.rising_v)
        starts = _run_starts(sides)
        if self._level is None:
            self._level = bool(volts[0] > (result.falling_v + result.rising_v) / 2)
        # Between the thresholds, a run of samples keeps the level of the run before it.
        runs = np.append(1 if self._level else -1, sides[starts])
        highs = np.where(runs[1:], runs[1:], runs[:-1]) > 0
        self._level = bool(highs[-1])
        if result.judged and result.levels.readable:
            self._find_runts(times_us, volts)
        return np.repeat(highs, np.diff(starts, append=len(volts)))

    def finish(self, samples: Callable[[], Samples]) -> Analogue | None:
        """`samples` reads the channel's values once more."""
        if self._logic:
            return None
        self._result.volts = lambda: ((at_us, v * self._unit_v) for at_us, v in samples())
        return self._result

    def _find_runts(self, times_us: Floats, volts: Floats) -> None:
        """Find where the line left one level, lingered between the limits, and went back."""
        step_us = np.diff(times_us).min(initial=np.ptp(times_us))
        times_us, volts = np.append(self._tail[0], times_us), np.append(self._tail[1], volts)
        sides = _sides(volts, LOW_V, HIGH_V)
        starts = _run_starts(sides)
        last = starts[-1]
        # Of an unfinished run, the next block needs what came before, its start and its extremes.
        kept = [max(0, last - 1), last, last + volts[last:].argmin(), last + volts[last:].argmax()]
        self._tail = times_us[kept], volts[kept]

        before, during, after = (sides[s] for s in (starts[:-2], starts[1:-1], starts[2:]))
        widths_us = np.diff(times_us[starts])[1:]
        lingered = (during == 0) & (before == after)
        lingered &= widths_us >= max(_RUNT_US, _RUNT_SAMPLES * step_us)
        if not lingered.any():
            return
        levels = self._result.levels
        noise_v = _RUNT_SIGMAS * levels.noise_v
        tops, bottoms = (f.reduceat(volts, starts)[1:-1] for f in (np.maximum, np.minimum))
        rose = (before < 0) & (tops > max(LOW_V + _RUNT_DEPTH_V, levels.low_v + noise_v))
        fell = (before > 0) & (bottoms < min(HIGH_V - _RUNT_DEPTH_V, levels.high_v - noise_v))
        found = np.flatnonzero(lingered & (rose | fell))
        runts = self._result.runts
        for run in found[: _RUNTS_KEPT - len(runts)]:
            peak_v = float(tops[run] if rose[run] else bottoms[run])
            runts.append(Runt(float(times_us[starts[run + 1]]), bool(rose[run]), peak_v))
        self._result.runt_count += len(found)


def _thresholds(levels: Levels, threshold_v: float | None, judged: bool) -> tuple[float, float]:
    """Where a falling line turns low, and a rising one high."""
    if threshold_v is not None:
        room_v = min(abs(threshold_v - levels.low_v), abs(levels.high_v - threshold_v), 1e9) / 2
        band_v = min(_HYSTERESIS * levels.swing_v, room_v)
        return threshold_v - band_v, threshold_v + band_v
    if not levels.moves or (judged and levels.readable):
        return LOW_V, HIGH_V
    return levels.middle_v - levels.swing_v / 4, levels.middle_v + levels.swing_v / 4


def _sides(volts: Floats, under_v: float, over_v: float) -> np.ndarray:
    """For each sample: -1 if it is under the one, 1 if over the other, and 0 between."""
    return (volts > over_v).view(np.int8) - (volts < under_v).view(np.int8)


def _run_starts(sides: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.append(True, sides[1:] != sides[:-1]))
