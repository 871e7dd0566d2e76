"""Finds where frames begin, so that the receiver can be set in step with them.

A chip is in step from its entry pattern on. A capture may hold no entry, or a missed one, or a
broken frame. This module only spots the shape of a frame; reading it is the receiver's job.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tps_drivers.sim.events import Event, Frame, Violation
from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import LONG_MAX_US, NOT_ENTRY_US, Receiver

from ..capture.traces import Bools, Floats, Trace

_MOST_STALLS = 2


class Candidate(NamedTuple):
    """A falling edge that looks like the start of a frame."""

    edge: int  # its index
    addressed: bool  # the fixed bits are the family's
    alone: bool  # the line is idle before and after
    whole: bool  # it is of a frame's length, with an idle line or another frame to each side


def candidates(
    trace: Trace, family: Family, start: int = 0, stop: int | None = None
) -> Iterator[Candidate]:
    """In order. Those not both addressed and alone still need `is_frame`."""
    reach = 4 * len(family.signature) + 2  # edges: this frame and a neighbour
    for first, last in trace.windows(start, stop):
        origin = max(0, first - reach)
        origin += trace.level_after(origin)  # the first falling edge
        found = _search(trace, family, origin, last + reach)
        yield from (candidate for candidate in found if first <= candidate.edge < last)


def is_frame(trace: Trace, family: Family, candidate: Candidate) -> bool:
    """Other protocols can match by chance, so short of a full match the timing must be right."""
    sure = candidate.addressed and candidate.alone
    return sure or is_well_timed(trace, family, candidate.edge)


def is_well_timed(trace: Trace, family: Family, edge: int) -> bool:
    frame, breaches = read_frame(trace, family, edge)
    if not frame or any(breach.rule != "address" for breach in breaches):
        return False
    periods = [bit.low_us + bit.high_us for bit in frame.bits]
    return len({bit.value for bit in frame.bits}) > 1 and max(periods) < 2 * min(periods)


def read_frame(trace: Trace, family: Family, edge: int) -> tuple[Frame | None, list[Violation]]:
    """What a receiver makes of one frame's worth of edges, from this falling one on."""
    events: list[Event] = []
    receiver = Receiver(family, events.append, trace.resolution_us)
    receiver.join("easyscale")
    for count, time_us in enumerate(trace.edges(edge, edge + 2 * len(family.signature)).tolist()):
        receiver.edge(time_us, count % 2)
    breaches = [e for e in events if isinstance(e, Violation) and e.severity == "violation"]
    return next((event for event in events if isinstance(event, Frame)), None), breaches


def _search(trace: Trace, family: Family, origin: int, stop: int) -> Iterator[Candidate]:
    """Every array here has one item for each low from the edge `origin` on."""
    lows_us, highs_us = _widths(trace, origin, stop)
    length, count = len(family.signature), len(lows_us)
    if count < length - len(family.runs):
        return
    place = np.arange(count)
    at_start, at_end = origin <= 1, stop >= len(trace)

    idle = highs_us > LONG_MAX_US
    stalled = idle | (lows_us > LONG_MAX_US)
    off = lows_us >= family.shutdown_us
    stalls = _count_ahead(stalled, length - 1)
    addressed = (stalls <= _MOST_STALLS) & (_count_ahead(off, length - 2) == 0)
    ones = highs_us > lows_us
    for offset, bit in enumerate(family.signature):
        if bit != ".":
            addressed &= _shift(stalled | (ones == (bit == "1")), offset)

    # A shutdown or an entry pattern marks off a frame as well as an idle line does.
    marks = idle | off | ((lows_us > NOT_ENTRY_US) & (lows_us > 4 * _shift(lows_us, 1)))
    opens = _shift(marks, -1) | ((place == 0) & at_start)
    ends = idle | _shift(off, 1)
    closes = _shift(ends, length - 1)
    cut_short = np.zeros(count, bool)  # each end of stream may be missing
    for missing in range(1, len(family.runs) + 1):
        cut_short |= _shift(ends, length - 1 - missing) & (place + length - missing < count)
    if at_end and trace.end_us - trace.time(len(trace) - 1) > LONG_MAX_US:
        cut_short |= (place + length > count) & (place + length - len(family.runs) <= count)

    alone = opens & (closes | (addressed & cut_short))
    opened, closed = opens | _shift(addressed, -length), closes | _shift(addressed, length)
    follows = opened | ((place < length) & at_start)
    leads = closed | ((place + 2 * length > count) & at_end)
    found = np.flatnonzero((addressed & (alone | follows & leads)) | (alone & (stalls == 0)))
    columns = (origin + 2 * found, addressed[found], alone[found], (opened & closed)[found])
    yield from map(Candidate, *(column.tolist() for column in columns))


def _widths(trace: Trace, origin: int, stop: int) -> tuple[Floats, Floats]:
    """Each low and the high after it. The last high in the capture counts as idle."""
    edges = trace.edges(origin, stop)
    if len(edges) % 2 and stop >= len(trace):
        edges = np.append(edges, trace.end_us)
    widths = np.diff(edges[: len(edges) // 2 * 2], append=np.inf)
    return widths[::2], widths[1::2]


def _shift(values: np.ndarray, by: int) -> np.ndarray:
    """Item n of the result is item n + `by` of `values`, or zero where there is none."""
    padding = np.zeros(abs(by), values.dtype)
    if by >= 0:
        return np.concatenate([values, padding])[by:]
    return np.concatenate([padding, values])[:by]


def _count_ahead(flags: Bools, span: int) -> np.ndarray:
    """How many flags are set among the `span` from each place on."""
    sums = np.cumsum(np.concatenate([[0], flags, np.zeros(span, int)]))
    return (sums[span:] - sums[:-span])[: len(flags)]
