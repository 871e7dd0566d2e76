"""The boost converters' facts, from each datasheet's tables of limits and characteristics."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from .sheet import Spread


class ShortString(NamedTuple):
    """A string of up to so many LEDs may have an inductor above the usual range."""

    leds: int
    inductor_uh: float


@dataclass(frozen=True)
class BoostChip:
    """A plain pair is a lowest and a highest value."""

    resistor: str  # the datasheet's name; in lower case, the constructor's
    pins: str  # the constructor's first arguments
    set_v: float  # the full-scale current times the resistor
    accuracy: float  # of that current, over temperature
    rated_ma: float  # a sink's; with a sense resistor, a switch limit, which no load can reach
    sinks: int  # 0 where all strings share one sense resistor
    headroom_v: Spread  # under the string
    vin: tuple[float, float]
    ovp_v: tuple[float, float, float] | None  # lowest, typical, highest; None if a divider sets it
    switch_limit_a: Spread
    switching_hz: Spread
    max_duty: Spread | None  # None where the datasheet gives none
    inductor_uh: tuple[float, float]
    cout_uf: tuple[float, float]
    cin_uf: float  # the least
    comp_nf: float | None  # None where there is no COMP pin
    default_inductor_uh: float
    default_cout_uf: float
    default_efficiency: float
    short_string: ShortString | None = None
    smallest_inductor_above_v: float = math.inf  # a higher input takes only the range's lowest
    caveats: tuple[str, ...] = ()


TPS61165 = BoostChip(
    resistor="R_SET",
    pins="ctrl",
    set_v=0.2,  # equation 7
    accuracy=0.02,  # 196 to 204 mV
    rated_ma=1200,
    sinks=0,
    headroom_v=Spread(0.2, 0.204),
    vin=(3, 18),
    ovp_v=(37, 38, 39),
    switch_limit_a=Spread(1.2, 0.96),
    switching_hz=Spread(1.2e6, 1.0e6),
    max_duty=Spread(0.93, 0.90),
    inductor_uh=(10, 22),
    cout_uf=(1, 10),
    cin_uf=1,
    comp_nf=220,  # section 9.1.4
    default_inductor_uh=22,  # section 9.1.2
    default_cout_uf=1,
    default_efficiency=0.85,  # not stated: it is what the examples in section 9.1.1 imply
)

# SLVS791, where it differs. The input capacitor is from SLVS937, for the PWM-only TPS61160A.
TPS61160 = replace(
    TPS61165,
    rated_ma=560,
    vin=(2.7, 18),
    ovp_v=(25, 26, 27),
    switch_limit_a=Spread(0.7, 0.56),
    switching_hz=Spread(600e3, 500e3),
    max_duty=Spread(0.95, 0.93),
    cout_uf=(0.47, 10),
)

TPS61169 = BoostChip(
    resistor="R_SET",
    pins="ctrl",
    set_v=0.204,  # equation 1
    accuracy=16 / 204,  # 188 to 220 mV
    rated_ma=1200,
    sinks=0,
    headroom_v=Spread(0.204, 0.220),
    vin=(2.7, 5.5),
    ovp_v=(36, 37.5, 39),
    switch_limit_a=Spread(1.8, 1.2),
    switching_hz=Spread(1.2e6, 0.75e6),
    max_duty=None,
    inductor_uh=(4.7, 10),
    cout_uf=(1, 10),
    cin_uf=1,
    comp_nf=None,
    default_inductor_uh=4.7,  # figure 7-1
    default_cout_uf=1,
    default_efficiency=0.80,  # not stated: the TPS61162's, which has the same inductors
    smallest_inductor_above_v=5,  # section 7.2.2.1
    caveats=(
        "the duty cycle is in reach: the datasheet gives no limit",
        "the junction stays under 100 °C, above which the switch limit falls",  # section 6.3.7
    ),
)

TPS61162 = BoostChip(
    resistor="R_ISET",
    pins="en",
    set_v=1.229 * 1030,  # equation 1
    accuracy=0.023,
    rated_ma=30,
    sinks=2,
    headroom_v=Spread(0.09, 0.09),  # only a typical value is given
    vin=(2.7, 6.5),
    ovp_v=(25, 26.5, 28),
    switch_limit_a=Spread(1.5, 1.0),
    switching_hz=Spread(1.2e6, 1.0e6),
    max_duty=Spread(0.95, 0.91),
    inductor_uh=(4.7, 10),
    cout_uf=(1, 2.2),
    cin_uf=1,
    comp_nf=330,
    default_inductor_uh=10,
    default_cout_uf=1,
    default_efficiency=0.80,  # "Inductor selection", as is the next
    short_string=ShortString(leds=8, inductor_uh=22),
)

TPS61187 = BoostChip(
    resistor="R_ISET",
    pins="pwm, en",
    set_v=1.229 * 980,  # equation 2
    accuracy=0.023,
    rated_ma=30,
    sinks=6,
    headroom_v=Spread(0.35, 0.65),  # the output moves up at the one, and down at the other
    vin=(4.5, 24),
    ovp_v=None,
    switch_limit_a=Spread(2.0, 2.0),  # no typical value is given
    switching_hz=Spread(1.0e6, 0.8e6),  # with 499 kΩ on FSLCT
    max_duty=Spread(0.94, 0.94),  # only a typical value is given
    inductor_uh=(10, 22),  # from 600 kHz up
    cout_uf=(1, 10),
    cin_uf=1,
    comp_nf=None,
    default_inductor_uh=10,
    default_cout_uf=4.7,
    default_efficiency=0.90,  # equation 6
)

BOOST_CHIPS = {
    "TPS61165": TPS61165,
    "TPS61160": TPS61160,
    "TPS61169": TPS61169,
    "TPS61162": TPS61162,
    "TPS61162D": TPS61162,
    "TPS61163": replace(TPS61162, ovp_v=(36, 37.5, 39)),
    "TPS61187": TPS61187,
}
