"""EasyScale from a PIO state machine, on CircuitPython."""

from array import array

import microcontroller
import rp2pio

from ..errors import DeviceError, TimingError
from . import check_ack, pins, pio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class PioWire:
    """See `interfaces.Wire`."""

    name = "pio"
    tries = 3

    def __init__(
        self, pin: "Any", runs: "tuple[int, ...]", ack: bool, bitrate: "Any", number: None
    ) -> None:
        self._pin = pin = pins.native(pin)
        self._ack = ack
        self._hz, load_y, self._mask, self._frame_us = pio.settings(runs, ack, bitrate)
        self._cpu_hz = microcontroller.cpu.frequency
        self._word = array("L", [0])
        try:
            self._sm = rp2pio.StateMachine(
                pio.program(ack),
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
                sideset_pindirs=ack,
                pull_threshold=runs[0],
                in_shift_right=False,
                wait_for_txstall=False,
                user_interruptible=False,
            )
        except RuntimeError as error:
            raise DeviceError(f"no PIO state machine is free ({error})")

    def send(self, frame: int, wake: bool) -> None:
        sm, word = self._sm, self._word
        if microcontroller.cpu.frequency != self._cpu_hz:
            self._cpu_hz = microcontroller.cpu.frequency
            sm.frequency = self._hz
        word[0] = frame << 5 ^ self._mask | wake
        sm.clear_rxfifo()
        sm.write(word)
        microcontroller.delay_us(self._frame_us + wake * pio.ENTRY_US)
        if self._ack:
            for _ in range(pio.ACK_US // 10):
                if sm.in_waiting:
                    sm.readinto(word)
                    return check_ack(word[0] & 2, word[0] & 1)
                microcontroller.delay_us(10)
            raise TimingError("the PIO state machine stopped")

    def hold_low(self) -> None:
        microcontroller.delay_us(self._frame_us + pio.ENTRY_US)  # never cut a frame short
        self._sm.restart()  # which drives the pin as it was at first, and loads Y again

    def close(self) -> None:
        self._sm.deinit()
        pins.park(self._pin, self._ack)
