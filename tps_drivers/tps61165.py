"""TPS61165: a boost driver for one string, dimmed through CTRL by EasyScale or PWM."""

from micropython import const

from ._checks import choice, full_ma, unused
from .light import Chip

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_ADDRESS = const(0x72)  # table 4: this byte, then the data byte, each MSB first
_REQUEST_ACK = const(0x80)  # table 4: RFA
_FULL_SCALE_MV = const(200)  # equation 1: the current is this over R_SET
_RATED_MA = const(1200)  # the switch's current limit
# Section 9.3: raising the feedback voltage from under 10 mV by EasyScale can destroy the chip.
# So off is a shutdown, never code 0, and codes 1 and 2 have to be asked for.
_LOWEST_SAFE_CODE = const(3)
# Under 6.5 kHz, a low in the first millisecond can be long enough to pass for EasyScale entry.
_PWM_HZ = const((6_500, 20_000, 100_000))  # lowest, usual, highest

# fmt: off
_FEEDBACK_MV = const((  # table 3, by code
     0,  5,  8, 11, 14, 17, 20, 23,  26,  29,  32,  35,  38,  44,  50,  56,
    62, 68, 74, 80, 86, 92, 98, 104, 116, 128, 140, 152, 164, 176, 188, 200,
))
# fmt: on


class TPS61165(Chip):
    """A TPS61165 with CTRL on the pin `ctrl`. `r_set` is the sense resistor, in ohms."""

    def __init__(
        self,
        ctrl: "Any",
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
    ) -> None:
        full = full_ma("r_set", r_set, _FULL_SCALE_MV, _RATED_MA)
        ack, allow_low_codes = choice("ack", ack), choice("allow_low_codes", allow_low_codes)
        wire: Any = dict(ack=ack, bitrate=bitrate, backend=backend, state_machine=state_machine)

        if choice("mode", mode, ("easyscale", "pwm")) == "pwm":
            from ._dimmer import attach

            unused(mode, allow_low_codes=allow_low_codes, **wire)
            attach(self, ctrl, frequency, _PWM_HZ, full, max_current_ma)
        else:
            from .easyscale import _Link, _msb_first

            unused(mode, frequency=frequency)
            low = 1 if allow_low_codes else _LOWEST_SAFE_CODE
            self._scale(_FEEDBACK_MV, low, full, max_current_ma)
            address, request = _msb_first(_ADDRESS), _REQUEST_ACK * ack
            frames = [address | _msb_first(request | code) << 8 for code in range(32)]
            self._output = _Link(ctrl, frames, (8, 8), **wire)
