"""Reads a text file in blocks of lines, whatever its encoding and line ends."""

import codecs
import io
from collections.abc import Callable, Iterator
from pathlib import Path

from ..errors import CommandError
from . import limits

Progress = Callable[[int, int], None]  # bytes done, of how many

HEAD_BYTES = 1 << 16  # that tell a file's format and its encoding

_BLOCK_CHARS = 1 << 19
_MARKS = (  # UTF-32 first: its mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def line_blocks(path: Path, progress: Progress | None = None) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of a line, and a list of the lines from there on."""
    size = path.stat().st_size
    with open(path, "rb") as raw:
        encoding = _encoding(raw.read(HEAD_BYTES))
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


def is_text(head: bytes) -> bool:
    return "\0" not in head.decode(_encoding(head), "replace")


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
