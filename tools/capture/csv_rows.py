"""Parses a CSV's samples, a block of lines at a time."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timezone
from functools import lru_cache, partial

import numpy as np

from ..errors import CommandError
from .csv_cells import ISO_TIME, plain, split
from .csv_layout import Channel, Layout
from .traces import Floats, check_span, printable


class Rows:
    """One pass over the samples, for some of the channels."""

    def __init__(self, layout: Layout, channels: list[Channel]) -> None:
        self._layout = layout
        self._clock = clock = layout.clock
        self._channels = channels
        timed = [] if clock.column is None else [clock.column]
        self._columns = [*timed, *dict.fromkeys(channel.column for channel in channels)]
        self._converters: dict[int | str, Callable[[str], float]] = {
            channel.column: partial(_word, base=channel.base)
            for channel in channels
            if channel.base != 10
        }
        if clock.iso and timed:
            self._converters[timed[0]] = self._iso_us
        self._last_us = -np.inf
        self._count = 0
        self._epoch: tuple[float, float] | None = None  # the first ISO time: seconds, fraction

    def parse(self, first_line: int, lines: list[str]) -> tuple[Floats, list[Floats]]:
        """The rows' times in microseconds, and each channel's values. Over range is infinite."""
        table = self._quickly(lines)
        if table is None or self._runs_back(table) is not None:
            numbered = list(self._carefully(first_line, lines))
            table = np.array([row for _, row in numbered]).reshape(-1, len(self._columns)).T
            if (place := self._runs_back(table)) is not None:
                raise CommandError(
                    f"line {numbered[place][0]}: time runs backwards; export one segment of the"
                    " capture, or sort the rows by time"
                )
        times_us = self._times_us(table)
        if len(times_us):
            check_span(times_us[0])
            check_span(times_us[-1])
            self._last_us = float(times_us[-1])
            self._count += len(times_us)
        if (gaps := np.isnan(table)).any():
            whole = ~gaps.any(axis=0)
            times_us, table = times_us[whole], table[:, whole]
        return times_us, [self._values(table, channel) for channel in self._channels]

    def _values(self, table: Floats, channel: Channel) -> Floats:
        values = table[self._columns.index(channel.column)]
        if channel.bit is None:
            return values
        return np.nan_to_num(values) // (1 << channel.bit) % 2

    def _times_us(self, table: Floats) -> Floats:
        timed = self._clock.column is not None
        ticks = table[0] if timed else self._count + np.arange(table.shape[1])
        with np.errstate(over="ignore", invalid="ignore"):
            return self._clock.offset_us + self._clock.scale_us * ticks

    def _runs_back(self, table: Floats) -> int | None:
        times_us = self._times_us(table)
        places = np.flatnonzero(times_us < np.append(self._last_us, times_us[:-1]))
        return int(places[0]) if len(places) else None

    def _quickly(self, lines: list[str]) -> Floats | None:
        """NumPy's parser, for a block in which every row is in order. Otherwise None."""
        delimiter = self._layout.delimiter
        lines = list(filter(None, lines))
        if not lines or not 0 < len(split(lines[0], delimiter)) <= self._layout.width:
            return None
        text = "\n".join(lines)
        if delimiter == " ":
            even = len(set(map(len, map(str.split, lines)))) == 1
        else:
            even = text.count(delimiter) == lines[0].count(delimiter) * len(lines)
        if not even:
            return None
        if (tidy := plain(text, delimiter)) != text:
            lines = tidy.split("\n")
        try:
            table = np.loadtxt(
                lines,
                delimiter=None if delimiter == " " else delimiter,
                usecols=self._columns,
                converters=self._converters or None,
                comments=None,
                quotechar='"',
                encoding=None,
                ndmin=2,
            )
        except ValueError:
            return None
        sound = self._clock.column is None or np.isfinite(table[:, 0]).all()
        return table.T if len(table) == len(lines) and sound else None

    def _carefully(self, first_line: int, lines: list[str]) -> Iterator[tuple[int, list[float]]]:
        """Skip rows that hold no sample, and name the first that is wrong."""
        layout = self._layout
        for line_number, line in enumerate(lines, first_line):
            cells = split(line, layout.delimiter)
            if not cells or line.startswith(("#", "; ")):
                continue
            if len(cells) > layout.width:
                raise CommandError(
                    f"line {line_number} has {len(cells)} cells, not {layout.width}; a file with"
                    " decimal commas needs semicolons between its cells"
                )
            cells += [""] * (layout.width - len(cells))
            yield line_number, [self._value(line_number, cells[c], c) for c in self._columns]

    def _value(self, line_number: int, cell: str, column: int) -> float:
        is_time = column == self._clock.column
        if self._layout.gaps and not cell and not is_time:
            return math.nan
        try:
            value = self._converters.get(column, float)(plain(cell, self._layout.delimiter))
            if math.isfinite(value) or not is_time:
                return value
        except ValueError:
            pass
        what = f"{printable(cell)!r}, not a {'time' if is_time else 'number'}" if cell else "empty"
        raise CommandError(
            f"line {line_number}: column {column + 1} is {what}; correct or delete that line"
        )

    def _iso_us(self, cell: str) -> float:
        """Since the first row. `datetime` would drop the nanoseconds, so they go apart."""
        match = ISO_TIME.fullmatch(cell.strip())
        if not match:
            raise ValueError(cell)
        seconds, fraction = _timestamp(match[1], match[3]), float(f"0.{match[2] or 0}")
        self._epoch = self._epoch or (seconds, fraction)
        return (seconds - self._epoch[0] + (fraction - self._epoch[1])) * 1e6


def _word(cell: str, base: int) -> float:
    return int(cell, base) % (1 << 32)


@lru_cache(maxsize=4)
def _timestamp(clock: str, zone: str | None) -> float:
    zone = "+00:00" if zone in (None, "Z", "z") else zone
    moment = datetime.fromisoformat(f"{clock}{zone}")
    return (moment - datetime.fromtimestamp(0, timezone.utc)).total_seconds()
