"""Every kind of light on its model, behind one face."""

import pytest

from tps_drivers import sim
from tps_drivers.tps60251 import TPS60251
from tps_drivers.tps61162 import TPS61162, TPS61162D, TPS61163
from tps_drivers.tps61165 import TPS61165
from tps_drivers.tps61187 import TPS61187


class Lit:
    """A light, the driver that owns it, and its model."""

    def __init__(self, chip, driver, light=None, output=None):
        self.chip, self.driver, self.light = chip, driver, light or driver
        self.clock, self._output = chip.clock, output

    def settled_ma(self):
        self.clock.sleep(0.03)
        return self.chip.outputs_ma[self._output] if self._output else self.chip.current_ma

    def history(self):
        if self._output:
            return [(time, outputs[self._output]) for time, outputs in self.chip.history]
        return self.chip.history


def _tps61165(clock, keeps_code=False, **options):
    chip = sim.TPS61165(r_set=10, clock=clock, keeps_code=keeps_code)
    return Lit(chip, TPS61165(chip.ctrl, r_set=10, **options))


def _tps61162(clock, driver, pins, **options):
    chip = getattr(sim, driver.__name__)(r_iset=63_400, clock=clock)
    wired = {pin: getattr(chip, pin) for pin in pins.split()}
    return Lit(chip, driver(**wired, r_iset=63_400, **options))


def _tps61187(clock, pins, r_fpwm=None):
    chip = sim.TPS61187(r_iset=62_000, r_fpwm=r_fpwm, clock=clock)
    wired = [getattr(chip, pin) for pin in pins.split()]
    return Lit(chip, TPS61187(*wired, r_iset=62_000, r_fpwm=r_fpwm))


def _tps60251(clock, name, output, dm5_mode="independent", hz=400_000):
    chip = sim.TPS60251(i2c=sim.I2C(frequency=hz, clock=clock))
    driver = TPS60251(chip.i2c, dm5_mode=dm5_mode)
    return Lit(chip, driver, getattr(driver, name), output)


KINDS = {
    "TPS61165": _tps61165,
    "TPS61165 that keeps its code": lambda c: _tps61165(c, keeps_code=True),
    "TPS61165 with ACK": lambda c: _tps61165(c, ack=True),
    "TPS61165 at 2 kbit/s": lambda c: _tps61165(c, bitrate=2_000),
    "TPS61165 PWM": lambda c: _tps61165(c, mode="pwm"),
    "TPS61162": lambda c: _tps61162(c, TPS61162, "en"),
    "TPS61163 gated, with ACK": lambda c: _tps61162(c, TPS61163, "en pwm", ack=True),
    "TPS61162D PWM": lambda c: _tps61162(c, TPS61162D, "pwm", mode="pwm"),
    "TPS61163 PWM with EN": lambda c: _tps61162(c, TPS61163, "en pwm", mode="pwm"),
    "TPS61187 direct": lambda c: _tps61187(c, "pwm"),
    "TPS61187 direct with EN": lambda c: _tps61187(c, "pwm en fpo"),
    "TPS60251 main": lambda c: _tps60251(c, "main", "DM1"),
    "TPS60251 main and DM5, slow bus": lambda c: _tps60251(c, "main", "DM5", "main", hz=10_000),
    "TPS60251 sub": lambda c: _tps60251(c, "sub", "DS2"),
    "TPS60251 aux": lambda c: _tps60251(c, "aux", "DM5"),
    "TPS60251 torch": lambda c: _tps60251(c, "aux", "DM5", "aux"),
}


def make(kind, clock=None):
    return KINDS[kind](clock or sim.Clock())


@pytest.fixture(params=KINDS)
def lit(request):
    lit = make(request.param)
    yield lit
    assert lit.chip.violations == []
