"""Bit-bang on an Espressif chip, as code with no loop in it.

CircuitPython runs its background work at every jump. Masking interrupts keeps that work away on
other chips, but here the second core can still queue some, such as a display's refresh.
"""

from microcontroller import delay_us

from ..bitbang import BitbangWire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_HEAD = "def play(io, word, pad, wait):\n"
_SLOT = " io.value = word >> {} & 1; wait(pad)\n"


class UnrolledWire(BitbangWire):
    """See `interfaces.Wire`. Each table of slots becomes a function with one line a slot."""

    def _prepare(self, table: bytes) -> object:
        names: dict = {}
        exec(_HEAD + "".join(_SLOT.format(shift) for shift in table), names)
        return names["play"]

    def _playing(self, play: "Callable[..., object]") -> "Callable[..., object]":
        return lambda io, unrolled, word, pad: unrolled(io, word, pad, delay_us)
