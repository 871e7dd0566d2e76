# mypy: disable-error-code="attr-defined"
"""What the shared bit-bang loop needs of MicroPython."""

import time

import machine

from ..bitbang import BitbangWire, play
from .line import MachineGpio

try:
    from .bitbang_viper import play  # type: ignore[assignment]  # noqa: F811
except (ImportError, SyntaxError, ValueError):  # no viper here, or a .mpy for another core
    pass

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..interfaces import Pin, Signal, Wire


class _Cpu:
    """See `interfaces.Cpu`. Where a port lacks a function, an idle built-in stands in."""

    ENOUGH_US = 250  # twice this stays under the 1 ms that STM32's clock survives masked

    def __init__(self) -> None:
        self.mask = getattr(machine, "disable_irq", int)
        self.unmask = getattr(machine, "enable_irq", id)
        self.cpu_hz = getattr(machine, "freq", int)
        self.now, self.between_us, self.sleep_us = time.ticks_us, time.ticks_diff, time.sleep_us


class _Line(MachineGpio):
    """See `interfaces.Line`."""

    def open_drain(self, level: bool) -> None:
        self.pin.init(machine.Pin.OPEN_DRAIN, value=level)
        self.driven = True

    def player(self) -> tuple:
        return play, self.pin.value, self.pin.value


def open_bitbang(pin: "Pin", signal: "Signal") -> "Wire":
    if hasattr(pin, "switch_to_output"):
        from ..digital import DigitalGpio

        return BitbangWire(DigitalGpio(pin), signal, _Cpu())  # type: ignore[arg-type]
    return BitbangWire(_Line(pin), signal, _Cpu())
