"""TPS61165: a boost driver for one string, dimmed through CTRL by EasyScale or PWM."""

from micropython import const

from ._checks import full_ma
from ._chip import Chip
from .easyscale import Signal, msb_first

TYPE_CHECKING = const(0)
if TYPE_CHECKING:
    from ._resume import Value
    from .backends.interfaces import PwmPin, WirePin


class _Signal(Signal):
    # Table 4: the address, then RFA, two zeros and the code. Each byte goes MSB first.
    address = 0x72
    runs = (8, 8)
    # The table of timing requirements.
    entry_high_us = 100  # t_es_delay
    entry_low_us = 260  # t_es_det
    entry_window_us = 1000  # t_es_win
    shutdown_us = 2500  # t_off
    ack_us = 512  # t_ACKN
    # Section 9.3: raising the feedback voltage from under 10 mV by EasyScale can destroy the
    # chip. So off is a shutdown, never code 0, and so is the way up from codes 1 and 2.
    safe = 3

    def frames(self) -> "list[int]":
        address = msb_first(self.address)
        return [address | msb_first(self.ack << 7 | code) << 8 for code in range(32)]


class TPS61165(Chip):
    """A TPS61165 with CTRL on the pin `ctrl`. `r_set` is the sense resistor, in ohms."""

    _NAME = "TPS61165"
    _SIGNAL = _Signal
    _ERRATUM = "a chip raised from 1 or 2 can be destroyed, so those need allow_low_codes=True"
    _RATED_MA = 1200  # the switch's current limit
    # Under 6.5 kHz, a low in the first millisecond can be long enough to pass for EasyScale entry.
    _PWM_HZ = (6_500, 20_000, 100_000)
    # fmt: off
    _STEPS = bytes((  # table 3: the feedback voltage in mV. Over R_SET, that is the current.
         0,  5,  8, 11, 14, 17, 20, 23,  26,  29,  32,  35,  38,  44,  50,  56,
        62, 68, 74, 80, 86, 92, 98, 104, 116, 128, 140, 152, 164, 176, 188, 200,
    ))
    # fmt: on

    def __init__(
        self,
        ctrl: "WirePin | PwmPin",
        *,
        r_set: "float | None" = None,
        mode: str = "easyscale",
        ack: bool = False,
        bitrate: "float | None" = None,
        frequency: "float | None" = None,
        backend: "str | None" = None,
        max_current_ma: "float | None" = None,
        allow_low_codes: bool = False,
        state_machine: "int | None" = None,
        resume: "Value | None" = None,
    ) -> None:
        full = full_ma("r_set", r_set, self._STEPS[-1], self._RATED_MA)
        wire = dict(ack=ack, bitrate=bitrate, backend=backend, state_machine=state_machine)
        self._open_by_mode(
            mode, ctrl, None, full, max_current_ma, frequency, wire, resume, allow_low_codes
        )
