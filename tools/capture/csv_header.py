"""The labels over a CSV's columns: a row of names, and perhaps a row of units."""

import re

from ..errors import CommandError
from . import units
from .csv_cells import cell_at, is_value, split
from .csv_settings import COMMENT_MARKS, Settings, states_interval
from .csv_table import Table
from .traces import printable

INDEX_WORDS = ("sequence", "sample", "samples", "index")
TIME_WORDS = ("time", "timestamp", "t", "x")

_NO_LABEL = re.compile(r"=|:$|\d:\d\d")  # but a setting, or the time of day


class Header:
    def __init__(self, table: Table) -> None:
        self._table = table
        headings = [line for line in table.above if self._is_heading(line)]
        upper, lower = [[], [], *map(self._labels, headings[-2:])][-2:]
        self._check_first_row(upper, lower)
        self._names, self._units = (upper, lower) if self._is_units(lower, upper) else (lower, [])
        self.width = max(table.width, len(lower))

        # Rigol writes two settings past the last channel, each over its value.
        stacked = [list(pair) for pair in zip(upper, lower)][table.columns[-1] + 1 :]
        self.settings = Settings(table, stacked)

    def labels(self, column: int) -> list[str]:
        """The name over a column and its unit, as far as there are any."""
        return [label for row in (self._names, self._units) if (label := cell_at(row, column))]

    def is_labelled(self, column: int, words: tuple[str, ...]) -> bool:
        return any(_opens_with(label, words) for label in self.labels(column))

    def _labels(self, line: str) -> list[str]:
        cells = split(line, self._table.delimiter)
        return ["" if _NO_LABEL.search(cell) else cell for cell in cells]

    def _is_heading(self, line: str) -> bool:
        """Not a blank row, a setting or a comment, unless that is NumPy's "# time_us,level"."""
        table = self._table
        cells = [cell for cell in self._labels(line)[table.indent :] if cell]
        if not cells or (is_value(cells[0], table.delimiter) and table.gaps):
            return False
        if line.startswith(COMMENT_MARKS):
            return len(cells) == len(table.columns) and not re.search(r"^;|:", line)
        return not states_interval(cells[0])

    def _is_units(self, row: list[str], upper: list[str]) -> bool:
        """Is this a row of units, under a row of names?"""
        columns = self._table.columns
        first, *others = (cell_at(row, column) for column in columns)
        if not cell_at(upper, columns[-1]) or _opens_with(first, TIME_WORDS):
            return False
        if _opens_with(upper[columns[0]], (*TIME_WORDS, "source")):
            return True
        in_units = units.is_unit(first) or _opens_with(first, INDEX_WORDS)
        return in_units and any(map(units.is_unit, others))

    def _check_first_row(self, upper: list[str], lower: list[str]) -> None:
        """A spoilt first sample would otherwise pass for the header."""
        table = self._table
        named_above, named = (_opens_with(cell_at(row, 0), TIME_WORDS) for row in (upper, lower))
        numbers = any(is_value(cell_at(lower, column), table.delimiter) for column in table.columns)
        if named_above and all(upper) and numbers and not named:
            raise CommandError(
                f"the first row, {printable(table.delimiter.join(lower))!r}, is not all numbers;"
                " correct or delete it"
            )


def _opens_with(label: str, words: tuple[str, ...]) -> bool:
    return any(word in words for word in units.words(label)[:1])
