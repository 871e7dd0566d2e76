"""What the shared bit-bang loop needs of CircuitPython."""

import sys
import time

import microcontroller
import supervisor

from ..bitbang import BitbangWire
from .line import open_line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..interfaces import Pin, Signal, Wire


class _Cpu:
    """See `interfaces.Cpu`. monotonic_ns() counts about 30 µs, but needs long integers."""

    def __init__(self) -> None:
        self._has_ns = hasattr(time, "monotonic_ns")
        self.ENOUGH_US = 600 if self._has_ns else 10_000
        self.now = time.monotonic_ns if self._has_ns else supervisor.ticks_ms
        self.mask, self.sleep_us = microcontroller.disable_interrupts, microcontroller.delay_us

    def between_us(self, later: int, earlier: int) -> int:
        if self._has_ns:
            return (later - earlier) // 1000
        return ((later - earlier) & 0x1FFFFFFF) * 1000

    def unmask(self, state: object) -> None:
        microcontroller.enable_interrupts()

    def cpu_hz(self) -> int:
        return microcontroller.cpu.frequency


def open_bitbang(pin: "Pin", signal: "Signal") -> "Wire":
    if sys.platform == "Espressif":
        from .bitbang_espressif import UnrolledWire

        return UnrolledWire(open_line(pin), signal, _Cpu())
    return BitbangWire(open_line(pin), signal, _Cpu())
