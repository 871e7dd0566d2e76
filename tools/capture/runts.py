"""Finds where a line left one level, lingered between the chip's limits, and went back."""

import numpy as np

from .analogue import HIGH_V, LOW_V, Floats, Levels, Runt, runs

_RUNTS_KEPT = 5
_RUNT_US = 1  # at least so long and so deep between the limits, and so far out of the noise
_RUNT_SAMPLES = 2.5
_RUNT_DEPTH_V = 0.1
_RUNT_SIGMAS = 6


class Runts:
    def __init__(self, levels: Levels) -> None:
        self.first: list[Runt] = []
        self.count = 0
        self._levels = levels
        self._tail: tuple[Floats, Floats] = np.empty(0), np.empty(0)  # of the block before

    def add(self, times_us: Floats, volts: Floats) -> None:
        step_us = np.diff(times_us).min(initial=np.ptp(times_us))
        times_us, volts = np.append(self._tail[0], times_us), np.append(self._tail[1], volts)
        starts, sides = runs(volts, LOW_V, HIGH_V)
        last = starts[-1]
        # Of an unfinished run, the next block needs what came before, its start and its extremes.
        kept = [max(0, last - 1), last, last + volts[last:].argmin(), last + volts[last:].argmax()]
        self._tail = times_us[kept], volts[kept]

        before, during, after = sides[:-2], sides[1:-1], sides[2:]
        widths_us = np.diff(times_us[starts])[1:]
        lingered = (during == 0) & (before == after)
        lingered &= widths_us >= max(_RUNT_US, _RUNT_SAMPLES * step_us)
        if not lingered.any():
            return
        levels = self._levels
        noise_v = _RUNT_SIGMAS * levels.noise_v
        tops, bottoms = (f.reduceat(volts, starts)[1:-1] for f in (np.maximum, np.minimum))
        rose = (before < 0) & (tops > max(LOW_V + _RUNT_DEPTH_V, levels.low_v + noise_v))
        fell = (before > 0) & (bottoms < min(HIGH_V - _RUNT_DEPTH_V, levels.high_v - noise_v))
        found = np.flatnonzero(lingered & (rose | fell))
        for run in found[: _RUNTS_KEPT - len(self.first)]:
            peak_v = float(tops[run] if rose[run] else bottoms[run])
            self.first.append(Runt(float(times_us[starts[run + 1]]), bool(rose[run]), peak_v))
        self.count += len(found)
