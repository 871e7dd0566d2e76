"""Thins a trace to the points that a plot can show, and loses no spike in doing so."""

from typing import NamedTuple

import numpy as np

from ..capture.analogue import Analogue, Samples
from ..capture.traces import Floats, Trace
from .views import View

_COLUMNS = 2000  # across a view; each shows the least and the most within it


class Curve(NamedTuple):
    times_us: Floats
    values: Floats  # each holds until the next


def curves(trace: Trace, views: list[View]) -> list[Curve]:
    """One for each view, from a single pass over the trace."""
    parts: list[list[Floats]] = [[np.empty((2, 0))] for _ in views]
    for times_us, values in _volts(trace.analogue) if trace.analogue else _levels(trace):
        for view, own in zip(views, parts):
            if times_us[0] <= view.to_us and view.from_us <= times_us[-1]:
                own.append(_thinned(times_us, values, view))
    return [Curve(*np.concatenate(own, axis=1)) for own in parts]


def _volts(analogue: Analogue) -> Samples:
    """A sample that is over range is drawn a little past its level."""
    levels = analogue.levels
    for times_us, volts in analogue.volts():
        past_v = levels.middle_v + np.sign(volts) * levels.swing_v * 0.7
        yield times_us, np.where(np.abs(volts) < 1e9, volts, past_v)


def _levels(trace: Trace) -> Samples:
    """Each block opens with the level before its first edge."""
    for start, stop in list(trace.windows()) or [(0, 0)]:
        before_us = trace.time(start - 1) if start else trace.start_us
        times_us = np.append(before_us, trace.edges(start, stop))
        levels = (trace.level_after(start - 1) + np.arange(len(times_us))) % 2.0
        if stop == len(trace):
            times_us, levels = np.append(times_us, trace.end_us), np.append(levels, levels[-1])
        yield times_us, levels


def _thinned(times_us: Floats, values: Floats, view: View) -> Floats:
    start, stop = np.searchsorted(times_us, [view.from_us, view.to_us])
    near = slice(max(0, start - 1), stop + 1)
    times_us, values = times_us[near], values[near]
    columns = (times_us - view.from_us) // ((view.to_us - view.from_us) / _COLUMNS or 1)
    firsts = np.flatnonzero(np.diff(columns, prepend=-np.inf))
    lasts = np.append(firsts[1:], len(values)) - 1
    least, most = np.minimum.reduceat(values, firsts), np.maximum.reduceat(values, firsts)
    drawn = np.column_stack([least, most, values[lasts]]).ravel()
    return np.stack([np.repeat(times_us[firsts], 3), drawn])
