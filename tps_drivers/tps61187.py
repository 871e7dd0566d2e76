"""TPS61187: a boost driver for six strings, dimmed by PWM."""

from micropython import const

from ._checks import full_ma, number
from ._dimmer import attach, pick_frequency
from .backends import atomic
from .backends.pins import Gpio, distinct
from .light import Chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FULL_SCALE_MA_OHMS = 1229 * 980  # V_ISETH in mV times K_ISET, over R_ISETH
_RATED_MA = const(30)
_DIMMING_HZ_OHMS = 1.818e8  # over R_FPWM, the frequency at which phase shift dims the strings
_PWM_MIN_HZ = const(100)
_PWM_USUAL_HZ = const(20_000)
_PHASE_SHIFT_MAX_HZ = const(22_000)
_PHASE_SHIFT_MIN_ON_US = const(5)  # the footnote of the electrical table
_PHASE_SHIFT_MIN_DUTY = 1 / 256  # it measures the duty to 8 bits
_DIRECT_MAX_HZ = const(50_000)
_DIRECT_MIN_ON_US = 0.5  # 10000:1 at 200 Hz, and 100:1 at 20 kHz
_STRING_SEARCH_US = const(4500)  # after EN it spends 4 ms finding unused strings


class TPS61187(Chip):
    """A TPS61187. `r_fpwm` is the MODE resistor for phase shift, or None for direct PWM."""

    def __init__(
        self,
        pwm: "Any",
        en: "Any" = None,
        fault: "Any" = None,
        *,
        r_iset: "float | None" = None,
        r_fpwm: "float | None" = None,
        frequency: float = _PWM_USUAL_HZ,
        min_on_us: "float | None" = None,
        max_current_ma: "float | None" = None,
    ) -> None:
        full = full_ma("r_iset", r_iset, _FULL_SCALE_MA_OHMS, _RATED_MA)
        max_hz = _DIRECT_MAX_HZ if r_fpwm is None else _PHASE_SHIFT_MAX_HZ
        hz = (_PWM_MIN_HZ, _PWM_USUAL_HZ, max_hz)
        min_duty = _min_duty(pick_frequency(pwm, frequency, hz), r_fpwm, min_on_us)

        distinct(pwm, en, fault)
        self._fault = None if fault is None else Gpio(fault)
        try:
            attach(
                self,
                pwm,
                frequency,
                hz,
                full,
                max_current_ma,
                min_duty,
                enable=en,
                start_us=_STRING_SEARCH_US,
            )
            if self._fault:
                self._fault.pull_up()  # FPO only sinks current
        except BaseException:
            self._free_fault_pin()
            raise

    @property
    def fault(self) -> bool:
        """True while FPO is low. A fault stays latched until `restart()` toggles EN."""
        if not self._fault:
            raise ValueError("there is no fault pin: pass fault=, and read it before deinit()")
        return not self._fault.read()

    @atomic
    def deinit(self) -> None:
        """Turn off, leave the pins low and free them. Safe to call twice."""
        try:
            super().deinit()
        finally:
            self._free_fault_pin()

    def _free_fault_pin(self) -> None:
        if self._fault:
            self._fault.close()
            self._fault = None


def _min_duty(input_hz: int, r_fpwm: "Any", min_on_us: "Any") -> float:
    """The duty at which the strings are on for `min_on_us` at a time."""
    if r_fpwm is None:
        dimming_hz, usual_on_us, least = float(input_hz), _DIRECT_MIN_ON_US, 0.0
    else:
        # The resistors that give 100 Hz to 22 kHz, and the 1% parts just beyond them.
        low, high = 0.99 / _PHASE_SHIFT_MAX_HZ, 1.01 / _PWM_MIN_HZ
        ohms = number("r_fpwm", r_fpwm, low * _DIMMING_HZ_OHMS, high * _DIMMING_HZ_OHMS)
        dimming_hz = _DIMMING_HZ_OHMS / ohms
        usual_on_us, least = _PHASE_SHIFT_MIN_ON_US, _PHASE_SHIFT_MIN_DUTY
    on_us = usual_on_us if min_on_us is None else min_on_us
    share = number("min_on_us", on_us, 0, 1e6 / dimming_hz) * dimming_hz / 1e6
    return min(max(share, least), 1.0)
