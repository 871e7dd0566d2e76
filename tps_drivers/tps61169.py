"""TPS61169: a boost driver for one string, dimmed through CTRL by PWM alone."""

from ._checks import full_ma
from ._chip import Chip
from ._dimmer import Dimmer, duties, pick_frequency

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._resume import Value
    from .backends.interfaces import PwmPin


class TPS61169(Chip):
    """A TPS61169 with CTRL on the pin `ctrl`. `r_set` is the sense resistor, in ohms."""

    _NAME = "TPS61169"
    _FULL_SCALE_MV = 204  # V_REF; equation 1: the current is this over R_SET
    _RATED_MA = 1200  # I_LIM, the switch's current limit
    _PWM_HZ = (5_000, 20_000, 100_000)  # F_PWM, in the recommended operating conditions
    _PWM_MIN_DUTY = 0.01  # D_PWM
    _SHUTDOWN_US = 2500  # t_SD

    def __init__(
        self,
        ctrl: "PwmPin",
        *,
        r_set: "float | None" = None,
        frequency: "float | None" = None,
        max_current_ma: "float | None" = None,
        resume: "Value | None" = None,
    ) -> None:
        full = full_ma("r_set", r_set, self._FULL_SCALE_MV, self._RATED_MA)
        hz = pick_frequency(ctrl, frequency, self._PWM_HZ)
        scale = duties(self._PWM_MIN_DUTY, full, max_current_ma)
        self._open(Dimmer(ctrl, None, hz, scale, self._SHUTDOWN_US), resume, ctrl)
