"""Turns volts into logic levels, with hysteresis."""

import math

import numpy as np

from .traces import Bools, Floats

HYSTERESIS = 0.1  # of the swing, to each side of the threshold
LEAST_SWING_V = 0.25  # anything less is a quiet line's noise


class Swing:
    """Finds a channel's low and high level, in a first pass over its samples."""

    def __init__(self) -> None:
        self.logic = True  # nothing but 0 and 1 so far
        self._peaks = self._held = (math.inf, -math.inf)

    def add(self, volts: Floats) -> None:
        self.logic = self.logic and bool(np.all((volts == 0) | (volts == 1)))
        self._peaks = _widen(self._peaks, volts, volts)
        threes = np.stack([volts[:-2], volts[1:-1], volts[2:]])
        self._held = _widen(self._held, threes.max(axis=0), threes.min(axis=0))

    def levels(self) -> tuple[float, float]:
        """The extremes that last three samples, which spikes do not; failing that, the peaks."""
        low, high = self._held
        return self._held if high - low >= LEAST_SWING_V else self._peaks


class Comparator:
    """A Schmitt trigger, at `threshold` or else halfway up the swing."""

    def __init__(self, swing: Swing, threshold: float | None) -> None:
        low, high = swing.levels()
        if swing.logic:
            threshold = 0.5
        elif threshold is None:
            threshold = (low + high) / 2 if high - low >= LEAST_SWING_V else math.inf
        room = min(abs(threshold - low), abs(high - threshold)) / 2
        self._threshold = threshold
        self._band = min(HYSTERESIS * (high - low), room)
        self._level: bool | None = None

    def levels(self, volts: Floats) -> Bools:
        above = volts > self._threshold
        decided = np.abs(volts - self._threshold) > self._band
        # Inside the band, a sample repeats the last one outside it.
        last = np.maximum.accumulate(np.where(decided, np.arange(len(volts)), -1))
        levels = np.where(last < 0, above[0] if self._level is None else self._level, above[last])
        self._level = bool(levels[-1])
        return levels


def _widen(span: tuple[float, float], lows: Floats, highs: Floats) -> tuple[float, float]:
    return float(lows.min(initial=span[0])), float(highs.max(initial=span[1]))
