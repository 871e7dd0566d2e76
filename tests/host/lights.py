"""Every kind of light on its model, behind one face."""

from functools import partial

import pytest

from tps_drivers import sim
from tps_drivers.tps60251 import TPS60250, TPS60251, TPS60252
from tps_drivers.tps61158 import TPS61158
from tps_drivers.tps61160 import TPS61160, TPS61161
from tps_drivers.tps61162 import TPS61162, TPS61162A, TPS61162D, TPS61163, TPS61163A
from tps_drivers.tps61165 import TPS61165
from tps_drivers.tps61169 import TPS61169
from tps_drivers.tps61187 import TPS61187


class Lit:
    """A light, the driver that owns it, and its model. `connect(**options)` makes a driver."""

    def __init__(self, chip, connect, bank=None, output=None):
        self.chip, self.clock = chip, chip.clock
        self._connect, self._bank, self._output = connect, bank, output
        self.reconnect()

    def reconnect(self, **options):
        self.driver = self._connect(**options)
        self.light = getattr(self.driver, self._bank) if self._bank else self.driver

    def now_ma(self):
        return self.chip.outputs_ma[self._output] if self._output else self.chip.current_ma

    def settled_ma(self):
        self.clock.sleep(0.03)
        return self.now_ma()

    def history(self):
        if self._output:
            return [(time, outputs[self._output]) for time, outputs in self.chip.history]
        return self.chip.history


def _tps61165(clock, driver=TPS61165, model=None, **options):
    chip = getattr(sim, driver.__name__)(r_set=10, clock=clock, **model or {})
    return Lit(chip, partial(driver, chip.ctrl, r_set=10, **options))


def _tps61162(clock, driver, pins, **options):
    chip = getattr(sim, driver.__name__)(r_iset=63_400, clock=clock)
    wired = {pin: getattr(chip, pin) for pin in pins.split()}
    return Lit(chip, partial(driver, **wired, r_iset=63_400, **options))


def _tps61187(clock, pins, r_fpwm=None):
    chip = sim.TPS61187(r_iset=62_000, r_fpwm=r_fpwm, clock=clock)
    wired = [getattr(chip, pin) for pin in pins.split()]
    return Lit(chip, partial(TPS61187, *wired, r_iset=62_000, r_fpwm=r_fpwm))


def _tps60251(clock, name, output, dm5_mode="independent", hz=400_000, driver=TPS60251):
    chip = getattr(sim, driver.__name__)(i2c=sim.I2C(frequency=hz, clock=clock))
    return Lit(chip, partial(driver, chip.i2c, dm5_mode=dm5_mode), name, output)


def _rested(lit):
    lit.clock.sleep(0.1)
    return lit


KINDS = {
    "TPS61165": _tps61165,
    "TPS61165 that keeps its code": lambda c: _tps61165(c, model={"keeps_code": True}),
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
    "TPS61169 PWM": lambda c: _tps61165(c, TPS61169),
    "TPS61160": lambda c: _tps61165(c, TPS61160),
    "TPS61161 PWM": lambda c: _tps61165(c, TPS61161, mode="pwm"),
    "TPS61161 with ACK": lambda c: _tps61165(c, TPS61161, ack=True),
    "TPS61158": lambda c: _tps61165(c, TPS61158),
    "TPS61158 with ACK": lambda c: _tps61165(c, TPS61158, ack=True),
    "TPS61158 PWM": lambda c: _tps61165(c, TPS61158, mode="pwm"),
    "TPS61162A": lambda c: _rested(_tps61162(c, TPS61162A, "en")),
    "TPS61163A gated, with ACK": lambda c: _rested(_tps61162(c, TPS61163A, "en pwm", ack=True)),
    "TPS61163A PWM with EN": lambda c: _tps61162(c, TPS61163A, "en pwm", mode="pwm"),
    "TPS60250 main": lambda c: _tps60251(c, "main", "DM1", driver=TPS60250),
    "TPS60252 torch": lambda c: _tps60251(c, "aux", "DM5", "aux", driver=TPS60252),
}


def make(kind, clock=None):
    return KINDS[kind](clock or sim.Clock())


@pytest.fixture(params=KINDS)
def lit(request):
    lit = make(request.param)
    yield lit
    assert lit.chip.violations == []
