"""Works out, from a CSV's first lines, where its times and its channels are."""

import re
from dataclasses import dataclass

from . import units
from .csv_clock import Clock, find_clock, tells_time
from .csv_header import Header
from .csv_table import find_table
from .flags import Flags

# Columns that pack several logic channels into one number: Logic 1's, and a scope's pod.
_WORD = re.compile(r"data ?\[(hex|dec|bin)\]", re.IGNORECASE)
_POD = re.compile(r"d(\d\d?) ?- ?d(\d\d?)", re.IGNORECASE)
_BASES = {"hex": 16, "dec": 10, "bin": 2}
_WORD_BITS = 16


@dataclass(frozen=True)
class Channel:
    column: int
    names: list[str]  # the first is shown, and --channel takes any
    unit_v: float | None = None
    bit: int | None = None  # of a column that packs several channels
    base: int = 10


@dataclass(frozen=True)
class Layout:
    first_line: int
    delimiter: str
    width: int  # cells in a row, without empty ones at the end
    gaps: bool  # rows may lack samples
    clock: Clock
    channels: list[Channel]


def find_layout(head: list[str], flags: Flags) -> Layout:
    table = find_table(head)
    header = Header(table)
    clock = find_clock(table, header, flags)
    columns = [column for column in table.columns if not tells_time(table, clock, column)]
    channels = _channels(header, columns)
    return Layout(table.first_line, table.delimiter, header.width, table.gaps, clock, channels)


def _channels(header: Header, columns: list[int]) -> list[Channel]:
    count, settings, channels = len(columns), header.settings, []
    stated = zip(settings.channel_names(count), settings.channel_labels(count))
    for column, (name, alias), unit_v in zip(columns, stated, settings.volt_units_v(count)):
        labels = header.labels(column)
        label = labels[0] if labels else ""
        names = list(filter(None, (name, label, units.without_unit(label), alias)))
        unit_v = next(filter(None, map(units.volt_unit_v, reversed(labels))), unit_v)
        whole = Channel(column, names or [f"column {column + 1}"], unit_v)
        channels += _unpacked(column, label) or [whole]
    return channels


def _unpacked(column: int, label: str) -> list[Channel]:
    if word := _WORD.fullmatch(label):
        first, last, base = 0, _WORD_BITS - 1, _BASES[word[1].lower()]
    elif pod := _POD.fullmatch(label):
        (first, last), base = sorted(map(int, pod.groups())), 10
    else:
        return []
    bits = range(min(last - first + 1, _WORD_BITS))
    return [Channel(column, [f"D{first + bit}"], bit=bit, base=base) for bit in bits]
