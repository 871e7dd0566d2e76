"""EasyScale from a PIO state machine, on CircuitPython."""

import sys
from array import array

import microcontroller
import rp2pio

from . import pins, pio, pio_ack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def claim(
    pin: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "Any", state_machine: None
) -> "PioWire | None":
    """A wire on a free machine, or None if there is none that can do the job."""
    if ack and sys.implementation.version < (9, 2, 2):
        return None
    try:
        return PioWire(pin, runs, ack, bitrate)
    except RuntimeError:
        return None


class PioWire:
    """See `interfaces.Wire`."""

    name = "pio"
    tries = 3

    def __init__(self, pin: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "Any") -> None:
        self._pin, self._ack = pin, ack
        self._hz, load_y, self._mask, self._frame_us = pio.config(runs, ack, bitrate)
        self._cpu_hz = microcontroller.cpu.frequency
        self._word = array("L", [0])
        self._sm = rp2pio.StateMachine(
            pio_ack.PROGRAM if ack else pio.PROGRAM,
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
            pull_threshold=runs[0],
            in_shift_right=False,
            wait_for_txstall=False,
            user_interruptible=False,
            **({"sideset_pindirs": True} if ack else {}),  # new in 9.2.2
        )

    def send(self, frame: int, wake: bool) -> None:
        sm = self._sm
        if microcontroller.cpu.frequency != self._cpu_hz:
            self._cpu_hz = microcontroller.cpu.frequency
            sm.frequency = self._hz
        if self._ack:
            sm.clear_rxfifo()  # of a reply that Ctrl-C left unread
        self._word[0] = frame << 5 ^ self._mask | wake
        sm.write(self._word)
        microcontroller.delay_us(self._frame_us + wake * pio.ENTRY_US)
        if self._ack:
            pio_ack.hear(lambda: sm.in_waiting, self._get)

    def _get(self) -> int:
        self._sm.readinto(self._word)
        return self._word[0]

    def low(self) -> None:
        microcontroller.delay_us(self._frame_us + pio.ENTRY_US)  # never cut a frame short
        self._sm.restart()  # which drives the pin as it was at first, and loads Y again

    def close(self) -> None:
        self._sm.deinit()
        pins.park(self._pin, self._ack)
