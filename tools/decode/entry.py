"""What became of the entry window: the faults that leave a chip in the wrong mode."""

from collections.abc import Collection

import numpy as np

from tps_drivers.sim.events import Violation
from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import NOT_ENTRY_US, Receiver

from ..capture.traces import Trace
from . import framing
from .pwm import Stretch


def has_attempt(trace: Trace, families: Collection[Family]) -> bool:
    """Does a long low closely follow a shutdown anywhere?"""
    for start, stop in trace.windows():
        edges = trace.edges(start, stop + 3)
        if not trace.first_level:
            edges = edges[1:] if start else np.append(trace.start_us, edges)
        widths = np.diff(edges)
        for family in families:
            off_us, window_us = family.shutdown_us, family.entry_window_us
            for low in 2 * np.flatnonzero(widths[:-2:2] >= off_us):
                if widths[low + 1] < window_us and NOT_ENTRY_US < widths[low + 2] < off_us:
                    return True
    return False


def began_off(trace: Trace, family: Family) -> bool:
    """Does the capture start in the tail of a shutdown, and not of a bit, an ACK or PWM?

    A whole shutdown is left for the receiver to see.
    """
    edges = trace.edges(0, 5).tolist()
    if trace.first_level or not edges:
        return False
    if (low_us := edges[0] - trace.start_us) >= family.shutdown_us:
        return False
    lows_us = np.diff(edges)[1::2]
    if len(lows_us) == 2 and low_us < 1.1 * lows_us.min() and np.ptp(lows_us) < lows_us[0] / 10:
        return False  # PWM
    if low_us > family.ack_end_us:
        return True
    # So short a low counts only if a good entry follows it, and no frame ends within reach.
    near = framing.candidates(trace, family, 0, 2 * len(family.signature))
    if any(candidate.addressed and candidate.edge != 3 for candidate in near):
        return False
    trial = Receiver(family, lambda event: None, trace.resolution_us)
    for count, time_us in enumerate(edges[:3], 1):
        trial.edge(time_us, count % 2)
    return trial.mode == "easyscale"


def missed(trace: Trace, family: Family, index: int, woke_us: float) -> Violation:
    """Why a chip is in PWM mode at the frame that begins with this edge."""
    fell_us, rose_us = trace.edges(max(0, index - 2), max(2, index)).tolist()
    if fell_us <= woke_us or index < 2:
        at_us, measured, limit = trace.time(index), 0.0, family.entry_low_us
        cause = "no entry pattern followed the wake"
    elif rose_us - fell_us > NOT_ENTRY_US:
        at_us, measured, limit = fell_us, rose_us - woke_us, family.entry_window_us
        cause = f"entry ended {measured:.2f} µs after the wake, past the window of {limit} µs"
    else:
        at_us, measured, limit = fell_us, rose_us - fell_us, family.entry_low_us
        cause = f"the entry low lasted {measured:.2f} µs, under the limit of {limit} µs"
    message = f"{cause}, so the chip is in PWM mode and ignores the frames"
    return Violation(at_us, "entry", message, measured, limit)


def taken_for_entry(
    trace: Trace, family: Family, stretch: Stretch, fall: int, woke_us: float
) -> Violation | None:
    """Judge the low from the edge `fall`. TPS61165 section 9.2.1.2.1 allows PWM only 160 µs."""
    fell_us, rose_us = trace.edges(fall, fall + 2).tolist()
    past_us = min(rose_us, woke_us + family.entry_window_us) - fell_us - NOT_ENTRY_US
    if past_us <= 0:
        return None
    low_us = rose_us - fell_us
    message = (
        f"PWM at {stretch.frequency_hz:.0f} Hz was low for {low_us:.2f} µs in the entry window,"
        f" over the limit of {NOT_ENTRY_US} µs: the chip may take it for entry and ignore it"
    )
    severity = "violation" if past_us > trace.resolution_us else "uncertain"
    return Violation(fell_us, "pwm-entry", message, low_us, NOT_ENTRY_US, severity)
