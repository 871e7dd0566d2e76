"""Sizes a boost converter. The equations are the same in all four datasheets."""

from . import e96
from .boost_chips import BoostChip
from .sheet import Request, Sheet, literal, si

DIODE_V = 0.2  # as in the TPS61165's worked examples
INDUCTOR_LOSS = 0.3  # tolerance and saturation, as the TPS61162 datasheet advises


class Boost:
    """One circuit. A chip with parts of its own overrides `protection` and `arguments`."""

    def __init__(self, chip: BoostChip, request: Request) -> None:
        self.chip = chip
        self.request = request
        self.sheet = Sheet()
        self.inductor_uh = request.inductor_uh or chip.default_inductor_uh
        self.cout_uf = request.cout_uf or chip.default_cout_uf
        self.efficiency = request.efficiency or chip.default_efficiency
        self.diode_v = DIODE_V if request.diode_v is None else request.diode_v
        self.vout = request.leds * request.vf + chip.headroom_v
        self.sharing = 1 if chip.sinks else request.strings  # strings on the one resistor
        self.ohms = self._resistor(request.current_ma * self.sharing)
        self.string_ma = 1000 * chip.set_v / self.ohms / self.sharing
        self.load_a = self.string_ma * request.strings / 1000

    def design(self) -> Sheet:
        self._current()
        self._voltages()
        reverse_v = self.protection()
        peak_a = self._inductor()
        self._capacitor()
        self.sheet.rows["Schottky diode"] = (
            f"over {reverse_v:.3g} V reverse, {si(self.load_a, 'A')} average, {peak_a:.2f} A peak"
        )
        self._assumptions()
        self._constructor()
        return self.sheet

    def protection(self) -> float:
        """Check the over-voltage threshold. Returns the output with the LEDs open, at most."""
        assert self.chip.ovp_v
        lowest, highest = self.chip.ovp_v
        self.sheet.rows["Over-voltage threshold"] = f"{lowest:g} to {highest:g} V, at the SW pin"
        if self.vout + self.diode_v >= lowest:
            self.sheet.problem(
                f"The output of {self.vout:.2f} V and the diode's drop reach the over-voltage"
                f" threshold, which can be as low as {lowest:g} V",
                self.shorter_strings(lowest - self.diode_v),
            )
        return highest

    def arguments(self) -> list[str]:
        """What the constructor takes after the current-set resistor."""
        return []

    def shorter_strings(self, highest_vout: float) -> str:
        most = int((highest_vout - self.chip.headroom_v - 1e-9) / self.request.vf)
        return f"Use at most {most} LEDs a string" if most > 0 else "Check that --vf is for one LED"

    def _resistor(self, milliamps: float) -> float:
        return e96.nearest(1000 * self.chip.set_v / milliamps)

    def _current(self) -> None:
        chip, request, sheet = self.chip, self.request, self.sheet
        sheet.set_resistor(chip.resistor, self.ohms, self.string_ma, chip.accuracy)
        if not chip.sinks:
            sheet.rows[chip.resistor] += f", dissipating {si(chip.set_v * self.load_a, 'W')}"
        elif request.strings > chip.sinks:
            sheet.problem(
                f"{request.strings} strings are more than the chip's {chip.sinks} current sinks",
                "Use fewer, longer strings",
            )
        if (asked_ma := request.current_ma * self.sharing) > chip.rated_ma:
            sheet.problem(
                f"{asked_ma:g} mA is over the chip's rating of {chip.rated_ma:g} mA",
                "Lower the current",
            )

    def _voltages(self) -> None:
        chip, request, sheet = self.chip, self.request, self.sheet
        duty = max(0, 1 - request.vin / (self.vout + self.diode_v))
        sheet.rows["Output voltage"] = f"{self.vout:.2f} V, at a duty cycle of {duty:.0%}"
        sheet.figures["vout"] = self.vout
        sheet.check_input(request, *chip.vin)
        string_v = request.leds * request.vf
        if request.vin_max >= string_v:
            # A current sink opens in shutdown; a sense resistor cannot.
            effect = (
                "the boost cannot regulate, and in shutdown only the sinks keep the LEDs unlit"
                if chip.sinks
                else "the LEDs stay lit in shutdown, through the inductor and the diode"
            )
            sheet.problem(
                f"An input of {request.vin_max:g} V is not under the string's {string_v:g} V:"
                f" {effect}",
                f"Use at least {int(request.vin_max / request.vf + 1e-9) + 1} LEDs a string,"
                " or a lower input",
            )
        if duty > chip.max_duty:
            sheet.problem(
                f"A duty cycle of {duty:.1%} is over the chip's {chip.max_duty:.0%}",
                "Raise the input, or use fewer LEDs a string",
            )

    def _ripple_a(self, inductor_uh: float, hertz: float) -> float:
        """The inductor's ripple, peak to peak: TPS61165 equation 1."""
        vin = self.request.vin
        boost_v = self.vout + self.diode_v - vin
        return 1e6 / (inductor_uh * hertz * (1 / boost_v + 1 / vin)) if boost_v > 0 else 0

    def _inductor(self) -> float:
        """Returns the worst-case peak current."""
        chip, sheet = self.chip, self.sheet
        lowest_a, typical_a = chip.switch_limit_a
        lowest_hz, typical_hz = chip.switching_hz
        gain = min(1, self.request.vin * self.efficiency / self.vout)  # output over input current
        worst_ripple_a = self._ripple_a(self.inductor_uh * (1 - INDUCTOR_LOSS), lowest_hz)
        peak_a = self.load_a / gain + worst_ripple_a / 2
        most_ma = 1000 * gain * max(0, typical_a - self._ripple_a(self.inductor_uh, typical_hz) / 2)
        sure_ma = 1000 * gain * max(0, lowest_a - worst_ripple_a / 2)

        sheet.rows["Inductor"] = f"{self.inductor_uh:g} µH, saturating above {peak_a:.2f} A"
        sheet.rows["Peak inductor current"] = (
            f"{peak_a:.2f} A worst case; the switch limit is at least {lowest_a:g} A"
        )
        sheet.rows["Most output current"] = (
            f"{most_ma:.0f} mA typical, {sure_ma:.0f} mA worst case, for all strings together"
        )
        sheet.figures.update(peak_inductor_a=peak_a, max_output_ma=most_ma)
        self._check_part("An inductor", self.inductor_uh, chip.inductor_uh, "µH")
        if peak_a > lowest_a:
            larger = "use a larger inductor, " if self.inductor_uh < chip.inductor_uh[1] else ""
            sheet.problem(
                f"The peak inductor current of {peak_a:.2f} A is over the switch limit,"
                f" which can be as low as {lowest_a:g} A",
                f"Raise the input, {larger}or keep the total under {int(sure_ma)} mA",
            )
        return peak_a

    def _capacitor(self) -> None:
        """TPS61162 equation 7, for a ceramic capacitor."""
        charge = max(0, 1 - self.request.vin / self.vout) * self.load_a / self.chip.switching_hz[1]
        ripple_v = charge / (self.cout_uf * 1e-6)
        self.sheet.rows["Output capacitor"] = (
            f"{self.cout_uf:g} µF ceramic, for a ripple of {si(ripple_v, 'V')} peak to peak"
        )
        self.sheet.figures["ripple_mv"] = 1000 * ripple_v
        self._check_part("An output capacitor", self.cout_uf, self.chip.cout_uf, "µF")

    def _check_part(self, part: str, value: float, limits: tuple[float, float], unit: str) -> None:
        if not limits[0] <= value <= limits[1]:
            self.sheet.problem(
                f"{part} of {value:g} {unit} is outside the range that keeps the loop stable",
                f"Use {limits[0]:g} to {limits[1]:g} {unit}",
            )

    def _assumptions(self) -> None:
        self.sheet.assumptions += [
            f"efficiency {self.efficiency:g} (--efficiency)",
            f"diode drop {self.diode_v:g} V (--diode-v)",
            f"inductor {self.inductor_uh:g} µH (--inductor-uh)",
            f"output capacitor {self.cout_uf:g} µF at its working voltage (--cout-uf)",
            f"worst case: {INDUCTOR_LOSS:.0%} less inductance, switching at"
            f" {si(self.chip.switching_hz[0], 'Hz')}",
        ]
        if self.sharing > 1:
            self.sheet.assumptions.append(
                "the strings share the current evenly; the driver's current_ma is their total"
            )

    def _constructor(self) -> None:
        chip = self.chip
        over = self.request.current_ma * self.sharing > chip.rated_ma
        ohms = self._resistor(chip.rated_ma) if over else self.ohms
        arguments = [chip.pins, f"{chip.resistor.lower()}={literal(ohms)}", *self.arguments()]
        call = f"led = {self.request.chip}({', '.join(arguments)})"
        self.sheet.set_constructor(call, chip.rated_ma if over else None)
