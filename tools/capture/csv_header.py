"""Works out a CSV's layout from the rows above its first sample."""

import csv
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..errors import CommandError
from . import limits
from .text import sample_interval_us
from .traces import printable

ISO_TIME = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:\d\d)?", re.I)

_DELIMITERS = (";", "\t", "|", ",", " ")  # the comma late, as it may be a decimal mark
_UNITS_US = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1e6),
    **dict.fromkeys(("ms", "millisecond", "milliseconds"), 1e3),
    **dict.fromkeys(("us", "μs", "microsecond", "microseconds"), 1.0),
    **dict.fromkeys(("ns", "nanosecond", "nanoseconds"), 1e-3),
    **dict.fromkeys(("ps", "picosecond", "picoseconds"), 1e-6),
}
_TIME_WORDS = ("time", "timestamp", "t", "x")
_INDEX_WORDS = ("sequence", "sample", "samples")
_RATE = re.compile(r'\bsample ?rate"?[:,;\t][ "]*(.*)', re.IGNORECASE)
_SIGROK_CHANNELS = re.compile(r"; ?channels \(\d+/\d+\):(.*)", re.IGNORECASE)


@dataclass
class Layout:
    """Where the samples are. A row's time is `offset_us` + `scale_us` x its time cell."""

    first_line: int
    delimiter: str
    width: int  # cells in a row, without empty ones at the end
    channels: dict[int, str]  # by column
    gaps: bool  # rows may hold a time alone, as Agilent's do outside the trace
    interval_us: float | None  # between samples, where the file says
    time_column: int | None = None  # None: the row's number stands in
    scale_us: float = 1.0
    offset_us: float = 0.0
    iso: bool = False
    exact: bool = False  # a plain list of edges, which no instrument sampled


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, without empty ones at the end."""
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(None if delimiter == " " else delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def number(cell: str, delimiter: str) -> float | None:
    try:
        value = float(cell if delimiter == "," else cell.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def find_layout(lines: Iterator[str]) -> Layout:
    above: list[str] = []
    interval_us = None
    sigrok_names: list[str] = []
    gaps = False
    for line_number, line in enumerate(lines, 1):
        if line_number > limits.HEADER_LINES:
            raise CommandError(
                f"no samples in the first {limits.HEADER_LINES:,} lines; is this a capture?"
            )
        delimiter = _sample_delimiter(line, single=bool(interval_us or sigrok_names))
        # sigrok names its channels 0, 1, 2..., so a header can look like a sample.
        if delimiter and (above or split(line, delimiter) != sigrok_names):
            rows = [split(row, delimiter) for row in (line, next(lines, ""))]
            layout = Layout(line_number, delimiter, len(rows[0]), {}, gaps, interval_us)
            _read_header(layout, above, rows, sigrok_names)
            return layout
        gaps = gaps or _words(line)[:2] == ["x", "axis"]
        if match := _RATE.search(line):
            interval_us = sample_interval_us(match[1])
        elif match := _SIGROK_CHANNELS.search(line):
            sigrok_names = split(re.sub(r"[;\t]", ",", match[1].replace('"', "")), ",")
        elif _is_heading(line) and not (gaps and _is_value(line.rstrip(","), ",")):
            above.append(line)
    raise CommandError(
        "no samples found: a CSV needs a time and a level in each row, or a"
        " '; Samplerate: 1 MHz' comment above rows of levels"
    )


def _is_heading(line: str) -> bool:
    """Not a blank row, nor a comment, unless that is a header such as NumPy's "# time_us,level"."""
    return bool(_time_unit_us(line) if line.startswith(("; ", "# ")) else line.strip(' \t,;"'))


def _is_value(cell: str, delimiter: str) -> bool:
    return number(cell, delimiter) is not None or bool(ISO_TIME.fullmatch(cell))


def _sample_delimiter(line: str, single: bool) -> str | None:
    """The delimiter that makes this line a row of samples, if one does."""
    for delimiter in _DELIMITERS:
        values = [_is_value(cell, delimiter) for cell in split(line, delimiter) if cell]
        if sum(values) > 1 and values[0] and (delimiter != " " or all(values)):
            return delimiter
    cells = split(line, ",")
    return "," if single and len(cells) == 1 and _is_value(cells[0], ",") else None


