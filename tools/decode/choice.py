"""Picks the channel and the chip family, and decodes with them."""

import re
from dataclasses import dataclass, field
from itertools import islice

from tps_drivers.sim import families
from tps_drivers.sim.events import Violation

from ..capture.text import Progress
from ..capture.traces import Capture, Trace, listing
from ..chips import CHIPS
from ..errors import CommandError
from . import entry, framing, glitches, levels, player, reasons
from .pwm import LONGER_THAN_A_FRAME, Stretch, stretches
from .timeline import Command, Timeline

FAMILIES = {
    "TPS61165": families.TPS61165,
    "TPS61162": families.TPS61162,
    "TPS61163": families.TPS61162,
    "TPS61162D": families.TPS61162,
}
_EACH_FAMILY = {family.name: family for family in FAMILIES.values()}
_CHIP_IN_NAME = re.compile(r"TPS\d{5}(?:D(?![A-Z]))?")
_MOST_TRIALS = 2000  # of shapes that lack the address
_MOST_REASONS = 4  # where no channel stands out

# How sure it is that a channel carries a family's frames.
_NOTHING, _WRONG_ADDRESS, _FRAMES = range(3)


@dataclass
class Decoded:
    chip: str | None
    trace: Trace | None
    timeline: Timeline
    notes: list[str] = field(default_factory=list)  # on what was chosen or assumed
    reason: str | None = None  # why there is no frame
    raw: Trace | None = None  # the trace with its glitches


def decode(capture: Capture, chip: str | None, progress: Progress) -> Decoded:
    traces = [t for t in capture.traces if chip and _named_chip(t) == chip] or capture.traces
    traces = [trace for trace in traces if len(trace)] or traces
    cleaned, evidence = {}, {}
    for count, raw in enumerate(traces, 1):
        clean = glitches.clean(raw, _EACH_FAMILY.values())
        cleaned[clean.trace] = clean
        evidence[clean.trace] = {name: _evidence(clean.trace, name) for name in _EACH_FAMILY}
        progress(count, len(traces))

    chosen = _choose(evidence, chip)
    doubted = chosen if _FRAMES in evidence[chosen[0]].values() else list(evidence)
    if misread := _misread(doubted, capture, chip):
        decoded = misread
    elif len(chosen) == 1:
        decoded = _decode_one(chosen[0], chip, evidence[chosen[0]], progress)
        _judge_signal(decoded, cleaned[chosen[0]], capture)
    else:
        decoded = _undecided(chosen, capture, chip)

    if decoded.trace is not None:
        decoded.raw = cleaned[decoded.trace].raw
        if decoded.raw.analogue:
            decoded.notes += levels.notes(decoded.raw.analogue)
    decoded.notes += filter(None, [capture.note])
    return decoded


def _choose(evidence: dict[Trace, dict[str, int]], chip: str | None) -> list[Trace]:
    """The one channel with frames, or else all that are equally likely."""
    traces = list(evidence)
    wanted = [FAMILIES[chip].name] if chip else list(_EACH_FAMILY)
    scores = {trace: max(evidence[trace][name] for name in wanted) for trace in traces}
    if best := max(scores.values()):
        chosen = [trace for trace in traces if scores[trace] == best]
        if len(chosen) > 1:
            names = listing([trace.name for trace in chosen])
            raise CommandError(f"frames are on several channels ({names}); pick one with --channel")
        return chosen
    return (
        [trace for trace in traces if any(evidence[trace].values()) or entry.has_attempt(trace)]
        or [trace for trace in traces if any(stretches(trace, LONGER_THAN_A_FRAME))]
        or traces
    )


def _misread(traces: list[Trace], capture: Capture, chip: str | None) -> Decoded | None:
    """A timeline of a line that is upside down, or in the wrong unit, would only mislead."""
    for trace in traces:
        if reason := reasons.misreading(trace, capture, _EACH_FAMILY.values()):
            return Decoded(chip, trace, Timeline(), reason=reason)
    return None


def _undecided(traces: list[Trace], capture: Capture, chip: str | None) -> Decoded:
    each = (f"on {t.name}, {reasons.no_frame(t, capture, Timeline())}" for t in traces)
    note = f"For a timeline, pick from {listing([trace.name for trace in traces])} with --channel."
    return Decoded(chip, None, Timeline(), [note], "\n".join(islice(each, _MOST_REASONS)))


def _judge_signal(decoded: Decoded, cleaned: glitches.Cleaned, capture: Capture) -> None:
    timeline = decoded.timeline
    if not decoded.chip or decoded.chip in FAMILIES:  # other chips have other limits
        signal = any(isinstance(item, Command | Stretch) for item in timeline.items)
        for finding in (*levels.findings(cleaned.raw, signal), *cleaned.findings()):
            timeline.find(finding)
    if cleaned.count:
        decoded.notes.append(glitches.NOTE)
    if not timeline.frames:
        decoded.reason = reasons.no_frame(cleaned.trace, capture, timeline)
    elif timeline.counts["violation"] and (doubt := reasons.undersampled(cleaned.trace)):
        decoded.notes.append(f"The violations may be the capture's own: {doubt}.")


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
        notes = [f"The frames look like a {likely[0]}'s: check --chip."] if other else []
        timeline = player.play(trace, family, bool(best), progress)
        if chip == "TPS61165":
            _check_pwm_frequency(timeline)
        return Decoded(chip, trace, timeline, notes)

    timelines = []
    for family in _EACH_FAMILY.values():
        timelines.append(player.play(trace, family, False, progress))
        if not timelines[0].findings:
            return Decoded(None, trace, timelines[0])
    timeline = min(timelines, key=lambda timeline: timeline.counts["violation"])
    note = "No frame shows which chip this is: name it with --chip."
    return Decoded(None, trace, timeline, [note])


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
