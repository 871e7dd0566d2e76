"""The simulator: a model of every chip, on one virtual clock."""

from typing import Any

from tps_drivers import sim

_clock = sim.Clock()
_models: dict[str, Any] = {
    "TPS61165": sim.TPS61165(r_set=10, clock=_clock),
    "TPS61162": sim.TPS61162(r_iset=63_400, clock=_clock),
    "TPS61163": sim.TPS61163(r_iset=63_400, clock=_clock),
    "TPS61162D": sim.TPS61162D(r_iset=63_400, clock=_clock),
    "TPS60251": sim.TPS60251(r_is=562_000, i2c=sim.I2C(frequency=100_000, clock=_clock)),
    "TPS61187": sim.TPS61187(r_iset=62_000, clock=_clock),
}


def _pins(chip: str, *names: str) -> dict[str, Any]:
    return {name: getattr(_models[chip], name) for name in names}


TPS61165 = dict(_pins("TPS61165", "ctrl"), r_set=10)
TPS61162 = dict(_pins("TPS61162", "en", "pwm"), r_iset=63_400)
TPS61163 = dict(_pins("TPS61163", "en", "pwm"), r_iset=63_400)
TPS61162D = dict(_pins("TPS61162D", "en", "pwm"), r_iset=63_400)
TPS60251 = dict(_pins("TPS60251", "ena"), r_is=562_000)
TPS61187 = dict(_pins("TPS61187", "pwm", "en"), fault=_models["TPS61187"].fpo, r_iset=62_000)


def i2c() -> sim.I2C:
    return _models["TPS60251"].i2c
