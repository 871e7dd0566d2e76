"""The TPS61162 family: boost drivers for two strings, dimmed by EasyScale or PWM."""

from ._checks import full_ma
from ._chip import Chip
from .easyscale import Signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._resume import Value
    from .backends.interfaces import PwmPin, WirePin


class _Signal(Signal):
    # Table 2: one run, LSB first, of the code, RFA in bit 10 and the address in the last byte.
    address = 0x8F
    runs = (24,)
    # The table of EasyScale's timing.
    entry_high_us = 100  # t_es_delay
    entry_low_us = 260  # t_es_det
    entry_window_us = 1000  # t_es_win
    shutdown_us = 2500  # EN's low time to shutdown
    ack_us = 512  # t_ACKN

    def frames(self) -> range:
        first = self.address << 16 | self.ack << 10
        return range(first, first + 512)


class TPS61162(Chip):
    """A TPS61162. Leave out the pin that is tied high. `r_iset` is in ohms.

    EasyScale goes in through `en`, and PWM through `pwm`.
    """

    _NAME = "TPS61162"
    _SIGNAL = _Signal
    _STEPS = range(512)  # the current is code / 511 of full scale
    _FULL_SCALE_MA_OHMS = 1229 * 1030  # equation 1: V_ISET in mV times K_ISET, over R_ISET
    _RATED_MA = 30
    _PWM_HZ = (40_000, 50_000, 100_000)
    _PWM_MIN_DUTY = 0.01  # the dimming ratio is 100:1
    _PWM_RESET_US = 20_000  # with EN tied high, PWM has to stay low this long

    def __init__(
        self,
        en: "WirePin | None" = None,
        pwm: "PwmPin | None" = None,
        *,
        r_iset: "float | None" = None,
        mode: str = "easyscale",
        ack: bool = False,
        bitrate: "float | None" = None,
        frequency: "float | None" = None,
        backend: "str | None" = None,
        max_current_ma: "float | None" = None,
        state_machine: "int | None" = None,
        resume: "Value | None" = None,
    ) -> None:
        full = full_ma("r_iset", r_iset, self._FULL_SCALE_MA_OHMS, self._RATED_MA)
        if mode == "pwm" and pwm is None:
            raise ValueError('mode="pwm" needs the pwm pin')
        if mode == "easyscale" and en is None:
            raise ValueError('EasyScale needs the en pin; with only pwm, pass mode="pwm"')
        pin, enable = (pwm, en) if mode == "pwm" else (en, pwm)
        wire = dict(ack=ack, bitrate=bitrate, backend=backend, state_machine=state_machine)
        self._open_by_mode(mode, pin, enable, full, max_current_ma, frequency, wire, resume)


class TPS61163(TPS61162):
    """A TPS61163: the TPS61162 for strings of up to 37.5 V."""

    _NAME = "TPS61163"


class TPS61162D(TPS61162):
    """A TPS61162D, which is driven just as a TPS61162 is."""

    _NAME = "TPS61162D"


class _RestingSignal(_Signal):
    rest_us = 100_000  # SLVSC26, "Enable and Start-up": IFB1 and IFB2 have to discharge


class TPS61162A(TPS61162):
    """A TPS61162A, which must stay off for 100 ms before EasyScale enables it again."""

    _NAME = "TPS61162A"
    _SIGNAL = _RestingSignal


class TPS61163A(TPS61162A):
    """A TPS61163A: the TPS61162A for longer strings."""

    _NAME = "TPS61163A"
