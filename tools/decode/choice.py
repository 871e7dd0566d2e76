"""Picks the channel and the chip family."""

import re
from collections.abc import Sequence

from tps_drivers import sim
from tps_drivers.sim.families import Family

from ..capture.traces import Trace, listing
from ..chips import CATALOGUE, CHIPS
from ..errors import CommandError
from . import entry, framing
from .pwm import LONGER_THAN_A_FRAME, stretches

FAMILIES: dict[str, Family] = {
    name: getattr(sim, name)._FAMILY for name in CHIPS if "easyscale" in CATALOGUE[name].inputs
}
EACH_FAMILY = {name: family for name, family in FAMILIES.items() if name == family.name}
_CHIP_IN_NAME = re.compile(r"TPS\d{5}(?:[AD](?![A-Z]))?")
_MOST_TRIALS = 2000  # of shapes that lack the address

# How sure it is that a channel carries a family's frames.
_NOTHING, _WRONG_ADDRESS, FRAMES = range(3)
Evidence = dict[str, int]  # by the family's name


def shortlist(traces: Sequence[Trace], chip: str | None) -> Sequence[Trace]:
    """The channels that are named for the chip, if any are; and of those, the ones that move."""
    traces = [trace for trace in traces if chip and _named_chip(trace) == chip] or traces
    return [trace for trace in traces if len(trace)] or traces


def weigh(trace: Trace) -> Evidence:
    return {name: _evidence(trace, name) for name in EACH_FAMILY}


def channels(evidence: dict[Trace, Evidence], chip: str | None) -> list[Trace]:
    """The one channel with frames, or else all that are equally likely."""
    traces = list(evidence)
    wanted = [FAMILIES[chip].name] if chip else list(EACH_FAMILY)
    scores = {trace: max(evidence[trace][name] for name in wanted) for trace in traces}
    if best := max(scores.values()):
        chosen = [trace for trace in traces if scores[trace] == best]
        if len(chosen) > 1:
            names = listing([trace.name for trace in chosen])
            raise CommandError(f"frames are on several channels ({names}); pick one with --channel")
        return chosen
    return (
        [
            trace
            for trace in traces
            if any(evidence[trace].values()) or entry.has_attempt(trace, EACH_FAMILY.values())
        ]
        or [trace for trace in traces if any(stretches(trace, LONGER_THAN_A_FRAME))]
        or traces
    )


def likely_families(evidence: Evidence) -> list[str]:
    best = max(evidence.values())
    return [name for name, score in evidence.items() if best and score == best]


def chip_of(trace: Trace, likely: list[str]) -> str | None:
    """The frames tell the family, and the wire's name may tell which of its chips."""
    if len(likely) > 1:
        # Part of one family's frame can pass for another's, and a wrong address is nobody's.
        surest = max(likely, key=lambda name: len(FAMILIES[name].signature.replace(".", "")))
        likely = [name for name in likely if _has_whole_frame(trace, FAMILIES[name])] or [surest]
    if len(likely) > 1:
        raise CommandError(
            f"channel {trace.name} has frames for both {' and '.join(likely)}; pick one with --chip"
        )
    named = _named_chip(trace)
    if not likely or (named in FAMILIES and FAMILIES[named].name in likely):
        return named
    return likely[0]


def _has_whole_frame(trace: Trace, family: Family) -> bool:
    return any(
        candidate.addressed and candidate.whole and framing.is_frame(trace, family, candidate)
        for candidate in framing.candidates(trace, family)
    )


def _named_chip(trace: Trace) -> str | None:
    match = _CHIP_IN_NAME.search(trace.name.upper())
    return match[0] if match and match[0] in CHIPS else None


def is_pwm_pin(trace: Trace, chip: str) -> bool:
    """Some chips take PWM and EasyScale on one pin."""
    return chip not in FAMILIES or (not FAMILIES[chip].pwm_hz and "PWM" in trace.name.upper())


def _evidence(trace: Trace, name: str) -> int:
    family = FAMILIES[name]
    doubtful: list[framing.Candidate] = []
    for candidate in framing.candidates(trace, family):
        if candidate.addressed and framing.is_frame(trace, family, candidate):
            return FRAMES
        if len(doubtful) < _MOST_TRIALS:
            doubtful.append(candidate)
    found = any(framing.is_frame(trace, family, candidate) for candidate in doubtful)
    return _WRONG_ADDRESS if found else _NOTHING
