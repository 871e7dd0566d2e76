"""Reads a logic analyser's or a scope's CSV export."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from ..errors import CommandError
from .analogue import Samples
from .comparator import Comparator
from .csv_clock import Clock
from .csv_layout import Channel, Layout, find_layout
from .csv_rows import Rows
from .csv_table import HEAD_LINES
from .swing import Swing
from .text import Progress, line_blocks
from .traces import Capture, Floats

# Saleae's rates, in samples a microsecond. Its exports list only the changes, and name no rate.
_ANALYSER_RATES = (0.5, 1, 2, 2.5, 4, 5, 6.25, 8, 10, 12, 12.5, 16, 20, 24, 25, 40, 50, 100)
_WRITTEN_TO_US = 0.0021


class _CountRows(Exception):
    """The rows' numbers tell the time better than their time column does."""

    def __init__(self, start_us: float, interval_us: float) -> None:
        self.clock = Clock(None, interval_us, interval_us, start_us)


def read(path: Path, capture: Capture, progress: Progress) -> None:
    layout = find_layout(_head(path), capture.flags)
    try:
        _read(path, layout, capture, progress)
    except _CountRows as better:
        _read(path, replace(layout, clock=better.clock), capture, progress)


def _head(path: Path) -> list[str]:
    return list(islice((line for _, lines in line_blocks(path) for line in lines), HEAD_LINES))


def _read(path: Path, layout: Layout, capture: Capture, progress: Progress) -> None:
    """Logic levels take one pass. Volts take a second, once the first has found their swing."""
    clock = layout.clock
    names = [channel.names for channel in layout.channels]
    traces = capture.open(names)
    channels = [layout.channels[place] for place in traces]
    swings = [Swing() for _ in channels]
    start_us, end_us, interval_us = None, 0.0, 0.0

    for times_us, table in _samples(path, layout, channels, progress):
        if start_us is None:
            start_us, spacing_us = float(times_us[0]), _spacing_us(times_us, table)
            if spacing_us and capture.flags.interval_us and clock.unit_us:
                raise _CountRows(start_us, capture.flags.interval_us)
            interval_us = spacing_us or clock.interval_us or _grid_us(times_us, clock)
        _check_digits(times_us, start_us, clock, capture.flags.interval_us)
        for trace, swing, values in zip(traces.values(), swings, table):
            swing.add(times_us, values)
            if swing.logic:
                trace.add(times_us, values == 1)
        capture.check_size()
        end_us = float(times_us[-1])

    if not all(swing.logic for swing in swings):
        traces = capture.open(names)
        comparators = [
            Comparator(swing, channel.unit_v, capture.flags)
            for swing, channel in zip(swings, channels)
        ]
        for times_us, table in _samples(path, layout, channels, progress):
            for trace, comparator, values in zip(traces.values(), comparators, table):
                trace.add(times_us, comparator.levels(times_us, values))
            capture.check_size()
        for trace, comparator, channel in zip(traces.values(), comparators, channels):
            trace.analogue = comparator.finish(partial(_again, path, layout, channel))
    capture.time_unit_us, capture.note = clock.unit_us, clock.note
    capture.finish(end_us, interval_us)


def _samples(
    path: Path, layout: Layout, channels: list[Channel], progress: Progress | None = None
) -> Iterator[tuple[Floats, list[Floats]]]:
    rows = Rows(layout, channels)
    for first_line, lines in line_blocks(path, progress):
        header = max(0, layout.first_line - first_line)
        times_us, table = rows.parse(first_line + header, lines[header:])
        if len(times_us):
            yield times_us, table


def _again(path: Path, layout: Layout, channel: Channel) -> Samples:
    return ((times_us, table[0]) for times_us, table in _samples(path, layout, [channel]))


def _check_digits(times_us: Floats, start_us: float, clock: Clock, given_us: float | None) -> None:
    """Spreadsheets and some scopes write too few digits, which can merge whole pulses."""
    if np.count_nonzero(times_us[2:] == times_us[:-2]) <= 8 + len(times_us) / 10:
        return
    mean_us = np.ptp(times_us) / (len(times_us) - 1)
    if clock.column is not None and clock.interval_us:
        if given_us or mean_us < 1.5 * clock.interval_us:  # or else it lists only the changes
            raise _CountRows(start_us, clock.interval_us)
    raise CommandError(
        "many rows share one time, so the time column has too few digits; if each sample has a"
        " row, give --sample-rate, or else export it again at full precision"
    )


def _spacing_us(times_us: Floats, table: list[Floats]) -> float:
    """The interval of rows that are evenly spaced samples, or else 0."""
    steps = np.diff(times_us)
    if len(steps) < 8 or steps.max() > 2.01 * steps.mean():
        return 0.0
    # A list of edges may be evenly spaced too, but each of its rows flips a level.
    values = np.clip(table, -1e9, 1e9)
    middle = (values.min(axis=1, keepdims=True) + values.max(axis=1, keepdims=True)) / 2
    unchanged = np.count_nonzero(~np.diff(values > middle).any(axis=0))
    return float(steps.mean()) if unchanged > 2 else 0.0


def _grid_us(times_us: Floats, clock: Clock) -> float:
    """The sample interval behind a list of changes. A plain list in microseconds is exact: 0."""
    steps = np.diff(times_us)
    if len(steps) >= 8 and clock.unit_us != 1:
        for rate in _ANALYSER_RATES:
            if np.abs(steps - np.round(steps * rate) / rate).max() <= _WRITTEN_TO_US:
                return 1 / rate
    return 0.0
