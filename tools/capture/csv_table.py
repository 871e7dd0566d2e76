"""Tells a CSV's samples from the text above them and beside them."""

import re
from dataclasses import dataclass
from itertools import takewhile

from ..errors import CommandError
from . import limits
from .csv_cells import cell_at, is_value, split

HEAD_LINES = limits.HEADER_LINES + 200  # enough to reach rows of nothing but samples

_DELIMITERS = (";", "\t", "|", ",", " ")  # the comma late, as it may be a decimal mark
_ROWS_BESIDE = 40  # that settings may share with samples
_SIGROK_CHANNELS = re.compile(r"; ?channels \(\d+/\d+\):(.*)", re.IGNORECASE)
_HEX_HEADING = re.compile(r"data ?\[hex\]", re.IGNORECASE)
_HEX_CELL = re.compile(r"\b(?:0x)?[0-9a-f]+(?=\W*$)", re.IGNORECASE)


@dataclass
class Table:
    """The head of a file."""

    delimiter: str
    above: list[str]  # the lines before the first sample
    rows: list[list[str]]  # the first samples
    columns: list[int]  # that hold samples
    sigrok_names: list[str]

    @property
    def first_line(self) -> int:
        return len(self.above) + 1

    @property
    def indent(self) -> int:
        """The columns that settings take up, to the left of the samples."""
        return self.columns[0] if self.columns[0] > 1 else 0

    @property
    def width(self) -> int:
        return max(self.columns[-1] + 1, *map(len, self.rows[: _ROWS_BESIDE if self.indent else 1]))

    @property
    def gaps(self) -> bool:
        """May a row hold a time alone? Agilent's do, outside the trace."""
        return any(line.lower().lstrip('"').startswith("x-axis") for line in self.above)

    def beside(self) -> list[list[str]]:
        """The first rows without their samples."""
        rows = self.rows[:_ROWS_BESIDE] if self.indent else []
        return [[cell for c, cell in enumerate(row) if c not in self.columns] for row in rows]


def find_table(head: list[str]) -> Table:
    """The last rows of the head show what a sample looks like; the first row like it begins."""
    lines = _without_hex(head)
    delimiter, fewest, indent = _shape(lines)
    sigrok_names = _sigrok_names(lines)
    rows = [split(line, delimiter) for line in lines]
    samples = [
        place
        for place, row in enumerate(rows)
        if _holds_values(row[indent:], delimiter, fewest) and not lines[place].startswith("; ")
    ]
    if fewest == 1:  # a lone number under a title is no sample
        samples = [a for a, b in zip(samples, samples[1:]) if not any(rows[a + 1 : b])]
    # sigrok names its channels 0, 1, 2..., so a header can look like a sample.
    if samples and rows[samples[0]] == sigrok_names and lines[samples[0] - 1].startswith(";"):
        del samples[0]
    if len(head) > limits.HEADER_LINES and not (samples and samples[0] < limits.HEADER_LINES):
        raise CommandError(
            f"no samples in the first {limits.HEADER_LINES:,} lines; is this a capture?"
        )
    if not samples:
        raise CommandError("no samples found; export the waveform itself, with one sample a line")

    found = [rows[place] for place in samples]
    header = next(filter(None, reversed(rows[: samples[0]])), [])
    columns = [
        column
        for column in range(indent, max(len(found[0]), len(header)))
        if any(is_value(cell_at(row, column), delimiter) for row in found[:2])
        and any(cell_at(row, column) for row in found[-8:])
    ]
    if not columns:
        raise CommandError("the samples do not keep to their columns; export the capture again")
    return Table(delimiter, head[: samples[0]], found, columns, sigrok_names)


def _shape(lines: list[str]) -> tuple[str, int, int]:
    """The delimiter, the fewest values in a row of samples, and the columns left to settings."""
    for line in reversed(lines):
        for delimiter in _DELIMITERS:
            cells = split(line, delimiter)
            if _holds_values(cells, delimiter, 2):
                indent = len(list(takewhile(lambda cell: not cell, cells)))
                return delimiter, 2, indent if indent > 1 else 0
    return ",", 1, 0


def _holds_values(cells: list[str], delimiter: str, fewest: int) -> bool:
    values = [is_value(cell, delimiter) for cell in cells if cell]
    return sum(values) >= fewest and values[0] and (delimiter != " " or all(values))


def _sigrok_names(lines: list[str]) -> list[str]:
    match = next(filter(None, map(_SIGROK_CHANNELS.search, lines)), None)
    return split(re.sub(r"[;\t]", ",", match[1].replace('"', "")), ",") if match else []


def _without_hex(lines: list[str]) -> list[str]:
    """Logic 1 can end each row in a hexadecimal word. Any number will do in its place here."""
    for count, line in enumerate(lines, 1):
        if _HEX_HEADING.search(line):
            return lines[:count] + [_HEX_CELL.sub("0", row) for row in lines[count:]]
    return lines
