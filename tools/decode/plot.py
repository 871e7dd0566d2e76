"""Draws the whole waveform, and under it close-ups of each kind of fault and the first frames."""

import io
import textwrap
import warnings
from itertools import groupby
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from tps_drivers.sim.events import Bit
from tps_drivers.sim.families import Family

from ..capture.analogue import HIGH_V, LOW_V
from ..capture.traces import Trace
from . import framing, report
from .choice import FAMILIES
from .curves import Curve, curves
from .decoding import Decoded
from .timeline import Timeline
from .views import View, close_ups, whole

_COLOURS = {"violation": "tab:red", "warning": "tab:orange", "uncertain": "tab:gray"}
_CAPTION_CHARS = 160
_CODES_ACROSS = 45  # so many labels fit side by side
_FIELDS = ("address", "data", "RFA")  # in the order of `Family.fields`

# Heights, as shares of a panel. The waveform and its marks stay under the rows of labels.
_WAVE_TOP = 0.68
_BITS_ROW = 0.71
_FIELDS_ROW = 0.85


def save(path: Path, name: str, decoded: Decoded, traces: list[Trace]) -> None:
    """Without a chosen channel, draw the first few that move."""
    if decoded.raw is None:
        moving = ([trace for trace in traces if len(trace)] or traces)[:8]
        views = [(trace, [whole(trace, trace.name)]) for trace in moving]
    else:
        trace = decoded.raw
        views = [(trace, [whole(trace, "the whole capture"), *close_ups(trace, decoded.timeline)])]
    panels = [(trace, *pair) for trace, own in views for pair in zip(own, curves(trace, own))]

    figure = Figure(figsize=(12, 0.6 + 2 * len(panels)), layout="constrained")
    figure.suptitle(f"{name}: {report.title(decoded)}", parse_math=False)
    column = figure.subplots(len(panels), squeeze=False)[:, 0]
    for place, (axes, (trace, view, curve)) in enumerate(zip(column, panels)):
        _waveform(axes, trace, view, curve)
        _faults(axes, decoded.timeline, view)
        if view.frame and decoded.trace is not None and decoded.chip:
            _fields(axes, decoded.trace, FAMILIES[decoded.chip], view.frame.time_us)
        elif place == 0:
            _codes(axes, decoded.timeline, view)
    column[-1].set_xlabel("time, ms")
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in another script
        figure.savefig(image, format=path.suffix[1:].lower())
    path.write_bytes(image.getvalue())


def _waveform(axes: Axes, trace: Trace, view: View, curve: Curve) -> None:
    axes.step(curve.times_us / 1000, curve.values, where="post", linewidth=0.9)
    bottom, top = 0.0, 1.0
    if trace.analogue:
        bottom, top = curve.values.min(initial=0), curve.values.max(initial=HIGH_V)
        axes.set_ylabel("counts" if trace.analogue.raw else "volts")
        if not trace.analogue.raw:
            _limits(axes)
    margin = (top - bottom) / 15
    axes.set_ylim(bottom - margin, bottom - margin + (top - bottom + 2 * margin) / _WAVE_TOP)
    ticks = MaxNLocator(4, steps=[1, 2, 5]).tick_values(bottom, top) if trace.analogue else (0, 1)
    axes.set_yticks([tick for tick in ticks if bottom - margin <= tick <= top + margin])
    if view.to_us > view.from_us:
        axes.set_xlim(view.from_us / 1000, view.to_us / 1000)
    axes.ticklabel_format(axis="x", useOffset=False)
    caption = "\n".join(textwrap.fill(line, _CAPTION_CHARS) for line in view.captions)
    axes.set_title(caption, loc="left", fontsize=9, parse_math=False)


def _limits(axes: Axes) -> None:
    """Their labels stand in the margin, one above its line and one below."""
    for limit_v, name, side in ((HIGH_V, "high", "bottom"), (LOW_V, "low", "top")):
        axes.axhline(limit_v, color="tab:green", linestyle="dotted", linewidth=1)
        axes.text(
            1.005,
            limit_v,
            f"{name}: {limit_v} V",
            transform=axes.get_yaxis_transform(),
            verticalalignment=side,
            color="tab:green",
            fontsize=8,
        )


def _faults(axes: Axes, timeline: Timeline, view: View) -> None:
    for severity, colour in _COLOURS.items():
        at_ms = [f.time_us / 1000 for f in timeline.of(severity) if view.shows(f.time_us)]
        across = axes.get_xaxis_transform()
        axes.vlines(at_ms, 0, _WAVE_TOP, colour, linewidth=4, alpha=0.4, transform=across, zorder=1)


def _codes(axes: Axes, timeline: Timeline, view: View) -> None:
    """Over each frame that has room for it."""
    room_us = (view.to_us - view.from_us) / _CODES_ACROSS
    free_us = view.from_us + room_us / 4
    for frame in timeline.frames:
        if (middle_us := (frame.time_us + frame.end_us) / 2) >= free_us:
            _label(axes, middle_us, _BITS_ROW, str(frame.code))
            free_us = middle_us + room_us


def _fields(axes: Axes, trace: Trace, family: Family, time_us: float) -> None:
    frame, _ = framing.read_frame(trace, family, trace.edges_before(time_us))
    if not frame:
        return
    for bit in frame.bits:
        _label(axes, (bit.time_us + _end_us(bit)) / 2, _BITS_ROW, str(bit.value))
    texts = {"address": f"address 0x{frame.address:02X}", "data": f"data {frame.code}"}
    for field, group in groupby(zip(_field_of_each_bit(family), frame.bits), lambda pair: pair[0]):
        bits = [bit for _, bit in group]
        if field:
            from_us, to_us = bits[0].time_us, _end_us(bits[-1])
            rule, across = [_FIELDS_ROW - 0.02] * 2, axes.get_xaxis_transform()
            axes.plot([from_us / 1000, to_us / 1000], rule, "k|-", linewidth=0.7, transform=across)
            _label(axes, (from_us + to_us) / 2, _FIELDS_ROW, texts.get(field, field))


def _field_of_each_bit(family: Family) -> list[str]:
    """Found by setting one bit at a time. A bit that must be zero has no name."""
    places = range(sum(family.runs))
    alone = (family.fields([int(other == place) for other in places]) for place in places)
    return ["".join(name for name, value in zip(_FIELDS, fields) if value) for fields in alone]


def _end_us(bit: Bit) -> float:
    return bit.time_us + bit.low_us + bit.high_us


def _label(axes: Axes, time_us: float, row: float, text: str) -> None:
    across = axes.get_xaxis_transform()
    axes.text(time_us / 1000, row, text, transform=across, ha="center", va="bottom", fontsize=8)
