"""An EasyScale frame cut into equal slots of time, for a loop that writes one level in each.

A bit is a few slots low, a few at its value and a few high, so its ratio is right however fast
the loop is. A table names each slot's level by a bit of the word to send.
"""

from micropython import const

from ..errors import TimingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interfaces import Signal

HIGH = const(24)  # two bits above any frame: one always set, one never
LOW = const(25)
SHORTEST_US = 2.4
# Slots that move nothing. Callbacks that were already due run in them, and the cache warms up.
LEAD_IN = const(3)

_LONGEST_US = const(330)


def shape(signal: "Signal", bare_us: float, usual_us: float) -> "tuple[int, int, float]":
    """A bit's slots at each edge and in the middle, and how long a slot should be."""
    edge, middle = 1, 3 if signal.ack else 2  # 1:4 where a pull-up slows the rise, or else 1:3
    slot_us = max(usual_us, signal.usual_short_us * 1.2)
    if signal.bitrate:
        slot_us = max(SHORTEST_US, 1e6 / signal.bitrate / (2 + middle))
    if max(slot_us, bare_us) * (1 + middle) > _LONGEST_US:
        middle = 2
    if slot_us * 3 > _LONGEST_US and bare_us * 7 < _LONGEST_US:
        edge, middle = 3, 4  # 3:7, since the long part is near its limit
    return edge, middle, min(slot_us, _LONGEST_US / (edge + middle))


def tables(signal: "Signal", edge: int, middle: int, slot_us: float) -> "tuple[bytes, bytes]":
    """The slots of a frame, and of a wake."""
    high, low = bytes((HIGH,)), bytes((LOW,))
    entry = high * (1 + int(signal.entry_high_us * 1.4 / slot_us))
    entry += low * (1 + int(signal.entry_low_us * 1.27 / slot_us))
    if (
        slot_us * (edge + middle) > _LONGEST_US * 1.05
        or slot_us * len(entry) > signal.entry_window_us * 0.9
    ):
        raise TimingError("a GPIO write takes {:.0f} us: too slow for EasyScale".format(slot_us))
    frame, first = b"", 0
    for run in signal.runs:
        frame += high  # start
        for bit in range(first, first + run):
            frame += low * edge + bytes((bit,)) * middle + high * edge
        frame += low  # end of stream
        first += run
    return high * LEAD_IN + frame + high, low * LEAD_IN + entry + frame + high
