"""The boost converters' facts, from each datasheet's tables of limits and characteristics."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class BoostChip:
    """A pair is a lowest and a highest value, unless its comment says otherwise."""

    resistor: str  # the datasheet's name; in lower case, the constructor's
    pins: str  # the constructor's first arguments
    set_v: float  # the full-scale current times the resistor
    accuracy: float  # of that current, over temperature
    rated_ma: float
    sinks: int  # 0 where all strings share one sense resistor
    headroom_v: float  # under the string
    vin: tuple[float, float]
    ovp_v: tuple[float, float] | None  # None where a divider sets it
    switch_limit_a: tuple[float, float]  # lowest and typical
    switching_hz: tuple[float, float]  # lowest and typical
    max_duty: float
    inductor_uh: tuple[float, float]
    cout_uf: tuple[float, float]
    default_inductor_uh: float
    default_cout_uf: float
    default_efficiency: float


TPS61165 = BoostChip(
    resistor="R_SET",
    pins="ctrl",
    set_v=0.2,  # equation 7
    accuracy=0.02,  # 196 to 204 mV
    rated_ma=1200,
    sinks=0,
    headroom_v=0.2,
    vin=(3, 18),
    ovp_v=(37, 39),
    switch_limit_a=(0.96, 1.2),
    switching_hz=(1.0e6, 1.2e6),
    max_duty=0.90,
    inductor_uh=(10, 22),
    cout_uf=(1, 10),
    default_inductor_uh=22,  # section 9.1.2
    default_cout_uf=1,
    default_efficiency=0.85,  # not stated: it is what the examples in section 9.1.1 imply
)

TPS61162 = BoostChip(
    resistor="R_ISET",
    pins="en",
    set_v=1.229 * 1030,  # equation 1
    accuracy=0.023,
    rated_ma=30,
    sinks=2,
    headroom_v=0.09,
    vin=(2.7, 6.5),
    ovp_v=(25, 28),
    switch_limit_a=(1.0, 1.5),
    switching_hz=(1.0e6, 1.2e6),
    max_duty=0.91,
    inductor_uh=(4.7, 10),
    cout_uf=(1, 2.2),
    default_inductor_uh=10,
    default_cout_uf=1,
    default_efficiency=0.80,  # "Inductor selection"
)

TPS61187 = BoostChip(
    resistor="R_ISET",
    pins="pwm, en",
    set_v=1.229 * 980,  # equation 2
    accuracy=0.023,
    rated_ma=30,
    sinks=6,
    headroom_v=0.35,
    vin=(4.5, 24),
    ovp_v=None,
    switch_limit_a=(2.0, 2.0),  # no typical value is given
    switching_hz=(0.8e6, 1.0e6),  # with 499 kΩ on FSLCT
    max_duty=0.94,
    inductor_uh=(10, 22),  # from 600 kHz up
    cout_uf=(1, 10),
    default_inductor_uh=10,
    default_cout_uf=4.7,
    default_efficiency=0.90,  # equation 6
)

BOOST_CHIPS = {
    "TPS61165": TPS61165,
    "TPS61162": TPS61162,
    "TPS61162D": TPS61162,
    "TPS61163": replace(TPS61162, ovp_v=(36, 39)),
    "TPS61187": TPS61187,
}
