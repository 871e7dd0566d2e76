"""EasyScale from a PIO state machine, on CircuitPython."""

import sys
from array import array

import microcontroller
import rp2pio

from .. import pio, pio_ack
from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..interfaces import Pin, Signal


def claim(pin: "Pin", signal: "Signal") -> "PioWire | None":
    """A wire on a free machine, or None if there is none that can do the job."""
    if signal.ack and sys.implementation.version < (9, 2, 2):
        return None
    parked = pins.inherit(pin, rp2pio.StateMachine)
    if parked:  # start beside it if there is room, so that the pin is never let go
        try:
            return PioWire(pin, signal, exclusive=False)
        except RuntimeError:
            pass
        finally:
            parked.deinit()
    try:
        return PioWire(pin, signal)
    except RuntimeError:
        return None


class PioWire:
    """See `interfaces.Wire`."""

    name = "pio"
    tries = 3
    pause_us = 0
    adopted = False

    def __init__(
        self, pin: "microcontroller.Pin", signal: "Signal", exclusive: bool = True
    ) -> None:
        self._pin, self._ack = pin, signal.ack
        self._hz, load_y, self._mask, self._frame_us, self._entry_us = pio.config(signal)
        self._cpu_hz = microcontroller.cpu.frequency
        self._word = array("L", [0])
        self._machine = rp2pio.StateMachine(
            pio_ack.PROGRAM if signal.ack else pio.PROGRAM,
            self._hz,
            init=array("H", load_y),
            first_in_pin=pin,
            jmp_pin=pin,
            first_out_pin=pin,
            initial_out_pin_state=0,
            initial_out_pin_direction=1,
            first_sideset_pin=pin,
            initial_sideset_pin_state=0,
            initial_sideset_pin_direction=1,
            sideset_enable=True,
            pull_threshold=signal.runs[0],
            in_shift_right=False,
            exclusive_pin_use=exclusive,
            wait_for_txstall=False,
            user_interruptible=False,
            **({"sideset_pindirs": True} if signal.ack else {}),  # new in 9.2.2
        )

    def wake(self, frame: int) -> None:
        self.send(frame, True)

    def send(self, frame: int, wake: bool = False) -> None:
        machine = self._machine
        if microcontroller.cpu.frequency != self._cpu_hz:
            self._cpu_hz = microcontroller.cpu.frequency
            machine.frequency = self._hz
        if self._ack:
            machine.clear_rxfifo()  # of a reply that Ctrl-C left unread
        self._word[0] = frame << 5 ^ self._mask | wake
        machine.write(self._word)
        microcontroller.delay_us(self._frame_us + wake * self._entry_us)
        if self._ack:
            pio_ack.hear(self, PioWire._has_reply, PioWire._get, microcontroller.delay_us)

    def _has_reply(self) -> int:
        return self._machine.in_waiting

    def _get(self) -> int:
        self._machine.readinto(self._word)
        return self._word[0]

    def low(self) -> None:
        microcontroller.delay_us(self._frame_us + self._entry_us)  # never cut a frame short
        self._machine.restart()  # which drives the pin as it was at first, and loads Y again

    def can_hold(self, code: int) -> bool:
        return False  # pins reset when code.py ends

    def close(self) -> None:
        pins.release(self._pin, self._machine, self._ack)

    leave = close