def _words(label: str) -> list[str]:
    return re.findall(r"[^\W_]+", label[:100].casefold())


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _first_word(row: list[str], column: int) -> str:
    return next(iter(_words(_cell(row, column))), "")


def _time_unit_us(label: str) -> float | None:
    """From "Time [s]", "time_us", "Second" and the like."""
    words = _words(label)
    if len(words) > 1 and words[0] in _TIME_WORDS:
        return _UNITS_US.get(words[1])
    return _UNITS_US.get(words[0]) if len(words) == 1 else None


def _read_header(
    layout: Layout, above: list[str], rows: list[list[str]], sigrok: list[str]
) -> None:
    """Fill in the time column and the channels, from the headings and the first two rows."""
    upper, header = [[], [], *(split(line, layout.delimiter) for line in above[-2:])][-2:]
    layout.width = max(layout.width, len(header))
    columns = [
        column
        for column in range(layout.width)
        if any(_is_value(_cell(row, column), layout.delimiter) for row in rows)
    ]
    names = header
    # Rigol, Agilent and Siglent put a row of units under the row of names.
    lower_word, upper_word = (_first_word(row, columns[0]) for row in (header, upper))
    if upper_word in (*_TIME_WORDS, "source") and lower_word not in _TIME_WORDS:
        if any(_is_value(_cell(header, column), layout.delimiter) for column in columns):
            raise CommandError(
                f"the first row, {printable(above[-1])!r}, is not all numbers; correct or delete it"
            )
        names = upper

    if not any(_find_time(layout, columns, labels, rows[0]) for labels in (header, names)):
        _count_samples(layout, columns[0], upper, header)
    if sigrok and layout.time_column is not None:
        _undo_sigrok_rounding(layout, header)

    columns = [column for column in columns if column != layout.time_column]
    if len(sigrok) == len(columns):
        layout.channels = dict(zip(columns, sigrok))
    else:
        layout.channels = {c: _cell(names, c) or f"column {c + 1}" for c in columns}


def _find_time(layout: Layout, columns: list[int], labels: list[str], cells: list[str]) -> bool:
    for column in columns:
        label = _cell(labels, column)
        layout.iso = bool(ISO_TIME.fullmatch(_cell(cells, column)))
        # A bare "S" or "NS" past the first column is a channel's name.
        unit_us = _time_unit_us(label) if column == columns[0] or len(label) > 2 else None
        if layout.iso or unit_us:
            layout.time_column = column
            layout.scale_us = 1.0 if layout.iso or not unit_us else unit_us
            layout.exact = layout.scale_us == 1 and not layout.iso
            return True
    return False


def _count_samples(layout: Layout, first: int, upper: list[str], header: list[str]) -> None:
    """No column holds a time, so it comes from a sample's index or its row."""
    word = _first_word(header, first)
    rigol = {key.casefold(): number(cell, layout.delimiter) for key, cell in zip(upper, header)}
    if (increment := rigol.get("increment")) and increment > 0:
        layout.interval_us = increment * 1e6
        layout.offset_us = (rigol.get("start") or 0) * 1e6
        layout.time_column = first
    elif word in _TIME_WORDS:
        raise CommandError(
            f"the time column {printable(header[first])!r} has no unit; name it time_s or time_us"
        )
    elif word in _INDEX_WORDS:
        layout.time_column = first
    if not layout.interval_us:
        raise CommandError(
            f"no header above line {layout.first_line} names a time column or a sample rate;"
            " add one such as time_us,level"
        )
    layout.scale_us = layout.interval_us


def _undo_sigrok_rounding(layout: Layout, header: list[str]) -> None:
    """sigrok counts time in a sample interval cut to whole units: 41 ns a row at 24 MHz."""
    if layout.interval_us and header and header[0].casefold().endswith("seconds"):
        if written := math.floor(layout.interval_us / layout.scale_us + 1e-6):
            layout.scale_us = layout.interval_us / written
