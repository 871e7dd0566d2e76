"""Finds stretches of PWM. A cycle runs from one rising edge to the next."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..capture.traces import Bools, Trace

LONGER_THAN_A_FRAME = 26  # cycles; a frame's equal bits look like PWM, but there are not so many
FASTEST_HZ = 110_000  # the chips take up to 100 kHz; much faster is some other signal
_PERIOD_DRIFT = 0.1  # from one cycle to the next
_DUTY_DRIFT = 0.2  # legal bits differ by a third or more
_DUTY_STEP = 0.001
_HOLD_CYCLES = 8  # duties held for less are told as one range


@dataclass
class Stretch:
    """Cycles of one frequency, and of one duty or a run of brief ones."""

    first: int  # the indices of its first and last rising edges
    last: int
    time_us: float
    end_us: float
    high_us: float  # in all
    least_duty: float
    most_duty: float

    @property
    def cycles(self) -> int:
        return (self.last - self.first) // 2

    @property
    def frequency_hz(self) -> float:
        return 1e6 * self.cycles / (self.end_us - self.time_us)

    @property
    def duty(self) -> float:
        return self.high_us / (self.end_us - self.time_us)

    def extend(self, other: "Stretch") -> None:
        self.last, self.end_us = other.last, other.end_us
        self.high_us += other.high_us
        self.least_duty = min(self.least_duty, other.least_duty)
        self.most_duty = max(self.most_duty, other.most_duty)


def stretches(trace: Trace, fewest_cycles: int) -> Iterator[Stretch]:
    current = None
    for start, stop in trace.windows(trace.first_level):
        for stretch, continues in _window(trace, start, stop, fewest_cycles):
            if current and continues:
                current.extend(stretch)
                continue
            if current:
                yield current
            current = stretch
    if current:
        yield current


def _window(trace: Trace, start: int, stop: int, fewest: int) -> Iterator[tuple[Stretch, bool]]:
    """The stretches between two edges, each with whether it began before the first."""
    reach = 4 * LONGER_THAN_A_FRAME
    origin = max(trace.first_level, start - reach)
    edges = trace.edges(origin, stop + reach)
    rises = edges[::2]
    periods = np.diff(rises)
    if not len(periods):
        return
    highs = edges[1::2][: len(periods)] - rises[:-1]
    duties = highs / periods

    # Each of these has one item for each cycle: does it differ from the one before?
    jitter_us, shorter = 1.5 * trace.resolution_us, np.minimum(periods[1:], periods[:-1])
    high_change = np.abs(np.diff(highs))
    breaks = np.abs(np.diff(periods)) > jitter_us + _PERIOD_DRIFT * shorter
    breaks = np.append(True, breaks | (high_change > np.maximum(jitter_us, _DUTY_DRIFT * shorter)))
    steps = breaks | np.append(True, high_change > jitter_us + _DUTY_STEP * shorter)
    held = _run_lengths(steps) >= _HOLD_CYCLES
    begins = breaks | (steps & (held | np.roll(held, 1)))

    core = slice((start - origin) // 2, min((stop - origin + 1) // 2, len(periods)))
    if core.start >= core.stop:
        return
    cuts = np.flatnonzero(np.append(True, begins[core][1:])) + core.start
    ends = np.append(cuts[1:], core.stop)
    steady = _run_lengths(breaks)[cuts] >= fewest
    for cut, end in zip(cuts[steady].tolist(), ends[steady].tolist()):
        stretch = Stretch(
            origin + 2 * cut,
            origin + 2 * end,
            float(rises[cut]),
            float(rises[end]),
            float(highs[cut:end].sum()),
            float(duties[cut:end].min()),
            float(duties[cut:end].max()),
        )
        yield stretch, not begins[cut]


def _run_lengths(starts: Bools) -> np.ndarray:
    """For each item, the length of the run that it is in."""
    lengths = np.diff(np.flatnonzero(starts), append=len(starts))
    return np.repeat(lengths, lengths)
