"""Picks the channel and the chip family, and decodes with them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from tps_drivers.sim import families
from tps_drivers.sim.events import Violation

from ..capture.text import Progress
from ..capture.traces import Trace, listing
from ..chips import CHIPS
from ..errors import CommandError
from . import entry, framing, player
from .pwm import LONGER_THAN_A_FRAME, Stretch, stretches
from .timeline import Timeline

FAMILIES = {
    "TPS61165": families.TPS61165,
    "TPS61162": families.TPS61162,
    "TPS61163": families.TPS61162,
    "TPS61162D": families.TPS61162,
}
_EACH_FAMILY = ("TPS61165", "TPS61162")
_CHIP_IN_NAME = re.compile(r"TPS\d{5}(?:D(?![A-Z]))?")
_MOST_TRIALS = 2000  # of shapes that lack the address

# How sure it is that a channel carries a family's frames.
_NOTHING, _WRONG_ADDRESS, _FRAMES = range(3)


@dataclass
class Decoded:
    chip: str | None
    trace: Trace | None
    timeline: Timeline
    note: str = ""  # on the choice


def decode(traces: Sequence[Trace], chip: str | None, progress: Progress) -> Decoded:
    traces = [trace for trace in traces if chip and _named_chip(trace) == chip] or traces
    traces = [trace for trace in traces if len(trace)] or traces
    evidence = {}
    for count, trace in enumerate(traces, 1):
        evidence[trace] = {name: _evidence(trace, name) for name in _EACH_FAMILY}
        progress(count, len(traces))

    wanted = [FAMILIES[chip].name] if chip else _EACH_FAMILY
    scores = {trace: max(evidence[trace][name] for name in wanted) for trace in traces}
    if best := max(scores.values()):
        chosen = [trace for trace in traces if scores[trace] == best]
    else:
        chosen = (
            [trace for trace in traces if any(evidence[trace].values()) or entry.has_attempt(trace)]
            or [trace for trace in traces if any(stretches(trace, LONGER_THAN_A_FRAME))]
            or list(traces)
        )
    if len(chosen) == 1:
        return _decode_one(chosen[0], chip, evidence[chosen[0]], progress)
    names = listing([trace.name for trace in chosen])
    if best:
        raise CommandError(f"frames are on several channels ({names}); pick one with --channel")
    return Decoded(chip, None, Timeline(), f"For a timeline, pick from {names} with --channel.")


def _decode_one(
    trace: Trace, chip: str | None, evidence: dict[str, int], progress: Progress
) -> Decoded:
    best = max(evidence.values())
    likely = [name for name, score in evidence.items() if best and score == best]
    named = _named_chip(trace)
    if not chip and len(likely) > 1:
        raise CommandError(
            f"channel {trace.name} has frames for both {' and '.join(likely)}; pick one with --chip"
        )
    if not chip and likely:
        chip = named if named in FAMILIES and FAMILIES[named].name in likely else likely[0]
    chip = chip or named

    if chip and not best and _is_pwm_pin(trace, chip):
        return Decoded(chip, trace, player.pwm_only(trace))
    if chip:
        family = FAMILIES[chip]
        other = likely and family.name not in likely
        note = f"The frames look like a {likely[0]}'s: check --chip." if other else ""
        timeline = player.play(trace, family, bool(best), progress)
        if chip == "TPS61165":
            _check_pwm_frequency(timeline)
        return Decoded(chip, trace, timeline, note)

    timeline = player.play(trace, families.TPS61165, False, progress)
    if not timeline.findings:
        return Decoded(None, trace, timeline)
    other_timeline = player.play(trace, families.TPS61162, False, progress)
    timeline = min(timeline, other_timeline, key=lambda t: t.counts["violation"])
    return Decoded(None, trace, timeline, "No frame shows which chip this is: name it with --chip.")


def _check_pwm_frequency(timeline: Timeline) -> None:
    """TPS61165 section 9.2.1.2.2, with 1% allowed for the host's clock and the analyser's."""
    for item in timeline.items:
        if isinstance(item, Stretch) and not 6500 * 0.99 <= item.frequency_hz <= 100_000 * 1.01:
            message = f"PWM at {item.frequency_hz:.0f} Hz is outside the TPS61165's range"
            timeline.find(Violation(item.time_us, "pwm-frequency", message, severity="warning"))


def _named_chip(trace: Trace) -> str | None:
    match = _CHIP_IN_NAME.search(trace.name.upper())
    return match[0] if match and match[0] in CHIPS else None


def _is_pwm_pin(trace: Trace, chip: str) -> bool:
    """Only the TPS61165 takes PWM and EasyScale on one pin."""
    return chip not in FAMILIES or (chip != "TPS61165" and "PWM" in trace.name.upper())


def _evidence(trace: Trace, name: str) -> int:
    family = FAMILIES[name]
    doubtful: list[framing.Candidate] = []
    for candidate in framing.candidates(trace, family):
        if candidate.addressed and framing.is_frame(trace, family, candidate):
            return _FRAMES
        if len(doubtful) < _MOST_TRIALS:
            doubtful.append(candidate)
    found = any(framing.is_frame(trace, family, candidate) for candidate in doubtful)
    return _WRONG_ADDRESS if found else _NOTHING
