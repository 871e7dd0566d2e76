"""The TPS61187: a boost converter whose two frequencies and clamp are set by resistors."""

from dataclasses import replace

from . import e96
from .boost import Boost
from .boost_chips import TPS61187
from .sheet import Request, Sheet, literal, si

FSLCT_OHM_HZ = 5e11  # equation 1
FPWM_OHM_HZ = 1.818e8  # equation 3
SWITCHING_HZ = (300e3, 1e6)  # section 6.3, as are the next four
DIMMING_HZ = (100, 22e3)
SLOW_BELOW_HZ = 600e3
SLOW_INDUCTOR_UH = (22, 47)
VOUT_MAX = 38
SW_ABSOLUTE_MAX_V = 40  # section 6.1
OVC_V = (1.90, 1.95, 2.00)  # section 6.5
OVC_UPPER_OHMS = 1e6  # section 7.4.4
DEFAULT_DIMMING_HZ = 20e3


class Tps61187Boost(Boost):
    def __init__(self, request: Request) -> None:
        self.switching_hz = 1000 * (request.switching_khz or SWITCHING_HZ[1] / 1000)
        self.dimming_hz = request.dimming_hz or DEFAULT_DIMMING_HZ
        self.r_fslct = e96.nearest(FSLCT_OHM_HZ / self.switching_hz)
        self.r_fpwm = e96.nearest(
            FPWM_OHM_HZ / self.dimming_hz,
            at_least=FPWM_OHM_HZ / DIMMING_HZ[1],
            at_most=FPWM_OHM_HZ / DIMMING_HZ[0],
        )
        hertz = FSLCT_OHM_HZ / self.r_fslct
        lowest_hz, typical_hz = TPS61187.switching_hz
        chip = replace(TPS61187, switching_hz=(hertz * lowest_hz / typical_hz, hertz))
        if self.switching_hz < SLOW_BELOW_HZ:
            chip = replace(
                chip, inductor_uh=SLOW_INDUCTOR_UH, default_inductor_uh=SLOW_INDUCTOR_UH[0]
            )
        elif self.switching_hz == SLOW_BELOW_HZ:  # both rows of the table include it
            chip = replace(chip, inductor_uh=(chip.inductor_uh[0], SLOW_INDUCTOR_UH[1]))
        super().__init__(chip, request)

    def design(self) -> Sheet:
        sheet = super().design()
        self._frequency("R_FSLCT", self.r_fslct, FSLCT_OHM_HZ, self.switching_hz, SWITCHING_HZ)
        self._frequency("R_FPWM", self.r_fpwm, FPWM_OHM_HZ, self.dimming_hz, DIMMING_HZ)
        sheet.assumptions += [
            f"switching at {si(self.switching_hz, 'Hz')} (--switching-khz)",
            f"phase-shift dimming at {si(self.dimming_hz, 'Hz')} (--dimming-hz);"
            " for direct PWM, tie MODE to VDDIO and leave out r_fpwm",
        ]
        return sheet

    def protection(self) -> float:
        """Equation 5, for the lowest clamp that clears the output whatever the tolerances."""
        wanted = self.vout * (1 + 2 * e96.TOLERANCE) / OVC_V[0]
        exact = OVC_UPPER_OHMS / max(wanted - 1, 1)
        lower = e96.nearest(exact, at_most=exact)
        lowest, typical, highest = (volts * (OVC_UPPER_OHMS / lower + 1) for volts in OVC_V)
        self.sheet.rows["OVC divider"] = f"{si(OVC_UPPER_OHMS, 'Ω')} over {si(lower, 'Ω')}"
        self.sheet.rows["Over-voltage threshold"] = (
            f"{typical:.1f} V ({lowest:.1f} to {highest:.1f} V)"
        )
        self.sheet.figures.update(r_ovc_upper_ohms=OVC_UPPER_OHMS, r_ovc_lower_ohms=lower)
        if self.vout > VOUT_MAX:
            self.sheet.problem(
                f"The output of {self.vout:.2f} V is over the chip's {VOUT_MAX} V",
                self.shorter_strings(VOUT_MAX),
            )
        elif highest + self.diode_v > SW_ABSOLUTE_MAX_V:
            self.sheet.problem(
                f"With a string open, the over-voltage clamp can let SW reach"
                f" {highest + self.diode_v:.1f} V, over its {SW_ABSOLUTE_MAX_V} V maximum",
                "Use fewer LEDs a string",
            )
        return highest

    def arguments(self) -> list[str]:
        return [f"r_fpwm={literal(self.r_fpwm)}"]

    def _frequency(
        self, name: str, ohms: float, ohm_hz: float, wanted_hz: float, limits: tuple[float, float]
    ) -> None:
        self.sheet.rows[name] = (
            f"{si(ohms, 'Ω')}, giving {si(ohm_hz / ohms, 'Hz')}"
            f" (exactly {si(wanted_hz, 'Hz')} takes {si(ohm_hz / wanted_hz, 'Ω')})"
        )
        self.sheet.figures[f"{name.lower()}_ohms"] = ohms
        if not limits[0] <= wanted_hz <= limits[1]:
            self.sheet.problem(
                f"{si(wanted_hz, 'Hz')} is outside the range that {name} may set",
                f"Use {si(limits[0], 'Hz')} to {si(limits[1], 'Hz')}",
            )
