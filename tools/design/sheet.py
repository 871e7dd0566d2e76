"""What a design starts from, and the sheet of results that it ends in."""

from dataclasses import dataclass, field

from . import e96


@dataclass(frozen=True)
class Request:
    """The circuit that the user wants. None stands for the chip's default."""

    chip: str
    vin: float
    vin_max: float
    leds: int
    vf: float
    current_ma: float
    strings: int
    inductor_uh: float | None
    cout_uf: float | None
    efficiency: float | None
    diode_v: float | None
    switching_khz: float | None
    dimming_hz: float | None


@dataclass
class Sheet:
    """`rows` are for people, and `figures` are the same results for programs."""

    rows: dict[str, str] = field(default_factory=dict)
    figures: dict[str, float] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    constructor: str = ""

    def problem(self, what: str, cure: str) -> None:
        self.problems.append(f"{what}. {cure}.")

    def set_resistor(self, name: str, ohms: float, current_ma: float, accuracy: float) -> None:
        """Record the current-set resistor. `accuracy` is the chip's own, as a fraction."""
        tolerance = accuracy + e96.TOLERANCE
        self.rows[name] = f"{si(ohms, 'Ω')} (E96, 1%)"
        self.rows["LED current"] = (
            f"{current_ma:.2f} mA ±{tolerance:.1%}"
            f" ({current_ma * (1 - tolerance):.2f} to {current_ma * (1 + tolerance):.2f} mA)"
        )
        self.figures.update(resistor_ohms=ohms, current_ma=current_ma)

    def check_input(self, request: Request, lowest: float, highest: float) -> None:
        for volts in sorted({request.vin, request.vin_max}):
            if not lowest <= volts <= highest:
                self.problem(
                    f"An input of {volts:g} V is outside the chip's {lowest:g} to {highest:g} V",
                    "Use a supply inside that range",
                )

    def set_constructor(self, call: str, rated_ma: float | None) -> None:
        """`rated_ma` is given where the call is for the chip's rating, not for the request."""
        remark = f"  # resistor for the rated {rated_ma:g} mA" if rated_ma else ""
        self.constructor = call + remark


def si(value: float, unit: str) -> str:
    """Three figures and a prefix, as in 63.4 kΩ."""
    value = float(f"{value:.3g}")
    for scale, prefix in ((1e6, "M"), (1e3, "k"), (1, "")):
        if value >= scale:
            return f"{value / scale:g} {prefix}{unit}"
    return f"{value * 1000:g} m{unit}"


def literal(ohms: float) -> str:
    """A resistance as Python source, as in 63_400."""
    return f"{ohms:_.0f}" if ohms >= 100 else f"{ohms:g}"
