"""A pulse too long for a frame: which fault it is, and how much of the frame follows it."""

import math
from dataclasses import replace

import numpy as np

from tps_drivers.sim.events import Violation
from tps_drivers.sim.families import Family
from tps_drivers.sim.receiver import LONG_MAX_US

from ..capture.traces import Trace
from . import framing


def judge(
    trace: Trace, family: Family, stall: Violation, bits: int, index: int, thorough: bool
) -> tuple[Violation, int]:
    """The edge `index` ended the pulse, after `bits` whole bits.

    Returns the fault, and the index of the first edge that is no part of the broken frame.
    """
    runs = family.runs
    in_high = not trace.level_after(index)
    fall = index if in_high else index + 1
    owed = len(family.signature) - (bits + (bits >= runs[0]) + 1)
    rest = _remains(trace, family, fall, owed, thorough)
    if in_high and bits + 1 in (runs[0], sum(runs)) and rest < owed:
        message = f"no end of stream closed bit {bits + 1}: {stall.message}"
        stall = replace(stall, rule="end-of-stream", message=message)
    elif not bits and not rest:
        fell_us, rose_us = trace.edges(fall - 2, fall).tolist()
        message = f"a lone low of {rose_us - fell_us:.2f} µs is part of no frame"
        stall = Violation(fell_us, "stray", message, rose_us - fell_us)
    return stall, fall + 2 * rest


def _remains(trace: Trace, family: Family, fall: int, owed: int, thorough: bool) -> int:
    """How many lows from this falling edge on belong to a frame that lacks `owed` of them.

    They end at an idle line or, which is slow to look for, where the next frame begins.
    """
    stop = fall + 2 * owed + 1
    widths = np.diff(trace.edges(fall, stop), append=math.inf)
    lows_us, highs_us = widths[::2].tolist(), widths[1::2].tolist()
    rest = 0
    for count, (low_us, high_us) in enumerate(zip(lows_us, highs_us), 1):
        if low_us >= family.shutdown_us:
            return rest
        if high_us > LONG_MAX_US:
            rest = count
    if thorough and rest < owed <= len(highs_us):
        after = framing.candidates(trace, family, fall, stop)
        return next(((c.edge - fall) // 2 for c in after if c.addressed), rest)
    return rest
