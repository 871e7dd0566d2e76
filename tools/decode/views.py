"""Chooses the stretches of a capture that are worth a close-up."""

from dataclasses import dataclass

import numpy as np

from tps_drivers.sim.events import Violation

from ..capture.traces import Trace
from . import report
from .timeline import Command, Timeline

_CLOSE_UPS = 6
_NEAR_EDGES = 52  # to each side of a fault outside any frame
_NEAR_US = 1500


@dataclass
class View:
    from_us: float
    to_us: float
    captions: list[str]
    frame: Command | None = None

    def shows(self, time_us: float) -> bool:
        return self.from_us <= time_us <= self.to_us


def whole(trace: Trace, caption: str) -> View:
    return View(trace.start_us, trace.end_us, [caption])


def close_ups(trace: Trace, timeline: Timeline) -> list[View]:
    """The first fault of each kind, and then the first frames that differ."""
    frames = timeline.frames
    kinds: dict[tuple[str, str], Violation] = {}
    for finding in timeline.of("violation") + timeline.of("warning"):
        kinds.setdefault((finding.rule, timeline.cure(finding)), finding)

    views: list[View] = []
    for finding in kinds.values():
        at_us, caption = finding.time_us, f"{finding.rule}: {finding.message}"
        frame = next((f for f in frames if f.time_us <= at_us <= f.end_us), None)
        if shared := [view for view in views if view.frame is frame and view.shows(at_us)]:
            shared[0].captions.append(caption)
        elif len(views) < _CLOSE_UPS - bool(frames):
            span = (frame.time_us, frame.end_us) if frame else _around(trace, at_us)
            views.append(_view(*span, caption, frame))

    shown = {report.describe(view.frame) for view in views if view.frame}
    for frame in frames[:1000]:
        if len(views) < _CLOSE_UPS and (caption := report.describe(frame)) not in shown:
            shown.add(caption)
            views.append(_view(frame.time_us, frame.end_us, caption, frame))
    return sorted(views, key=lambda view: view.from_us)


def _view(from_us: float, to_us: float, caption: str, frame: Command | None) -> View:
    margin_us = (to_us - from_us) / 20
    return View(from_us - margin_us, to_us + margin_us, [caption], frame)


def _around(trace: Trace, time_us: float) -> tuple[float, float]:
    index = trace.edges_before(time_us)
    edges = trace.edges(max(0, index - _NEAR_EDGES), index + _NEAR_EDGES)
    near = edges[np.abs(edges - time_us) < _NEAR_US]
    return float(near.min(initial=time_us - 20)), float(near.max(initial=time_us + 400))
