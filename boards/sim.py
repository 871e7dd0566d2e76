"""The simulator: a model of every chip, on one virtual clock."""

from typing import Any

from tps_drivers import sim
from tps_drivers._catalogue import CHIPS

_clock = sim.Clock()
_models: dict[str, Any] = {}

for _name, _, _inputs in CHIPS:
    # Each charge pump has a bus of its own, since two of them have the same address.
    _bus = {"i2c": sim.I2C(frequency=100_000, clock=_clock)} if _inputs == "i2c" else {}
    _models[_name] = getattr(sim, _name)(clock=_clock, **_bus)
    globals()[_name] = _models[_name]._wiring()


def i2c() -> sim.I2C:
    return _models["TPS60251"].i2c
