"""EasyScale from a PIO state machine, on MicroPython."""

from time import sleep_us  # type: ignore[attr-defined]

import rp2
from machine import Pin, freq

from .. import _checks as checks
from ..errors import DeviceError, TimingError
from . import check_ack, pio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_programs: "dict[bool, Any]" = {}  # by `ack`; MicroPython notes in each where it is loaded
_wires: "dict[Any, PioWire]" = {}  # by pin


def _program(ack: bool) -> "Any":
    """What @rp2.asm_pio would have made. The list grew in 1.26, so count from its end."""
    if ack not in _programs:
        low = rp2.PIO.OUT_LOW
        program = rp2.PIOASMEmit(out_init=low, sideset_init=low, out_shiftdir=1).prog
        program[0] = words = pio.program(ack)
        # EXECCTRL: side-set is optional, it works the direction for ACK, and where to wrap.
        program[-5] = 1 << 30 | ack << 29 | (len(words) - 1) << 12
        _programs[ack] = program
    return _programs[ack]


class PioWire:
    """See `interfaces.Wire`."""

    name = "pio"
    tries = 3

    def __init__(
        self, pin: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "Any", number: "Any"
    ) -> None:
        if not isinstance(pin, Pin):
            if isinstance(pin, bool) or not isinstance(pin, (int, str)):
                raise TypeError(f"a pin must be a machine.Pin or its number, not {repr(pin)}")
            pin = Pin(pin)
        # Before 1.26 a program has no field for an RP2350's third PIO, and is misread there.
        numbers = range(4 * (len(_program(ack)) - 6))
        if number is not None:
            number = checks.integer("state_machine", number, 0, numbers[-1])
        self._pin, self._ack, self._run = pin, ack, runs[0]
        self._hz, self._load_y, self._mask, self._frame_us = pio.settings(runs, ack, bitrate)
        # At the top rates a write returns while its frame is still going out.
        self._waits = ack or (bitrate or 0) <= 120_000
        self._cpu_hz = 0
        self._sm: Any = None
        if pin in _wires:  # a driver that was never deinit()ed, as happens at the REPL
            _wires[pin].close()
        # From the top, because other programs count from 0 and do not look first.
        for self._number in reversed(numbers) if number is None else (number,):
            if self._claim():
                _wires[pin] = self
                return
        raise DeviceError(
            "no PIO state machine is free"
            if number is None
            else f"state_machine={number} is busy, or its PIO is full"
        )

    def _claim(self) -> bool:
        try:
            self._sm = rp2.StateMachine(self._number)
            if not self._sm.active():
                self._start(rp2.PIO.OUT_LOW)
                return True
        except (ValueError, OSError):  # the radio has it, or there is no room for the program
            self._unload()
        return False

    def _start(self, level: int) -> None:
        """Load the machine afresh, for the processor's present speed."""
        pin, program, sm = self._pin, _program(self._ack), self._sm
        program[-3] = program[-1] = level
        sm.init(
            program,
            self._hz,
            in_base=pin,
            out_base=pin,
            jmp_pin=pin,
            sideset_base=pin,
            pull_thresh=self._run,
        )
        for instruction in self._load_y:
            sm.exec(instruction)
        sm.active(1)
        self._cpu_hz = freq()

    def send(self, frame: int, wake: bool) -> None:
        if freq() != self._cpu_hz:
            if not self._sm:
                raise ValueError("a newer driver has taken this pin")
            idle = rp2.PIO.IN_LOW if self._ack else rp2.PIO.OUT_HIGH
            self._start(rp2.PIO.OUT_LOW if wake else idle)
        sm = self._sm
        sm.put(frame << 5 ^ self._mask | wake)
        if sm.tx_fifo():
            self._await(False)
        if wake or self._waits:
            if self._ack:
                self._await(True)
                levels = sm.get()
                check_ack(levels & 2, levels & 1)
            else:
                sleep_us(self._frame_us + wake * pio.ENTRY_US)

    def _await(self, reply: bool) -> None:
        """Wait for the word to be taken, or for its reply. get() might wait for ever."""
        sm = self._sm
        for _ in range(self._frame_us + pio.ENTRY_US + pio.ACK_US):
            if sm.rx_fifo() if reply else not sm.tx_fifo():
                return
            sleep_us(1)
        raise TimingError(f"PIO state machine {self._number} stopped: is other code using it?")

    def hold_low(self) -> None:
        if self._sm:
            sleep_us(self._frame_us + pio.ENTRY_US)  # a frame cut short could latch a wrong code
            self._start(rp2.PIO.OUT_LOW)

    def close(self) -> None:
        if self._sm:
            self._sm.active(0)
            self._pin.init(Pin.OUT, value=0)
            del _wires[self._pin]
            self._unload()

    def _unload(self) -> None:
        """Give up the machine, and the program too unless another of our machines runs it."""
        self._sm, self._cpu_hz, block = None, 0, self._number // 4
        program = _program(self._ack)
        shared = any(w._ack == self._ack and w._number // 4 == block for w in _wires.values())
        if not shared and program[1 + block] >= 0:
            rp2.PIO(block).remove_program(program)
