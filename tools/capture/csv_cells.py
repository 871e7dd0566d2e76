"""A CSV's cells, and the numbers in them."""

import csv
import re

ISO_TIME = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](\d+))?(Z|[-+]\d\d:\d\d)?", re.I)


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


def cell_at(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def plain(text: str, delimiter: str) -> str:
    """The text with its numbers spelled as Python's are. PicoScope writes ∞ for over range."""
    text = text.replace("∞", "inf").replace("\N{MINUS SIGN}", "-")
    return text if delimiter == "," else text.replace(",", ".")


def number(cell: str, delimiter: str) -> float | None:
    try:
        return float(plain(cell, delimiter))
    except ValueError:
        return None


def is_value(cell: str, delimiter: str) -> bool:
    return number(cell, delimiter) is not None or bool(ISO_TIME.fullmatch(cell))
