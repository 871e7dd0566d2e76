"""Reads a logic analyser's or a scope's CSV export."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import CommandError
from .analogue import Comparator, Swing
from .csv_header import Layout, find_layout
from .csv_rows import Rows
from .text import Progress, line_blocks
from .traces import Capture, Floats

# Saleae's rates, in samples a microsecond. Its exports list only the changes, and name no rate.
_ANALYSER_RATES = (0.5, 1, 2, 2.5, 4, 5, 6.25, 8, 10, 12, 12.5, 16, 20, 24, 25, 40, 50, 100)
_WRITTEN_TO_US = 0.0021


def read(path: Path, capture: Capture, threshold: float | None, progress: Progress) -> None:
    """Logic levels take one pass. Volts take a second, once the first has found their swing."""
    layout = find_layout(line for _, lines in line_blocks(path) for line in lines)
    names = list(layout.channels.values())
    traces = capture.open(names)
    columns = [list(layout.channels)[place] for place in traces]
    swings = [Swing() for _ in columns]
    interval_us, end_us = layout.interval_us, 0.0

    for times_us, table in _samples(path, layout, columns, progress):
        for trace, swing, values in zip(traces.values(), swings, table):
            swing.add(values)
            if swing.logic:
                trace.add(times_us, values == 1)
        capture.check_size()
        _check_digits(times_us)
        if interval_us is None:
            interval_us = _interval_us(times_us, table, layout.exact)
        end_us = float(times_us[-1])

    if not all(swing.logic for swing in swings):
        traces = capture.open(names)
        comparators = [Comparator(swing, threshold) for swing in swings]
        for times_us, table in _samples(path, layout, columns, progress):
            for trace, comparator, values in zip(traces.values(), comparators, table):
                trace.add(times_us, comparator.levels(values))
            capture.check_size()
    capture.finish(end_us, interval_us or 0.0)


def _samples(
    path: Path, layout: Layout, columns: list[int], progress: Progress
) -> Iterator[tuple[Floats, Floats]]:
    rows = Rows(layout, columns)
    for first_line, lines in line_blocks(path, progress):
        header = max(0, layout.first_line - first_line)
        times_us, table = rows.parse(first_line + header, lines[header:])
        if len(times_us):
            yield times_us, table


def _check_digits(times_us: Floats) -> None:
    """A spreadsheet saves the digits that it shows, which can merge whole pulses."""
    if np.count_nonzero(times_us[2:] == times_us[:-2]) > 8 + len(times_us) / 10:
        raise CommandError(
            "many rows share one time, so the time column has too few digits;"
            " export it again at full precision"
        )


def _interval_us(times_us: Floats, table: Floats, exact: bool) -> float:
    """The sample interval of a file that does not state it, or 0 if its times are exact."""
    steps = np.diff(times_us)
    if len(steps) < 8:
        return 0.0
    # A list of edges may be evenly spaced too, but each of its rows flips a level.
    middle = (table.min(axis=1, keepdims=True) + table.max(axis=1, keepdims=True)) / 2
    unchanged = np.count_nonzero(~np.diff(table > middle).any(axis=0))
    if unchanged > 2 and steps.max() <= 2.01 * steps.mean():
        return float(steps.mean())
    if not exact:
        for rate in _ANALYSER_RATES:
            if np.abs(steps - np.round(steps * rate) / rate).max() <= _WRITTEN_TO_US:
                return 1 / rate
    return 0.0
