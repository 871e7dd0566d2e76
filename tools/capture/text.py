"""Reads a text file in blocks of lines, whatever its encoding and line ends."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from ..errors import CommandError
from . import limits

Progress = Callable[[int, int], None]  # bytes done, of how many

_BLOCK_CHARS = 1 << 19
_MARKS = (  # UTF-32 first: its mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_RATE = re.compile(
    r"(\d{1,12}(?:[.,]\d{1,12})?(?:e[-+]?\d\d?)?)\s*([kmg]?)"
    r"(?:(?:hz|sa?/s|sps)\b.*)?"  # only after a unit is it plain that the number has ended
)


def line_blocks(path: Path, progress: Progress | None = None) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of a line, and a list of the lines from there on."""
    size = path.stat().st_size
    with open(path, "rb") as raw:
        encoding = _encoding(raw.read(1 << 16))
        raw.seek(0)
        with io.TextIOWrapper(raw, encoding, errors="replace") as text:
            number, rest = 1, ""
            while block := text.read(_BLOCK_CHARS):
                lines = (rest + block).split("\n")
                _check(number, lines, block)
                rest = lines.pop()
                yield number, lines
                number += len(lines)
                if progress:
                    progress(raw.tell(), size)
            yield number, [rest.removesuffix("\x1a")]  # DOS's end-of-file mark


def sample_interval_us(rate: str) -> float | None:
    """From a sample rate such as "24 MHz" or "1.0E+08"."""
    match = _RATE.fullmatch(rate.lower().strip().strip('",;|\t '))
    if not match:
        return None
    hertz = float(match[1].replace(",", ".")) * 1000 ** ("", "k", "m", "g").index(match[2])
    return 1e6 / hertz if hertz else None


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.9 * len(high_bytes):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # a guess, but it touches only names and the µ of a unit
    return "utf-8"


def _check(number: int, lines: list[str], block: str) -> None:
    if "\0" in block:
        raise CommandError("the file is binary; export the capture as CSV, VCD or sigrok .sr")
    longest = max(lines, key=len)
    if len(longest) > limits.LINE_CHARS:
        raise CommandError(
            f"line {number + lines.index(longest)} is over the limit of"
            f" {limits.LINE_CHARS:,} characters; export the capture with one sample a line"
        )
