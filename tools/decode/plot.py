"""Draws the whole waveform, and under it close-ups of the first faults and frames."""

import io
import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..capture.traces import Floats, Trace
from . import report
from .choice import Decoded
from .timeline import Timeline

_CLOSE_UPS = 6
_COLUMNS = 4000  # a view with more edges than this shows where they are, not each one
_NEAR_EDGES = 52  # to each side of a fault outside any frame
_COLOURS = {"violation": "tab:red", "warning": "tab:orange", "uncertain": "tab:gray"}

View = tuple[float, float, str]  # from, to, caption


def save(path: Path, name: str, decoded: Decoded, traces: list[Trace]) -> None:
    """Without a chosen channel, draw the first few that move."""
    if decoded.trace is None:
        traces = ([trace for trace in traces if len(trace)] or traces)[:8]
        panels = [(trace, (trace.start_us, trace.end_us, trace.name)) for trace in traces]
    else:
        trace = decoded.trace
        whole = (trace.start_us, trace.end_us, "the whole capture")
        panels = [(trace, view) for view in (whole, *_close_ups(trace, decoded.timeline))]

    figure = Figure(figsize=(12, 0.6 + 1.6 * len(panels)), layout="constrained")
    figure.suptitle(f"{name}: {report.title(decoded)}", parse_math=False)
    column = figure.subplots(len(panels), squeeze=False)[:, 0]
    for place, (axes, (trace, view)) in enumerate(zip(column, panels)):
        _waveform(axes, trace, view)
        _marks(axes, decoded.timeline, view, with_bits=place > 0)
    column[-1].set_xlabel("time, ms")
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        figure.savefig(image, format=path.suffix[1:].lower())
    path.write_bytes(image.getvalue())


def _close_ups(trace: Trace, timeline: Timeline) -> list[View]:
    frames = timeline.frames
    views: list[View] = []
    for finding in (timeline.of("violation") + timeline.of("warning"))[:100]:
        at_us = finding.time_us
        if len(views) < _CLOSE_UPS - 1 and not any(a <= at_us <= b for a, b, _ in views):
            frame = next((f for f in frames if f.time_us <= at_us <= f.end_us), None)
            span = (frame.time_us, frame.end_us) if frame else _around(trace, at_us)
            views.append((*span, f"{finding.rule}: {finding.message}"))
    for frame in frames[:_CLOSE_UPS]:
        if len(views) < _CLOSE_UPS and not any(a <= frame.time_us <= b for a, b, _ in views):
            views.append((frame.time_us, frame.end_us, report.describe(frame)))
    return [(a - (b - a) / 20, b + (b - a) / 20, caption) for a, b, caption in sorted(views)]


def _around(trace: Trace, time_us: float) -> tuple[float, float]:
    index = trace.edges_before(time_us)
    edges = trace.edges(max(0, index - _NEAR_EDGES), index + _NEAR_EDGES)
    near = edges[np.abs(edges - time_us) < 1500]
    return float(near.min(initial=time_us - 20)), float(near.max(initial=time_us + 400))


def _waveform(axes: Axes, trace: Trace, view: View) -> None:
    from_us, to_us = max(view[0], trace.start_us), min(view[1], trace.end_us)
    start, stop = trace.edges_before(from_us), trace.edges_before(to_us)
    edges: Floats
    if stop - start > _COLUMNS:
        bins = np.linspace(from_us, to_us, _COLUMNS + 1)
        counts = sum(
            np.histogram(trace.edges(*window), bins)[0] for window in trace.windows(start, stop)
        )
        # Two edges more or fewer in one column draw the same.
        edges = np.repeat(bins[:-1], np.where(counts > 2, 2 + counts % 2, counts))
    else:
        edges = trace.edges(start, stop)
    levels = (trace.level_after(start - 1) + np.arange(len(edges) + 1)) % 2
    times_ms = np.concatenate([[from_us], edges, [to_us]]) / 1000
    axes.step(times_ms, np.append(levels, levels[-1]), where="post", linewidth=0.9)
    axes.set_title(view[2], loc="left", fontsize=9, parse_math=False)
    axes.set(ylim=(-0.15, 1.45), yticks=(0, 1), xmargin=0.005)
    axes.ticklabel_format(axis="x", useOffset=False)


def _marks(axes: Axes, timeline: Timeline, view: View, with_bits: bool) -> None:
    from_us, to_us, _ = view
    for severity, colour in _COLOURS.items():
        at_ms = [f.time_us / 1000 for f in timeline.of(severity) if from_us <= f.time_us <= to_us]
        axes.vlines(at_ms, -0.15, 1.45, colour, linestyles="dashed", linewidth=1)
    if with_bits:
        middles = ((bit.time_us + (bit.low_us + bit.high_us) / 2, bit) for bit in timeline.bits)
        labels = [(at_us, bit.value) for at_us, bit in middles if from_us <= at_us <= to_us]
    else:
        frames = timeline.frames
        labels = [(frame.time_us, frame.code) for frame in frames] if len(frames) <= 40 else []
    for at_us, label in labels:
        axes.text(at_us / 1000, 1.15, str(label), horizontalalignment="center", fontsize=8)
