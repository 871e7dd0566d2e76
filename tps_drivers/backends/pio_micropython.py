"""EasyScale from a PIO state machine, on MicroPython."""

# Never sleep_ms(): asked for 3 ms, it can return after 2.1.
from time import sleep_us  # type: ignore[attr-defined]

import rp2
from machine import Pin, freq
from micropython import const

from .._checks import error, number
from . import pio

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_IN_LOW = const(0)  # a pin's first state, as rp2.PIO names them
_OUT_LOW = const(2)
_OUT_HIGH = const(3)

_programs: "dict[bool, Any]" = {}  # by `ack`; MicroPython notes in each where it is loaded
_wires: "dict[Any, PioWire]" = {}  # by pin


def claim(
    pin: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "Any", state_machine: "Any"
) -> "PioWire | None":
    """A wire on a free machine, or None if there is none or `pin` is not a plain pin."""
    if pin.__class__ in (int, str):
        pin = Pin(pin)
    if not isinstance(pin, Pin):
        return None
    wire = PioWire(pin, runs, ack, bitrate)
    # Before 1.26 a program has no field for an RP2350's third PIO, and is misread there.
    last = 4 * len(wire.prog) - 25
    # From the top, because other programs count from 0 and do not look first.
    ids: Any = range(last, -1, -1)
    if state_machine is not None:
        ids = [number("state_machine", state_machine, 0, last, int)]
    if pin in _wires:  # a driver that was never deinit()ed, as happens at the REPL
        _wires[pin].close()
    for wire.id in ids:
        try:
            sm = rp2.StateMachine(wire.id)
            if not sm.active():
                wire.init(sm, _OUT_LOW)
                _wires[pin] = wire
                return wire
        except (ValueError, OSError):  # the radio has it, or there is no room for the program
            wire.remove_program()
    return None


class PioWire:
    """See `interfaces.Wire`."""

    name = "pio"
    tries = 3
    id = 0

    def __init__(self, pin: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "Any") -> None:
        self._hz, self._load_y, self.mask, self._frame_us = pio.config(runs, ack, bitrate)
        self.pin, self.runs, self.ack = pin, runs, ack
        self._overlaps = not ack and (bitrate or 0) > 120_000
        program = pio.PROGRAM
        if ack:
            from . import pio_ack

            program, self.hear = pio_ack.PROGRAM, pio_ack.hear
        if ack not in _programs:
            # What @rp2.asm_pio would make. The list grew in 1.26, so count from its end.
            _programs[ack] = prog = rp2.PIOASMEmit(out_shiftdir=1).prog
            prog[0] = program
            # EXECCTRL: side-set is optional, works the direction for ACK, and where to wrap.
            prog[-5] = 1 << 30 | ack << 29 | (len(program) - 1) << 12
        self.prog = _programs[ack]

    def init(self, sm: "Any", value: int) -> None:
        """Load the machine afresh for the processor's present speed, with the pin at `value`."""
        pin, prog = self.pin, self.prog
        prog[-3] = prog[-1] = value
        sm.init(
            prog,
            self._hz,
            in_base=pin,
            out_base=pin,
            jmp_pin=pin,
            sideset_base=pin,
            pull_thresh=self.runs[0],
        )
        for instruction in self._load_y:
            sm.exec(instruction)
        sm.active(1)
        self.sm, self.freq = sm, freq()

    def stream(self, frames: "Any", write: "Any") -> "Any":
        """See `interfaces.StreamingWire`. Its defaults are there because nothing reads faster."""

        def send(
            code: int, self: "PioWire" = self, frames: "Any" = frames, write: "Any" = write
        ) -> None:
            sm = self.sm
            if freq() is not self.freq or sm.tx_fifo():
                return write(code)
            sm.put(frames[code] << 5 | self.mask)

        return send if self._overlaps else write

    def send(self, frame: int, wake: bool) -> None:
        sm = self.sm
        if not sm:
            raise error("deinit")
        if self._overlaps:
            sleep_us(2 * self._frame_us)  # stream() may have left one going and one waiting
        if freq() != self.freq:
            self.init(sm, _OUT_LOW if wake else _IN_LOW if self.ack else _OUT_HIGH)
        sm.put(frame << 5 ^ self.mask | wake)
        sleep_us(self._frame_us + wake * pio.ENTRY_US)
        if sm.tx_fifo() or not sm.active():
            raise error("active")
        if self.ack:
            self.hear(sm.rx_fifo, sm.get)

    def low(self) -> None:
        if self.sm:
            sleep_us(self._frame_us + pio.ENTRY_US)  # a frame cut short could latch a wrong code
            self.init(self.sm, _OUT_LOW)

    def close(self) -> None:
        if self.sm:
            self.sm.active(0)
            self.pin.init(Pin.OUT, value=0)
            self.sm = self.freq = None
            del _wires[self.pin]
            self.remove_program()

    def remove_program(self) -> None:
        """From this machine's PIO, if it is there and no other wire runs it."""
        block = self.id // 4
        for wire in _wires.values():
            if wire.prog is self.prog and wire.id // 4 == block:
                return
        if self.prog[1 + block] >= 0:
            rp2.PIO(block).remove_program(self.prog)
