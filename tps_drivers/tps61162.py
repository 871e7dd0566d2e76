"""TPS61162, TPS61163, TPS61162D: boost drivers for two strings, dimmed by EasyScale or PWM.

They differ only in their over-voltage threshold, which is nothing to a driver.
"""

from micropython import const

from ._checks import choice, full_ma, unused
from .light import Chip

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any

_ADDRESS = const(0x8F0000)  # table 2: 24 bits in one run, LSB first, so this goes last
_REQUEST_ACK = const(0x400)  # table 2: RFA
_CODES = const(512)  # the current is code / 511 of full scale
_FULL_SCALE_MA_OHMS = 1229 * 1030  # equation 1: V_ISET in mV times K_ISET, over R_ISET
_RATED_MA = const(30)
_PWM_HZ = const((40_000, 50_000, 100_000))  # lowest, usual, highest
_PWM_MIN_DUTY = 0.01  # the dimming ratio is 100:1
_PWM_SHUTDOWN_US = const(20_000)  # with EN tied high, PWM has to stay low this long


class TPS61162(Chip):
    """A TPS61162. Leave out the pin that is tied high. `r_iset` is in ohms.

    EasyScale goes in through `en`, and PWM through `pwm`.
    """

    def __init__(
        self,
        en: "Any" = None,
        pwm: "Any" = None,
        *,
        r_iset: "float | None" = None,
        mode: str = "easyscale",
        ack: bool = False,
        bitrate: "float | None" = None,
        frequency: "float | None" = None,
        backend: "str | None" = None,
        max_current_ma: "float | None" = None,
        state_machine: "int | None" = None,
    ) -> None:
        full = full_ma("r_iset", r_iset, _FULL_SCALE_MA_OHMS, _RATED_MA)
        ack = choice("ack", ack)
        wire: Any = dict(ack=ack, bitrate=bitrate, backend=backend, state_machine=state_machine)

        if choice("mode", mode, ("easyscale", "pwm")) == "pwm":
            from ._dimmer import attach

            if pwm is None:
                raise ValueError('mode="pwm" needs the pwm pin')
            unused(mode, **wire)
            attach(
                self,
                pwm,
                frequency,
                _PWM_HZ,
                full,
                max_current_ma,
                min_duty=_PWM_MIN_DUTY,
                enable=en,
                shutdown_us=_PWM_SHUTDOWN_US if en is None else 0,
            )
        else:
            from .easyscale import _Link

            if en is None:
                raise ValueError('EasyScale needs the en pin; with only pwm, pass mode="pwm"')
            unused(mode, frequency=frequency)
            self._scale(range(_CODES), 1, full, max_current_ma)
            first = _ADDRESS | _REQUEST_ACK * ack
            self._output = _Link(en, range(first, first + _CODES), (24,), gate=pwm, **wire)


class TPS61163(TPS61162):
    """A TPS61163: the TPS61162 for strings of up to 37.5 V."""


class TPS61162D(TPS61162):
    """A TPS61162D, which is driven just as a TPS61162 is."""
