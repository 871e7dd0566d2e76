"""What is known of an analogue channel besides its edges."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The electrical tables give CTRL and EN these limits, whatever the chip's supply.
LOW_V = 0.4
HIGH_V = 1.2

_OVER_RANGE_SWING_V = 2.0  # stands in for a swing whose end is off the scope's screen

Floats = NDArray[np.floating[Any]]
Samples = Iterator[tuple[Floats, Floats]]  # blocks of times in microseconds, and of values


class Levels(NamedTuple):
    """A level that is over the scope's range is infinite."""

    low_v: float
    high_v: float
    noise_v: float = 0.0  # rms
    moves: bool = True  # False for a quiet line, whose two levels are only its noise

    @property
    def readable(self) -> bool:
        return self.low_v < LOW_V and self.high_v > HIGH_V

    @property
    def swing_v(self) -> float:
        swing_v = self.high_v - self.low_v
        return swing_v if math.isfinite(swing_v) else _OVER_RANGE_SWING_V

    @property
    def middle_v(self) -> float:
        if math.isfinite(self.low_v):
            return self.low_v + self.swing_v / 2
        return self.high_v - self.swing_v / 2 if math.isfinite(self.high_v) else 0.0


class Runt(NamedTuple):
    """A pulse that turned back between the chip's limits."""

    time_us: float
    high: bool
    peak_v: float


@dataclass
class Analogue:
    levels: Levels
    falling_v: float  # the thresholds that gave the edges
    rising_v: float
    judged: bool  # these are the volts at the chip's pin
    raw: bool  # they are a converter's counts, and not volts
    guessed_mv: bool  # the file gave no unit, and they were too large for volts
    runts: list[Runt] = field(default_factory=list)  # the first few
    runt_count: int = 0
    volts: Callable[[], Samples] = lambda: iter(())  # reads the file again


def runs(volts: Floats, under_v: float, over_v: float) -> tuple[np.ndarray, np.ndarray]:
    """Where each run of samples starts, and its side: -1 under, 1 over, or 0 between the two."""
    sides = (volts > over_v).view(np.int8) - (volts < under_v).view(np.int8)
    starts = np.flatnonzero(np.append(True, sides[1:] != sides[:-1]))
    return starts, sides[starts]
