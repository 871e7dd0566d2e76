"""Works out when each row of a CSV was sampled."""

import math
from dataclasses import dataclass

import numpy as np

from ..errors import CommandError
from . import units
from .csv_cells import ISO_TIME, cell_at, number
from .csv_header import INDEX_WORDS, TIME_WORDS, Header
from .csv_table import Table
from .flags import TIME_UNITS_US, Flags
from .traces import Floats

_SECOND_US = TIME_UNITS_US["s"]
_SHORTEST_FRAME_MS = 0.1  # 16 bits at 160 kbit/s
_LONGEST_STEP_S = 0.99e-4  # sampled more slowly, a capture holds no frame


@dataclass(frozen=True)
class Clock:
    """A row's time is `offset_us` + `scale_us` x its cell in `column`, or else x its number."""

    column: int | None
    scale_us: float
    interval_us: float | None  # between samples, where the file or a flag says
    offset_us: float = 0.0
    unit_us: float | None = None  # of a column of times; None if samples are counted
    iso: bool = False
    note: str = ""  # on a guess


def find_clock(table: Table, header: Header, flags: Flags) -> Clock:
    interval_us = flags.interval_us or header.settings.interval_us()
    column = _time_column(table, header)
    if column is None:
        if not interval_us:
            raise CommandError(
                "the file has no time column and states no sample rate;"
                " give the rate with --sample-rate"
            )
        return Clock(None, interval_us, interval_us, header.settings.start_us())
    if _is_iso(table, column):
        return Clock(column, 1.0, interval_us, iso=True)

    if unit_us := flags.time_unit_us or _labelled_unit_us(header, column):
        scale_us = _undo_sigrok_rounding(table, header, column, unit_us)
        return Clock(column, scale_us, interval_us, unit_us=unit_us)
    counts = header.is_labelled(column, INDEX_WORDS) or _counts_rows(table, column)
    if counts and interval_us:
        return Clock(column, interval_us, interval_us, header.settings.start_us())
    times = _numbers(table, column)
    unit_us = _unit_that_gives(interval_us, times) or header.settings.time_unit_us()
    if unit_us and not counts:
        return Clock(column, unit_us, interval_us, unit_us=unit_us)

    name = repr(header.labels(column)[0][:60]) if header.labels(column) else column + 1
    if counts:
        raise CommandError(
            f"column {name} counts samples, and the file states no sample rate; give the rate"
            " with --sample-rate, or the column's unit with --time-unit"
        )
    if not _only_seconds_fit(times):
        raise CommandError(
            f"the time column {name} has no unit; give it with --time-unit s, ms, us or ns"
        )
    note = "The time column has no unit: taking seconds. --time-unit gives another."
    return Clock(column, _SECOND_US, interval_us, unit_us=_SECOND_US, note=note)


def tells_time(table: Table, clock: Clock, column: int) -> bool:
    """Is this the time column, a copy of it for another channel, or the rows' numbers?"""
    if clock.column is None or column == clock.column:
        return column == clock.column
    copy = np.array_equal(_numbers(table, column), _numbers(table, clock.column))
    return len(table.rows) > 2 and (copy or _counts_rows(table, column))


def _time_column(table: Table, header: Header) -> int | None:
    """One that is labelled so, or failing that, whose values keep rising."""
    columns = table.columns
    if len(columns) == 1:
        return None
    rising = [column for column in columns if _rises(table, column)]
    for column in columns:
        labelled = _labelled_unit_us(header, column) or header.is_labelled(column, TIME_WORDS)
        if _is_iso(table, column) or (labelled and column in (columns[0], *rising)):
            return column
    indexes = [column for column in rising if header.is_labelled(column, INDEX_WORDS)]
    if rising[:2] == columns[:2] and len(columns) > 2 and _counts_rows(table, columns[0]):
        return columns[1]
    return columns[0] if columns[0] in rising else next(iter(indexes), None)


def _labelled_unit_us(header: Header, column: int) -> float | None:
    return next(filter(None, map(units.time_unit_us, reversed(header.labels(column)))), None)


def _numbers(table: Table, column: int) -> Floats:
    cells = (number(cell_at(row, column), table.delimiter) for row in table.rows)
    return np.array([cell for cell in cells if cell is not None and abs(cell) < 1e300])


def _is_iso(table: Table, column: int) -> bool:
    return bool(ISO_TIME.fullmatch(cell_at(table.rows[0], column)))


def _rises(table: Table, column: int) -> bool:
    """Times that are written with too few digits rise only now and then."""
    steps = np.diff(_numbers(table, column))
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(rises > min(8, len(steps) / 2) and falls <= rises / 20)


def _counts_rows(table: Table, column: int) -> bool:
    steps = np.diff(_numbers(table, column))
    return len(steps) > 1 and bool(np.all(steps == 1))


def _unit_that_gives(interval_us: float | None, times: Floats) -> float | None:
    """The unit in which the rows are a known sample interval apart."""
    if not interval_us or len(times) < 2:
        return None
    unit_us = interval_us * (len(times) - 1) / (float(np.ptp(times)) or math.inf)
    return next((us for us in TIME_UNITS_US.values() if abs(unit_us / us - 1) < 0.05), None)


def _only_seconds_fit(times: Floats) -> bool:
    """In milliseconds they would be too brief for a frame, or finer than anyone samples one."""
    steps = sorted(step for step in np.diff(times) if step > 0)
    if not steps or np.ptp(times) < _SHORTEST_FRAME_MS:
        return True
    return bool(steps[len(steps) // 4] < _LONGEST_STEP_S)


def _undo_sigrok_rounding(table: Table, header: Header, column: int, unit_us: float) -> float:
    """sigrok counts time in a sample interval cut to whole units: 41 ns a row at 24 MHz."""
    spelled_out = any(label.casefold().endswith("seconds") for label in header.labels(column))
    if table.sigrok_names and spelled_out and (interval_us := header.settings.interval_us()):
        if written := math.floor(interval_us / unit_us + 1e-6):
            return interval_us / written
    return unit_us
