"""Parses a CSV's samples, a block of lines at a time."""

from collections.abc import Iterator
from datetime import datetime, timezone
from functools import lru_cache
from itertools import repeat

import numpy as np

from ..errors import CommandError
from .csv_header import ISO_TIME, Layout, number, split
from .traces import Floats, check_span, printable


class Rows:
    """One pass over the samples, for some of the channels' columns."""

    def __init__(self, layout: Layout, columns: list[int]) -> None:
        self.last_us = -np.inf
        self._layout = layout
        self._timed = layout.time_column is not None
        self._columns = columns if layout.time_column is None else [layout.time_column, *columns]
        self._count = 0
        self._epoch: tuple[float, float] | None = None  # the first ISO time: seconds, fraction

    def parse(self, first_line: int, lines: list[str]) -> tuple[Floats, Floats]:
        """The rows' times in microseconds, and their values, a channel to a row."""
        table = self._quickly(lines)
        if table is None or self._runs_back(table) is not None:
            numbered = list(self._carefully(first_line, lines))
            table = np.array([row for _, row in numbered]).reshape(-1, len(self._columns)).T
            if (place := self._runs_back(table)) is not None:
                raise CommandError(
                    f"line {numbered[place][0]}: time runs backwards; sort the rows by time"
                )
        times_us = self._times_us(table)
        if len(times_us):
            check_span(times_us[0])
            check_span(times_us[-1])
            self.last_us = float(times_us[-1])
            self._count += len(times_us)
        return times_us, table[self._timed :]

    def _times_us(self, table: Floats) -> Floats:
        ticks = table[0] if self._timed else self._count + np.arange(table.shape[1])
        with np.errstate(over="ignore", invalid="ignore"):
            return self._layout.offset_us + self._layout.scale_us * ticks

    def _runs_back(self, table: Floats) -> int | None:
        times_us = self._times_us(table)
        places = np.flatnonzero(times_us < np.append(self.last_us, times_us[:-1]))
        return int(places[0]) if len(places) else None

    def _quickly(self, lines: list[str]) -> Floats | None:
        """NumPy's parser, for a block in which every row is in order. Otherwise None."""
        delimiter = self._layout.delimiter
        lines = list(filter(None, lines))
        if not lines or not 0 < len(split(lines[0], delimiter)) <= self._layout.width:
            return None
        if delimiter == " ":
            widths = set(map(len, map(str.split, lines)))
        else:
            widths = set(map(str.count, lines, repeat(delimiter)))
        if len(widths) > 1:
            return None
        if delimiter != ",":
            lines = "\n".join(lines).replace(",", ".").split("\n")
        try:
            table = np.loadtxt(
                lines,
                delimiter=None if delimiter == " " else delimiter,
                usecols=self._columns,
                converters={self._columns[0]: self._iso_us} if self._layout.iso else None,
                comments=None,
                quotechar='"',
                encoding=None,
                ndmin=2,
            )
        except ValueError:
            return None
        return table.T if len(table) == len(lines) and np.isfinite(table).all() else None

    def _carefully(self, first_line: int, lines: list[str]) -> Iterator[tuple[int, list[float]]]:
        """Skip rows that hold no sample, and name the first that is wrong."""
        layout = self._layout
        for line_number, line in enumerate(lines, first_line):
            cells = split(line, layout.delimiter)
            if not cells or line.startswith(("#", "; ")) or (layout.gaps and len(cells) == 1):
                continue
            if len(cells) > layout.width:
                raise CommandError(
                    f"line {line_number} has {len(cells)} cells, not {layout.width}; a file with"
                    " decimal commas needs semicolons between its cells"
                )
            cells += [""] * (layout.width - len(cells))
            yield line_number, [self._value(line_number, cells, c) for c in self._columns]

    def _value(self, line_number: int, cells: list[str], column: int) -> float:
        cell = cells[column]
        iso = self._layout.iso and column == self._layout.time_column
        try:
            value = self._iso_us(cell) if iso else number(cell, self._layout.delimiter)
        except ValueError:
            value = None
        if value is None:
            what = f"{printable(cell)!r}, not a {'time' if iso else 'number'}" if cell else "empty"
            raise CommandError(
                f"line {line_number}: column {column + 1} is {what}; correct or delete that line"
            )
        return value

    def _iso_us(self, cell: str) -> float:
        """Since the first row. `datetime` would drop the nanoseconds, so they go apart."""
        match = ISO_TIME.fullmatch(cell.strip())
        if not match:
            raise ValueError(cell)
        seconds, fraction = _timestamp(match[1], match[3]), float(f"0.{match[2] or 0}")
        self._epoch = self._epoch or (seconds, fraction)
        return (seconds - self._epoch[0] + (fraction - self._epoch[1])) * 1e6


@lru_cache(maxsize=4)
def _timestamp(clock: str, zone: str | None) -> float:
    zone = "+00:00" if zone in (None, "Z", "z") else zone
    moment = datetime.fromisoformat(f"{clock}{zone}")
    return (moment - datetime.fromtimestamp(0, timezone.utc)).total_seconds()
