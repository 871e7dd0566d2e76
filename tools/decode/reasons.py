"""Why a channel shows no frame, and what to do about it."""

import math
from collections.abc import Collection

import numpy as np

from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import BIT_MIN_US, PULSE_MIN_US

from ..capture.analogue import HIGH_V, Analogue
from ..capture.flags import TIME_UNITS_US, Flags
from ..capture.traces import WINDOW_EDGES, Capture, Trace
from . import framing, levels, pwm
from .levels import volts
from .timeline import Remark, Timeline

_SLIPS = (1e3, 1e6, 1e9, 1e-3, 1e-6, 1e-9)  # from one unit of time to another
_FEWEST_BITS = 16
_MANY = 0.1  # of the pulses
_FINEST_INTERVAL_US = 2e-6  # no scope samples faster
_GOOD_INTERVAL_US = PULSE_MIN_US / 2
_FASTER = "sample at 4 MS/s or more"


def misreading(trace: Trace, capture: Capture, families: Collection[Family]) -> str | None:
    """The flag that gives sound frames where there are none, found by trying it."""
    if len(trace) < 2 * _FEWEST_BITS or _has_frame(trace, families):
        return None
    if _has_frame(trace, families, invert=True):
        flag = "leave out" if capture.flags.invert else "add"
        return f"the line is inverted, as its frames are upside down; {flag} --invert"
    for factor in _SLIPS:
        if _has_frame(trace, families, factor):
            return _wrong_time(trace, capture, factor)
    return None


def no_frame(trace: Trace, capture: Capture, timeline: Timeline) -> str:
    """The likeliest reason, short of a misreading."""
    span_us = trace.end_us - trace.start_us
    if trace.analogue and 0 < trace.resolution_us < _FINEST_INTERVAL_US:
        return (
            f"the time unit looks wrong, with samples {trace.resolution_us * 1e6:.3g} ps apart;"
            " give --time-unit or --sample-rate"
        )
    if span_us < _FEWEST_BITS * BIT_MIN_US:
        return (
            f"the capture lasts {span_us:.3g} µs, less than any frame; capture 2 ms or more, or"
            " check the time unit"
        )
    if trace.analogue and (reason := _from_volts(trace.analogue, capture.flags, len(trace))):
        return reason
    if not len(trace):
        level = "high" if trace.first_level else "low"
        return f"the line stays {level}; check the probe's pin, and trigger on a falling edge"
    return _from_widths(trace) or _from_timeline(trace, timeline)


def undersampled(trace: Trace) -> str | None:
    """Said of a trace that is slowly sampled, and has many pulses of only a sample or two."""
    interval_us = trace.resolution_us
    if interval_us <= _GOOD_INTERVAL_US or _share_under(trace, 2.5 * interval_us) <= _MANY:
        return None
    return (
        f"the sample rate is too low, as pulses can hide in the {interval_us:.3g} µs between"
        f" samples; {_FASTER}"
    )


def _has_frame(
    trace: Trace, families: Collection[Family], factor: float = 1.0, invert: bool = False
) -> bool:
    """Would the first edges hold a well-timed frame, with their times scaled or levels swapped?"""
    trial = trace.variant([trace.edges(0, WINDOW_EDGES) * factor])
    trial.first_level ^= invert
    trial.start_us *= factor
    trial.finish(trace.end_us * factor, min(trace.resolution_us * factor, _GOOD_INTERVAL_US))
    return any(
        candidate.addressed and framing.is_well_timed(trial, family, candidate.edge)
        for family in families
        for candidate in framing.candidates(trial, family)
    )


def _wrong_time(trace: Trace, capture: Capture, factor: float) -> str:
    way = f"{max(factor, 1 / factor):,.0f} times too {'fast' if factor > 1 else 'slow'}"
    if not capture.time_unit_us and trace.resolution_us:
        hertz = 1e6 / (trace.resolution_us * factor)
        return f"the sample rate looks wrong, as the frames are {way}; give --sample-rate {hertz:g}"
    unit_us = (capture.time_unit_us or 0) * factor
    names = [name for name, us in TIME_UNITS_US.items() if math.isclose(us, unit_us)]
    cure = f"give --time-unit {names[0]}" if names else "export the capture with times in seconds"
    return f"the time unit looks wrong, as the frames are {way}; {cure}"


def _from_volts(analogue: Analogue, flags: Flags, edges: int) -> str | None:
    threshold_v = flags.threshold_v
    low_v, high_v, noise_v, moves = analogue.levels
    span = f"{volts(low_v)} to {volts(high_v)}"
    if threshold_v is not None and not low_v < threshold_v < high_v:
        return (
            f"the threshold of {volts(threshold_v)} is outside the trace, which runs from {span};"
            " leave out --threshold"
        )
    if not moves and not edges and low_v < high_v < HIGH_V:
        return (
            f"the swing is too small to tell from noise ({span}); check the probe's pin and its"
            f" factor, or try --threshold {analogue.levels.middle_v:.4f}"
        )
    if edges and noise_v > analogue.levels.swing_v / 6:
        return (
            f"the trace has no two clear levels, with noise of {volts(noise_v)} rms from {span};"
            " check the probe's pin, and shorten its ground lead"
        )
    if analogue.runts and threshold_v is None:
        runt = analogue.runts[0]
        between_v = (runt.peak_v + (low_v if runt.high else high_v)) / 2
        return (
            "some pulses swing too little for the chip; to see what was sent, try"
            f" --threshold {between_v:.2g}"
        )
    return None


def _from_widths(trace: Trace) -> str | None:
    head = trace.variant([trace.edges(0, WINDOW_EDGES)])
    cycles = [s.cycles for s in pwm.stretches(head, 2) if s.frequency_hz < pwm.FASTEST_HZ]
    steady = max(cycles, default=0) >= min(sum(cycles), pwm.LONGER_THAN_A_FRAME)
    if steady and 2 * sum(cycles) > 0.8 * (len(head) - 1):
        return "the line carries PWM, which needs no frames"
    if reason := undersampled(trace):
        return reason
    if (share := _share_under(trace, _GOOD_INTERVAL_US)) > _MANY:
        return (
            f"{share:.0%} of the pulses are too short for EasyScale, so this is noise or another"
            " signal; check the probe's pin, and shorten its ground lead"
        )
    return None


def _share_under(trace: Trace, width_us: float) -> float:
    widths_us = np.diff(trace.edges(0, WINDOW_EDGES))
    return np.count_nonzero(widths_us < width_us) / max(1, len(widths_us))


def _from_timeline(trace: Trace, timeline: Timeline) -> str:
    if trace.analogue and trace.analogue.judged:
        for fault, cure in levels.faults(trace.analogue):
            return f"{fault}; {cure}"
    if trace.resolution_us > PULSE_MIN_US:
        return f"the sample rate may be too low to show every pulse; {_FASTER}"
    if timeline.counts["violation"]:
        return "what was sent breaks off or is mistimed; mend the first violation"
    if len(trace) < 2 * _FEWEST_BITS or any(isinstance(item, Remark) for item in timeline.items):
        return (
            "the capture holds too few edges for a whole frame; trigger on a change of"
            " brightness, and capture for longer"
        )
    return "the pulses have no frame's shape; check that the probe is on CTRL or EN"
