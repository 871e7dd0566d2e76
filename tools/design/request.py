"""What a design starts from."""

from dataclasses import dataclass

MOST_LEDS = 1000


@dataclass(frozen=True)
class Request:
    """The circuit that the user wants, as the flags give it. None stands for a flag's default."""

    chip: str
    vin: float
    vin_max: float | None
    leds: int
    vf_min: float
    vf: float
    current_ma: float
    strings: int
    inductor_uh: float | None
    cout_uf: float | None
    efficiency: float | None
    diode_v: float | None
    switching_khz: float | None
    dimming_hz: float | None

    @property
    def highest_vin(self) -> float:
        return self.vin_max or self.vin


def flag(field: str) -> str:
    return "--" + field.replace("_", "-")
