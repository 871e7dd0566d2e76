"""Reads a value change dump, through pyvcd's tokenizer."""

import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import numpy as np
from vcd.reader import Token, TokenKind, VCDParseError, tokenize

from ..errors import CommandError
from . import limits
from .text import Progress, line_blocks
from .traces import Capture, Trace, printable
from .units import sample_interval_us

_UNITS = ("s", "ms", "us", "ns", "ps", "fs", "as", "zs")
# A released line (z) goes to its pull-up. An unknown one (x) stays where it was.
_LEVELS = {**dict.fromkeys((0, *"0lL"), False), **dict.fromkeys((1, *"1hHzZ"), True)}
_BATCH = 1 << 16
_SCOPES_NAMED = 8

_KEYWORD = re.compile(
    r"\$(?:comment|date|version|timescale\s+\d+\s*\w+|timescale|(?:scope|var)\s+\w+|upscope"
    r"|enddefinitions|end|dump(?:all|off|on|vars))(?!\S)",
    re.IGNORECASE,
)
_WIRE = re.compile(r"(\$var \w+ 1 \S+ )(.{1,500}?)(?= \$end)")
_SIGROK_RATE = re.compile(r"channels at (.*)")


def read(path: Path, capture: Capture, progress: Progress) -> None:
    stream = _AsciiStream(_tidy(line_blocks(path, progress)))
    tokens = _tokens(stream)
    wires, tick_us, interval_us = _declarations(tokens, capture)
    traces = capture.open(list(wires.values()))
    codes = list(wires)
    end_us = _changes(tokens, {codes[place]: traces[place] for place in traces}, tick_us, capture)
    capture.finish(end_us, capture.flags.interval_us or interval_us or tick_us)


def _declarations(
    tokens: Iterator[Token], capture: Capture
) -> tuple[dict[str, list[str]], float, float | None]:
    """The one-bit wires' names by their codes, a tick, and the sample interval if it is given.

    A wire has a name in each scope that it passes through, with or without the scopes' own.
    """
    wires: dict[str, list[str]] = {}
    scopes: list[str] = []
    magnitude, unit_us, interval_us = 1, None, None
    for token in tokens:
        if token.kind is TokenKind.VAR and token.var.size == 1:
            if token.var.type_.value not in ("real", "string", "event"):
                path = [*scopes[-_SCOPES_NAMED:], unquote(token.var.ref_str)]
                names = (".".join(path[-length:]) for length in range(1, len(path) + 1))
                wires.setdefault(token.var.id_code, []).extend(names)
        elif token.kind is TokenKind.SCOPE:
            scopes.append(token.scope.ident)
        elif token.kind is TokenKind.UPSCOPE:
            del scopes[-1:]
        elif token.kind is TokenKind.TIMESCALE:
            magnitude = min(token.timescale.magnitude or 1, 1 << 60)
            unit_us = 10.0 ** (6 - 3 * _UNITS.index(token.timescale.unit.value))
        elif token.kind is TokenKind.COMMENT and (match := _SIGROK_RATE.search(token.comment)):
            interval_us = sample_interval_us(match[1])
        elif token.kind is TokenKind.ENDDEFINITIONS:
            capture.time_unit_us = unit_us = capture.flags.time_unit_us or unit_us
            if not unit_us:
                raise CommandError("the VCD has no time unit; give it with --time-unit")
            return wires, magnitude * unit_us, interval_us
    raise CommandError("the VCD ends before $enddefinitions; export it again")


def _changes(
    tokens: Iterator[Token], traces: dict[str, Trace], tick_us: float, capture: Capture
) -> float:
    """Fill the traces. Returns the last time."""
    batches: dict[str, list[tuple[float, bool]]] = {code: [] for code in traces}

    def flush() -> None:
        for code, batch in batches.items():
            if batch:
                times_us, levels = np.array(batch).T
                traces[code].add(times_us, levels == 1)
                batch.clear()
        capture.check_size()

    now_us = 0.0
    for count, token in enumerate(tokens):
        data: Any = token.data
        if token.kind is TokenKind.CHANGE_TIME:
            before_us, now_us = now_us, min(data, 1 << 200) * tick_us
            if now_us < before_us:
                raise CommandError(
                    f"line {token.span.start.line}: time runs backwards; export the VCD again"
                )
        elif token.kind is TokenKind.CHANGE_SCALAR or token.kind is TokenKind.CHANGE_VECTOR:
            if data.id_code in batches and data.value in _LEVELS:
                batches[data.id_code].append((now_us, _LEVELS[data.value]))
        if count % _BATCH == 0:
            flush()
    flush()
    return now_us


def _tokens(stream: "_AsciiStream") -> Iterator[Token]:
    try:
        for token in tokenize(stream):
            stream.since_token = 0
            yield token
    except (VCDParseError, ValueError) as error:
        where = f"line {error.loc.line}: " if isinstance(error, VCDParseError) else ""
        reason = printable(re.sub(r"^\d+:\d+: ", "", str(error)))
        raise CommandError(f"{where}not valid VCD ({reason}); export it again")


def _tidy(blocks: Iterator[tuple[int, list[str]]]) -> Iterator[bytes]:
    """Mend what analysers write and the standard forbids, keeping the lines' numbers.

    That is text before the first keyword, keywords in capitals, and spaces or accents in names.
    """
    begun = False
    for _, lines in blocks:
        if not begun:
            first = next((n for n, line in enumerate(lines) if is_vcd(line)), len(lines))
            begun = first < len(lines)
            lines = [""] * first + lines[first:]
        text = _KEYWORD.sub(lambda match: match[0].lower(), "\n".join([*lines, ""]))
        text = _WIRE.sub(lambda match: match[1] + quote(match[2].strip(), safe=""), text)
        yield text.encode("ascii", "replace")


def is_vcd(line: str) -> bool:
    return bool(_KEYWORD.match(line.lstrip()))


class _AsciiStream(io.RawIOBase):
    """Feeds the tokenizer, which would otherwise gather a whole file while it waits for $end."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self.since_token = 0
        self._blocks = filter(None, blocks)
        self._block = io.BytesIO()

    def readinto(self, buffer: Any) -> int:
        if not (count := self._block.readinto(buffer)):
            self._block = io.BytesIO(next(self._blocks, b""))
            count = self._block.readinto(buffer)
        self.since_token += count
        if self.since_token > limits.DECLARATION_BYTES:
            raise CommandError(
                f"a VCD declaration is over the limit of {limits.DECLARATION_BYTES:,} bytes;"
                " look for a missing $end"
            )
        return count
