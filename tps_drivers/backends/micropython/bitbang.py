# mypy: disable-error-code="attr-defined"
"""What the shared bit-bang loop needs of MicroPython, and where its ports differ."""

import sys
import time

import machine
from micropython import const

from ..bitbang import BitbangWire, play
from .line import MachineGpio

try:
    from .bitbang_viper import play  # type: ignore[assignment]  # noqa: F811
except (ImportError, SyntaxError, ValueError):  # no viper here, or a .mpy for another core
    pass

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..interfaces import Line, Pin, Signal, Wire

_SYSTICK_RELOAD = const(-0x1FFF1FEC)  # the register at 0xE000E014, as a small int


class _Cpu:
    """See `interfaces.Cpu`. Where a port lacks a function, an idle built-in stands in."""

    ENOUGH_US = 250  # twice this stays under the 1 ms that STM32's clock survives masked

    def __init__(self) -> None:
        self.now, self.sleep_us = time.ticks_us, time.sleep_us
        self.mask = getattr(machine, "disable_irq", int)
        self.unmask = getattr(machine, "enable_irq", id)
        self.cpu_hz = getattr(machine, "freq", int)
        try:
            self.cpu_hz()
        except NotImplementedError:
            self.cpu_hz = int
        if sys.platform == "pyboard":  # its freq() allocates a tuple
            self.cpu_hz = lambda: 1000 * (machine.mem32[_SYSTICK_RELOAD] + 1)
        if sys.platform == "samd":
            self.now = _samd_ticks_us

    def between_us(self, later: int, earlier: int) -> int:
        """Masked, an STM32 counts a new millisecond in only the first reading that follows it."""
        us = time.ticks_diff(later, earlier)
        return us + 1000 if us < 0 else us


def _samd_ticks_us() -> int:
    """Reading a SAMD's clock unmasks its interrupts."""
    ticks = time.ticks_us()
    machine.disable_irq()
    return ticks


class _Line(MachineGpio):
    """See `interfaces.Line`."""

    _by_direction = False

    def open_drain(self, level: bool) -> None:
        pin = self.pin
        if sys.platform == "esp8266" and pin is machine.Pin(16):
            raise ValueError("ack=True needs open drain, which an ESP8266's GPIO 16 lacks")
        # The nRF has no such mode, and a SAMD enters it with the line let go, which wakes the chip.
        self._by_direction = sys.platform == "samd" or not hasattr(pin, "OPEN_DRAIN")
        if not self._by_direction:
            pin.init(machine.Pin.OPEN_DRAIN, value=level)
        elif (machine.Pin.IN, machine.Pin.OUT) == (0, 1):
            pin.init(machine.Pin.IN if level else machine.Pin.OUT)
            pin.value(0)
        else:
            raise ValueError("ack=True needs open drain, which this port's pins lack")

    def player(self) -> tuple:
        if self._by_direction:
            return _play_directions, self.pin.init, self.pin.value
        return play, self.pin.value, self.pin.value


def _play_directions(init: "Callable[[int], None]", table: bytes, word: int, pad: int) -> None:
    """Mode 1, an output, pulls the line low, and mode 0 lets it go."""
    play(init, table, ~word, pad)


def open_wire(pin: "Pin", signal: "Signal") -> "Wire":
    line: Line
    if hasattr(pin, "switch_to_output"):
        from ..digital import DigitalGpio

        line = DigitalGpio(pin)  # type: ignore[arg-type]
    else:
        line = _Line(pin)
    if sys.platform.startswith("nrf"):
        from .bitbang_nrf import WatchedWire

        return WatchedWire(line, signal, _Cpu())
    return BitbangWire(line, signal, _Cpu())
