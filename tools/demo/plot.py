"""Draws a row for each chip: a close-up of its input, and its LED current."""

import itertools
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .simulator import Recording, Wire

_GAP_US = 400  # a wire that rests this long has ended a write
_MOST_EDGES = 64


def save(path: Path, recordings: list[Recording]) -> None:
    figure = Figure(figsize=(9, 0.6 + 1.15 * len(recordings)), dpi=100, layout="constrained")
    rows = figure.subplots(len(recordings), 2, squeeze=False, width_ratios=(3, 2))
    for (left, right), recording in zip(rows, recordings):
        _close_up(left, recording.wires[0])
        _currents(right, recording)
        for axes in (left, right):
            axes.spines[["top", "right"]].set_visible(False)
            axes.tick_params(labelsize=8)
    rows[-1][0].set_xlabel("µs", fontsize=9)
    rows[-1][1].set_xlabel("ms", fontsize=9)
    figure.savefig(path, format=path.suffix[1:].lower())


def _close_up(axes: Axes, wire: Wire) -> None:
    """The first burst of edges. On EasyScale that is the entry pattern and a frame."""
    edges = list(itertools.islice((edge for edge in wire.edges() if edge[0]), _MOST_EDGES))
    gaps = (n for n in range(1, len(edges)) if edges[n][0] - edges[n - 1][0] > _GAP_US)
    edges = edges[: next(gaps, None)]
    times = [time_us - edges[0][0] for time_us, _ in edges]
    levels = [level for _, level in edges]
    margin = max(times[-1] / 30, 1)
    times, levels = [-margin, *times, times[-1] + margin], [1 - levels[0], *levels, levels[-1]]
    axes.step(times, levels, where="post", linewidth=0.9)
    axes.set(yticks=(0, 1), ylim=(-0.15, 1.15), xmargin=0)
    axes.set_title(f"{wire.name.replace('_', ' ')}, as it wakes", loc="left", fontsize=9)


def _currents(axes: Axes, recording: Recording) -> None:
    lit = {name: points for name, points in recording.currents.items() if any(p[1] for p in points)}
    spans = [
        (a[0], b[0])
        for points in lit.values()
        for a, b in itertools.pairwise(points)
        if a[1] or b[1]
    ]
    from_us, to_us = min(spans)[0], max(spans)[1]
    for (name, points), colour in zip(lit.items(), ("tab:orange", "tab:green", "tab:purple")):
        times_ms = [(time_us - from_us) / 1000 for time_us, _ in points]
        axes.plot(times_ms, [ma for _, ma in points], colour, linewidth=1.2, label=name)
    length_ms = (to_us - from_us) / 1000
    axes.set_xlim(-0.04 * length_ms, 1.04 * length_ms)
    axes.set_title("LED current, mA", loc="left", fontsize=9)
    if len(lit) > 1:
        axes.legend(fontsize=8, frameon=False)
