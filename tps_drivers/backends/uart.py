"""EasyScale from a UART's TX pin, which hardware times even on Linux.

With its start and stop bits, an 8N1 character is ten slots long: two EasyScale bits at 1:4.
"""

from micropython import const

from .._checks import choice, number, unused
from ..errors import TimingError
from . import clock_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PAIRS = b"\x08\x0f\xe8\xef"  # by two bits of the frame, the earlier one in bit 0
_END_OF_STREAM = const(0xFF)
_USUAL_BAUD = const(115_200)
_SLOWEST, _FASTEST = 2_300, 95_000  # bit/s: 348 µs for four slots, 2.1 µs for one
# At this rate the one character is a whole wake: 2.9 ms low, 417 µs high, 417 µs low.
_WAKE = b"\x40"
_WAKE_BAUD = const(2400)

clock = clock_of(None)


class UartWire:
    """See `interfaces.Wire`. The port is a machine.UART, a busio.UART or pyserial's Serial."""

    name = "uart"
    tries = 3

    def __init__(
        self, port: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "Any", gated: bool
    ) -> None:
        unused("a UART, whose TX pin cannot listen", ack=ack)
        self._baud = _USUAL_BAUD
        if bitrate:
            self._baud = int(5 * number("a UART's bitrate", bitrate, _SLOWEST, _FASTEST))
        self._port, self._runs = port, runs
        self._has_break = hasattr(port, "break_condition")
        self._is_machine = not hasattr(port, "baudrate")
        if self._is_machine and not hasattr(port, "init"):
            raise TypeError(f"{repr(port)} is neither a pin nor a UART")
        if not (gated or self._has_break or hasattr(port, "INV_TX")):
            raise ValueError(
                "this UART cannot hold TX low to turn the chip off: use a plain pin, "
                "or a chip whose pwm pin is on a GPIO"
            )
        for setting, value in (("bytesize", 8), ("parity", "N"), ("stopbits", 1)):
            choice(f"the UART's {setting}", getattr(port, setting, value), (value,))

    def _configure(self, baud: int, low: bool = False) -> None:
        port = self._port
        if self._is_machine:
            invert = {"invert": port.INV_TX * low} if hasattr(port, "INV_TX") else {}
            port.init(baudrate=baud, bits=8, parity=None, stop=1, **invert)
        elif port.baudrate != baud:
            port.baudrate = baud
        if self._has_break and port.break_condition != low:
            port.break_condition = low

    def _transmit(self, data: "bytes | bytearray", baud: int) -> None:
        """Send in one piece, as a gap turns a 0 into a 1, and wait until it has left."""
        start = clock.ticks_us()
        count = self._port.write(data)
        if count is not None and count < len(data):
            raise TimingError(f"the UART took {count} of {len(data)} bytes")
        # Linux's flush() sleeps in whole ticks if anything is left, and busio has none.
        takes_us = 20 + 10_000_000 * len(data) // baud
        if hasattr(self._port, "flush"):
            clock.sleep_us(max(0, takes_us - clock.ticks_diff(clock.ticks_us(), start)))
            self._port.flush()
        else:
            clock.sleep_us(takes_us + 10_000_000 // baud // 8)  # it may start a bit late

    def send(self, frame: int, wake: bool) -> None:
        data = bytearray()
        for run in self._runs:
            for _ in range(run // 2):
                data.append(_PAIRS[frame & 3])
                frame >>= 2
            data.append(_END_OF_STREAM)
        if wake:
            self._configure(_WAKE_BAUD)
            self._transmit(_WAKE, _WAKE_BAUD)
            self._configure(self._baud)
        self._transmit(data, self._baud)

    def low(self) -> None:
        self._configure(_WAKE_BAUD, low=True)

    def close(self) -> None:
        """The port stays open and holding its break: closing it would let TX rise."""
