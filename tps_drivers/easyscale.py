"""EasyScale, TI's one-wire protocol: when to shut down, enter, send and try again."""

from micropython import const

from ._checks import choice, number, unused
from ._output import Output
from .backends import platform_of

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ._scale import Scale
    from .backends.interfaces import Pin, Wire, WirePin

_SHUTDOWN_MARGIN_US = const(500)


class Signal:
    """A line and its options. A chip's subclass adds the facts in `backends.interfaces.Signal`."""

    runs: "Sequence[int]"
    entry_high_us: int
    entry_low_us: int
    entry_window_us: int
    shutdown_us: int
    ack_us: int
    rest_us = 0
    usual_short_us = 2.5
    safe = 1  # the chip is never raised from a code under this without a shutdown

    def __init__(
        self, ack: bool, bitrate: "float | None", backend: "str | None", state_machine: "int | None"
    ) -> None:
        self.ack, self.resume = ack, False
        self.bitrate = bitrate
        if bitrate is not None:
            self.bitrate = number("bitrate", bitrate, 2_000, 160_000)
        self.backend = choice("backend", backend, (None, "rmt", "pio", "bitbang", "uart"))
        self.state_machine = state_machine

    if TYPE_CHECKING:

        def frames(self) -> Sequence[int]:
            """By code, a frame's bits with the first on the wire in bit 0. At most 24."""


def msb_first(byte: int) -> int:
    """Wires send bit 0 first, so a byte that goes the other way is mirrored."""
    mirrored = 0
    for bit in range(8):
        mirrored = mirrored << 1 | byte >> bit & 1
    return mirrored


class Link(Output):
    """The line to one chip, and maybe a `gate`: a second pin that is high while the chip is awake.

    Nothing says what a chip does with half a frame, so every failure ends in a shutdown.
    """

    mode = "easyscale"
    _off_at = 0

    def __init__(self, pin: "WirePin", gate: "Pin | None", signal: Signal, scale: "Scale") -> None:
        super().__init__(platform_of(pin), scale)
        self._pin, self._gate_pin, self._signal = pin, gate, signal
        self.frames = signal.frames()
        self.low = self.safe = signal.safe

    def open(self, code: int) -> None:
        """Claim the pins. The chip ends up off, unless it was left at `code` and is still awake."""
        gate, signal = self._gate_pin, self._signal
        signal.resume = bool(code)
        self._gate = None
        if gate is not None:
            self._gate = platform_of(gate).open_gpio(gate)
            self.parts.append(self._gate)
            signal.resume = signal.resume and self._gate.adopt()
        self._wire = wire = self._open_wire(self._pin, signal)
        self.parts.append(wire)
        self.backend, self.pause_us, self.send = wire.name, wire.pause_us, wire.send
        if wire.adopted:
            self.sent, self.active = code, True
        else:
            self.reset()

    def _open_wire(self, pin: "WirePin", signal: Signal) -> "Wire":
        if hasattr(pin, "value") or not hasattr(pin, "write"):
            return self.platform.open_wire(pin, signal, signal.backend, signal.state_machine)
        from .backends.uart import UartWire

        choice("backend, on a UART,", signal.backend or "uart", ("uart",))
        unused("a UART", state_machine=signal.state_machine)
        return UartWire(pin, signal, self.platform, bool(self._gate))  # type: ignore[arg-type]

    def write(self, code: int) -> None:
        if code and self.active and (self.sent >= self.safe or code <= self.sent):
            try:
                return self.send(self.frames[code])
            except OSError:
                self.abandon(True)
            except BaseException:
                self.abandon(False)
                raise
        self.reset()
        if code:
            self._wake(code)

    def abandon(self, will_retry: bool) -> None:
        self.retries += will_retry
        self.reset()

    def _wake(self, code: int) -> None:
        """A chip wakes toward full scale, so the entry pattern and the frame go out as one."""
        tries = self._wire.tries
        while not self.active:
            if self._signal.rest_us:
                self.platform.sleep_us(self.resting_us())
            try:
                self.active = None
                if self._gate:
                    self._gate.drive(True)
                self._wire.wake(self.frames[code])
                self.active = True
            except BaseException as error:
                tries -= 1
                will_retry = tries > 0 and isinstance(error, OSError)
                self.abandon(will_retry)
                if not will_retry:
                    raise

    def resting_us(self) -> int:
        rest_us = self._signal.rest_us
        if self.active or not rest_us:
            return 0
        rested_us = self.platform.ticks_diff(self.platform.ticks_us(), self._off_at)
        return rest_us - rested_us if 0 <= rested_us < rest_us else 0

    def reset(self) -> None:
        if self.active is not False:
            self.active = None
            if self._gate:
                self._gate.drive(False)
            self._wire.low()
            self.platform.sleep_us(self._signal.shutdown_us + _SHUTDOWN_MARGIN_US)
            self.active, self._off_at = False, self.platform.ticks_us()
