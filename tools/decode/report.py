"""A decoded capture as text, and as JSON."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

from tps_drivers.sim.events import Entry, Shutdown, Violation, Wake

from ..capture.analogue import Analogue
from . import levels
from .decoding import Decoded
from .pwm import Stretch
from .timeline import SEVERITIES, Command, Item, Remark, Timeline

_HEADINGS = dict(zip(SEVERITIES, ("Violations", "Warnings", "Uncertain")))
_PLAIN = {Shutdown: "shutdown", Wake: "wake", Entry: "entry: EasyScale mode"}
_ACKS = {True: "ACK", False: "no ACK", None: "ACK unclear"}
_UNCERTAIN_SHOWN = 10


def title(decoded: Decoded) -> str:
    parts = [decoded.chip or "Unknown chip"]
    if decoded.trace is not None:
        parts.append(f"channel {decoded.trace.name}")
        if decoded.trace.resolution_us:
            parts.append(f"sampled every {decoded.trace.resolution_us:.3g} µs")
    return ", ".join(parts)


def text_lines(decoded: Decoded) -> Iterator[str]:
    timeline = decoded.timeline
    yield title(decoded)
    if analogue := _analogue(decoded):
        yield levels.summary(analogue)
    if timeline.items:
        yield ""
        yield f"{'time, ms':>12}"
        yield from (_row(item.time_us, describe(item)) for item in timeline.items)
    for severity in SEVERITIES:
        yield from _findings(timeline, severity)
    yield ""
    if margin := timeline.margin:
        yield (
            f"Worst margin: {round(margin.spare_us, 2) + 0:+.2f} µs at {margin.time_us / 1000:.3f}"
            f" ms ({margin.what}: {margin.measured:.2f} µs, limit {margin.limit:.2f} µs)"
        )
    frames = len(timeline.frames)
    counts = timeline.counts
    yield (
        f"{_count(frames, 'frame') if frames else 'No EasyScale frame found'},"
        f" {_count(counts['violation'], 'violation')}, {_count(counts['warning'], 'warning')},"
        f" {counts['uncertain']} uncertain."
    )
    if decoded.reason:
        yield from (f"Likely reason: {line}." for line in decoded.reason.splitlines())
    yield from decoded.notes


def describe(item: Item) -> str:
    if isinstance(item, Command):
        ack = f", {_ACKS[item.acked]}" if item.ack_requested else ""
        ignored = "" if item.accepted else f", address 0x{item.address:02X}, ignored"
        return f"frame: code {item.code}, {item.share:.1%} of full scale{ack}{ignored}"
    if isinstance(item, Stretch):
        varies = item.most_duty - item.least_duty > 0.05
        spread = f" ({item.least_duty:.1%} to {item.most_duty:.1%})" if varies else ""
        return (
            f"PWM: {item.frequency_hz / 1000:.5g} kHz, duty {item.duty:.1%}{spread},"
            f" for {(item.end_us - item.time_us) / 1000:.3f} ms"
        )
    return item.text if isinstance(item, Remark) else _PLAIN[type(item)]


def json_lines(decoded: Decoded) -> Iterator[str]:
    """One object, with each frame or finding on a line of its own."""
    timeline = decoded.timeline
    lists: dict[str, Sequence[Command | Stretch | Violation]] = {
        "frames": timeline.frames,
        "pwm": [item for item in timeline.items if isinstance(item, Stretch)],
        "violations": timeline.of("violation"),
        "warnings": timeline.of("warning"),
        "uncertain": timeline.of("uncertain"),
    }
    yield "{"
    yield f'  "chip": {json.dumps(decoded.chip)},'
    yield f'  "channel": {json.dumps(None if decoded.trace is None else decoded.trace.name)},'
    for key, items in lists.items():
        yield f'  "{key}": [' + ("" if items else "],")
        for count, item in enumerate(items, 1):
            yield f"    {json.dumps(_keys(item, timeline))}" + (
                "," if count < len(items) else "\n  ],"
            )
    yield f'  "levels": {json.dumps(_level_keys(_analogue(decoded)))},'
    yield f'  "reason": {json.dumps(decoded.reason)},'
    yield f'  "notes": {json.dumps(decoded.notes)},'
    margin_us = timeline.margin.spare_us if timeline.margin else None
    yield f'  "worst_margin_us": {json.dumps(_rounded(margin_us))}'
    yield "}"


def _analogue(decoded: Decoded) -> Analogue | None:
    return None if decoded.trace is None else decoded.trace.analogue


def _level_keys(analogue: Analogue | None) -> dict[str, float | None] | None:
    if not analogue or analogue.raw:
        return None
    volts = {
        "low_v": analogue.levels.low_v,
        "high_v": analogue.levels.high_v,
        "falling_v": analogue.falling_v,
        "rising_v": analogue.rising_v,
    }
    return {key: _rounded(value) if math.isfinite(value) else None for key, value in volts.items()}


def _keys(item: Command | Stretch | Violation, timeline: Timeline) -> dict[str, Any]:
    keys: dict[str, Any]
    if isinstance(item, Command):
        names = ("address", "code", "ack_requested", "acked", "accepted")
        keys = {name: getattr(item, name) for name in names}
    elif isinstance(item, Stretch):
        keys = {name: _rounded(getattr(item, name)) for name in ("end_us", "frequency_hz", "duty")}
    else:
        keys = {"rule": item.rule, "message": item.message, "cure": timeline.cure(item)}
        keys |= {"measured_us": _rounded(item.measured), "limit_us": _rounded(item.limit)}
    return {"time_us": _rounded(item.time_us), **keys}


def _findings(timeline: Timeline, severity: str) -> Iterator[str]:
    found = timeline.of(severity)[: _UNCERTAIN_SHOWN if severity == "uncertain" else None]
    if not found:
        return
    yield ""
    yield f"{_HEADINGS[severity]}:"
    for finding, after in zip(found, [*found[1:], None]):
        yield _row(finding.time_us, f"{finding.rule}: {finding.message}")
        if severity != "uncertain" and (
            not after or timeline.cure(after) != timeline.cure(finding)
        ):
            yield f"{'':14}cure: {timeline.cure(finding)}"
    if more := timeline.counts[severity] - len(found):
        yield f"{'':14}and {more} more"
    if severity == "uncertain":
        yield f"{'':14}cure: capture at a higher sample rate, or leave more margin"


def _row(time_us: float, text: str) -> str:
    return f"{time_us / 1000:12.3f}  {text}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 4) + 0  # adding 0 turns -0.0 into 0.0
