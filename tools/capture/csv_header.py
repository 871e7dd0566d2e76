"""What the text around a CSV's samples says: the labels over its columns, and its settings."""

import re
from collections.abc import Iterator

from ..errors import CommandError
from . import units
from .csv_cells import cell_at, is_value, split
from .csv_table import Table
from .traces import printable

INDEX_WORDS = ("sequence", "sample", "samples", "index")
TIME_WORDS = ("time", "timestamp", "t", "x")

# The names of settings, in lower case and with nothing but their letters and digits.
_RATE = r".*(?:sampl(?:e|ing)(?:rate|freq)|abtast(?:rate|freq)|échantillon|muestreo|采样率).*"
_INTERVAL = r".*(?:interval|sampl(?:e|ing)period|间隔).*|[tx]inc|x?increment|hresolution|deltat|dt"
_START = r"t0|start|xorg|xstart|hoffset"
_TIME_UNIT = r"(?:horizontal|h|x|time)units?"
_VOLT_UNIT = r"(?:vertical|v|y)units?"
_NAME = r"source|tracename|channel"
_LABEL = r"label"

_COMMENT_MARKS = ("#", "; ")
_NO_LABEL = re.compile(r"=|:$|\d:\d\d")  # but a setting, or the time of day
_UNIT_IN_KEY = re.compile(r"[(\[]([^)\]]*)[)\]]")


class Header:
    def __init__(self, table: Table) -> None:
        self._table = table
        headings = [line for line in table.above if self._is_heading(line)]
        upper, lower = [[], [], *map(self._labels, headings[-2:])][-2:]
        self._check_first_row(upper, lower)
        self._names, self._units = (upper, lower) if self._is_units(lower, upper) else (lower, [])
        self.width = max(table.width, len(lower))

        rows = [self._cells(line) for line in table.above] + table.beside()
        # Rigol writes two settings past the last channel, each over its value.
        rows += [list(pair) for pair in zip(upper, lower)][table.columns[-1] + 1 :]
        self._settings = [list(_keys_and_values(row)) for row in rows]

    def labels(self, column: int) -> list[str]:
        """The name over a column and its unit, as far as there are any."""
        return [label for row in (self._names, self._units) if (label := cell_at(row, column))]

    def is_labelled(self, column: int, words: tuple[str, ...]) -> bool:
        return any(_opens_with(label, words) for label in self.labels(column))

    def interval_us(self) -> float | None:
        intervals = (units.duration_us(text) for text in self._values(_INTERVAL, with_unit=True))
        rates = map(units.sample_interval_us, self._values(_RATE, with_unit=True))
        return next((us for us in (*intervals, *rates) if us and us > 0), None)

    def start_us(self) -> float:
        starts = map(units.duration_us, self._values(_START, with_unit=True))
        return next((us for us in starts if us is not None), 0.0)

    def time_unit_us(self) -> float | None:
        return next(filter(None, map(units.time_unit_us, self._values(_TIME_UNIT))), None)

    def volt_units_v(self, count: int) -> list[float | None]:
        """One for each of `count` channels."""
        found = list(filter(None, map(units.volt_unit_v, self._values(_VOLT_UNIT))))
        if len(found) == count:
            return [*found]
        return [found[0] if len(set(found)) == 1 else None] * count

    def channel_names(self, count: int) -> list[str]:
        """The instrument's names for `count` channels, if its settings list just so many."""
        return _just(count, self._table.sigrok_names or self._values(_NAME))

    def channel_labels(self, count: int) -> list[str]:
        """Likewise the names that its user gave them."""
        return _just(count, self._values(_LABEL))

    def _values(self, key: str, with_unit: bool = False) -> list[str]:
        """The cells after each mention of a setting. Its unit may stand in its name."""
        found = []
        for row in self._settings:
            keys = [cell for cell in row if _is_key(cell, key)]
            if keys:
                unit = match[1] if with_unit and (match := _UNIT_IN_KEY.search(keys[0])) else ""
                found += [cell + unit for cell in row[row.index(keys[0]) :] if cell not in keys]
        return found

    def _cells(self, line: str) -> list[str]:
        if line.startswith(_COMMENT_MARKS):  # a comma in a comment may be part of a number
            return re.split(r"[;\t]|,(?!\d)", line)
        delimiter = next((mark for mark in (self._table.delimiter, *";\t") if mark in line), ",")
        return split(line, delimiter)

    def _labels(self, line: str) -> list[str]:
        cells = split(line, self._table.delimiter)
        return ["" if _NO_LABEL.search(cell) else cell for cell in cells]

    def _is_heading(self, line: str) -> bool:
        """Not a blank row, a setting or a comment, unless that is NumPy's "# time_us,level"."""
        table = self._table
        cells = [cell for cell in self._labels(line)[table.indent :] if cell]
        if not cells or (is_value(cells[0], table.delimiter) and table.gaps):
            return False
        if line.startswith(_COMMENT_MARKS):
            return len(cells) == len(table.columns) and not re.search(r"^;|:", line)
        return not _is_key(re.split("[:;]", cells[0])[0], f"{_RATE}|{_INTERVAL}")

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


def _keys_and_values(cells: list[str]) -> Iterator[str]:
    """Cells such as "tInc = 1e-6" and "CH1:V" come apart, and empty ones go."""
    for cell in cells:
        yield from filter(None, (part.strip(' \t"') for part in re.split("[:=]", cell, maxsplit=1)))


def _opens_with(label: str, words: tuple[str, ...]) -> bool:
    return any(word in words for word in units.words(label)[:1])


def _is_key(cell: str, key: str) -> bool:
    return bool(re.fullmatch(key, "".join(units.words(_UNIT_IN_KEY.sub("", cell[:100])))))


def _just(count: int, names: list[str]) -> list[str]:
    return names if len(names) == count else [""] * count
