"""Takes glitches out of a trace, so that each is named once and the frames read as they were sent.

A short pulse may as well be a bit's, or narrow PWM. It is a glitch if the frames do without it.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

import numpy as np

from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import LONG_MAX_US, PULSE_MIN_US, ROUNDING_US

from ..capture.traces import WINDOW_EDGES, Floats, Trace
from . import framing, pwm
from .timeline import Cause

NOTE = "The timeline shows what was sent: it leaves the glitches out."

_NEVER_A_BIT_US = PULSE_MIN_US / 2
_SPIKE_US = 0.25  # for a boost converter's spikes, which come under 1 µs apart
_WIDEST_US = 5
_WHOLE_FRAME = 100  # its score
_LISTED = 5
_CURE = (
    "shorten the wire and the probe's ground lead, and keep both away from SW and the inductor;"
    " check that the pin does not float or change mode"
)


@dataclass
class Cleaned:
    raw: Trace
    trace: Trace  # without the glitches
    count: int = 0
    first: list[tuple[float, float, int]] = field(default_factory=list)  # time, width, level

    def findings(self) -> Iterator[Cause]:
        for number, (time_us, width_us, level) in enumerate(self.first, 1):
            message = f"a glitch took the line {'high' if level else 'low'} for {width_us:.2f} µs"
            if number == 1:
                message += ", which can make the chip misread the frames from there on"
            elif number == len(self.first) < self.count:
                message += f", and {self.count - number:,} more follow: the line is noisy"
            limit_us = PULSE_MIN_US if width_us < PULSE_MIN_US else None
            yield Cause(time_us, "pulse", message, width_us, limit_us, cure=_CURE)


def clean(trace: Trace, families: Collection[Family]) -> Cleaned:
    """Try a few widths, and keep what gives the most frames."""
    untouched = Cleaned(trace, trace)
    if len(trace) < 2:
        return untouched
    shortest_us = min(np.diff(trace.edges(max(0, a - 1), b)).min() for a, b in trace.windows())
    widths_us = np.sort(np.diff(trace.edges(0, WINDOW_EDGES)))
    short_part_us = float(widths_us[len(widths_us) // 4])  # about half of all pulses are one
    wide_us = min(short_part_us / 3, _WIDEST_US)
    narrow = [_without(trace, us) for us in (_NEVER_A_BIT_US, _SPIKE_US) if shortest_us < us]
    wide = [_without(trace, wide_us)] if wide_us > max(shortest_us, _NEVER_A_BIT_US) else []
    if not any(trial.count for trial in narrow + wide):
        return untouched
    # A tie goes to the first: a pulse that could be a bit's is a glitch only if that gains a frame.
    scored = [(_score(trial.trace, families), trial) for trial in (*narrow, untouched, *wide)]
    score, best = max(scored, key=lambda pair: pair[0])
    return best if score >= _WHOLE_FRAME else untouched


def _score(trace: Trace, families: Collection[Family]) -> int:
    """An address counts for little, as another protocol can hold one by chance."""
    found = (c for family in families for c in framing.candidates(trace, family))
    return sum(_WHOLE_FRAME if c.whole else 1 for c in found if c.addressed)


def _without(trace: Trace, under_us: float) -> Cleaned:
    cleaned = Cleaned(trace, trace)
    cleaned.trace = trace.variant(_kept_edges(cleaned, under_us))
    return cleaned


def _kept_edges(cleaned: Cleaned, under_us: float) -> Iterator[Floats]:
    """A burst of close edges becomes one edge, or none if it ends at the level where it began."""
    trace, start = cleaned.raw, 0
    dimming = _dimming(trace)
    while start < len(trace):
        edges = trace.edges(start, start + WINDOW_EDGES)
        widths_us = np.diff(edges)
        short = widths_us < under_us - ROUNDING_US
        short &= np.searchsorted(dimming, start + np.arange(len(short)), "right") % 2 == 0
        short &= ~_lone_lows(trace, start, widths_us)
        bursts = np.flatnonzero(np.append(True, ~short))
        if start + len(edges) < len(trace) and len(bursts) > 1:  # the last may go on
            edges, bursts = edges[: bursts[-1]], bursts[:-1]
        sizes = np.diff(bursts, append=len(edges))
        cleaned.count += int((sizes // 2).sum())
        for first, size in zip(bursts[sizes > 1][: _LISTED - len(cleaned.first)], sizes[sizes > 1]):
            at = int(first + widths_us[first : first + size - 1].argmin())
            level = trace.level_after(start + at)
            cleaned.first.append((float(edges[at]), float(widths_us[at]), level))
        # The one edge goes where it keeps the burst's time at each level: e0 - e1 + e2.
        signs = 1 - 2 * ((np.arange(len(edges)) - np.repeat(bursts, sizes)) % 2)
        yield np.add.reduceat(edges * signs, bursts)[sizes % 2 == 1]
        start += len(edges)


def _dimming(trace: Trace) -> np.ndarray:
    """The edges at which PWM begins and ends, in turn. Its pulses may be as narrow as they like."""
    stretches = pwm.stretches(trace, pwm.LONGER_THAN_A_FRAME)
    spans = [(s.first - 1, s.last + 1) for s in stretches if s.frequency_hz < pwm.FASTEST_HZ]
    return np.maximum.accumulate(np.array(spans, int).ravel())


def _lone_lows(trace: Trace, start: int, widths_us: Floats) -> np.ndarray:
    """A low on an idle line spoils no frame, and is left to be found as a stray."""
    idle = np.concatenate([[True], widths_us > LONG_MAX_US, [True]])
    lows = np.arange(len(widths_us)) % 2 == trace.level_after(start)
    return lows & idle[:-2] & idle[2:]
