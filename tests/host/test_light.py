"""The light interface, on every kind of light."""

import fractions
import math
from decimal import Decimal

import numpy as np
import pytest

from tps_drivers import sim
from tps_drivers.tps61162 import TPS61163
from tps_drivers.tps61165 import TPS61165


def test_a_new_light_is_off(lit):
    assert lit.settled_ma() == 0
    assert max(ma for _, ma in lit.history()) == 0
    assert (lit.light.code, lit.light.brightness, lit.light.lightness) == (0, 0, 0)


@pytest.mark.parametrize("brightness", [1e-300, 0.013, 0.25, 0.5, 0.987, 1])
def test_brightness_reads_back_and_the_chip_agrees_with_current_ma(lit, brightness):
    lit.light.brightness = brightness
    assert lit.light.brightness == brightness
    assert lit.light.code > 0
    assert lit.settled_ma() == pytest.approx(lit.light.current_ma, rel=1e-4)


def test_small_increments_get_somewhere(lit):
    for _ in range(99):
        lit.light.brightness += 0.01
    assert lit.light.code >= lit.light.max_code * 0.98


@pytest.mark.parametrize(
    "lightness, brightness", [(0, 0), (0.05, 0.005535), (0.5, 0.18419), (1, 1)]
)
def test_lightness_follows_the_cie_formula(lit, lightness, brightness):
    lit.light.lightness = lightness
    assert lit.light.lightness == lightness
    assert lit.light.brightness == pytest.approx(brightness, rel=1e-3)
    lit.light.brightness = brightness
    assert lit.light.lightness == pytest.approx(lightness, rel=1e-3)


def test_on_is_full_at_first_and_then_the_last_level(lit):
    lit.light.on()
    assert (lit.light.code, lit.light.brightness) == (lit.light.max_code, 1)
    lit.light.brightness = 0.42
    before = lit.settled_ma()
    lit.light.off()
    lit.light.brightness = 0
    assert lit.settled_ma() == 0
    lit.light.on()
    assert (lit.light.brightness, lit.settled_ma()) == (0.42, pytest.approx(before))


def test_setting_the_code_forgets_the_brightness(lit):
    lit.light.brightness = 0.999999
    lit.light.code = lit.light.max_code
    assert lit.light.brightness == 1


BAD = [
    *[
        (name, v, ValueError)
        for name in ("brightness", "lightness")
        for v in (-0.01, 1.01, math.nan)
    ],
    *[("current_ma", value, ValueError) for value in (-1, 90, math.nan, math.inf, 10**400)],
    *[("code", value, ValueError) for value in (-1, 65536)],
    *[("code", value, TypeError) for value in (3.0, "3", None, True, Decimal("NaN"))],
    *[
        (name, v, TypeError)
        for name in ("brightness", "current_ma")
        for v in ("1", None, True, [1], 1j)
    ],
]


def test_a_bad_value_is_named_and_changes_nothing(lit):
    lit.light.brightness = 0.5
    before = (lit.light.code, lit.settled_ma(), lit.clock.now_us)
    for name, value, error in BAD:
        with pytest.raises(error) as raised:
            setattr(lit.light, name, value)
        assert name in str(raised.value) and repr(value) in str(raised.value)
    assert lit.clock.now_us == before[2]  # so no pin moved
    assert (lit.light.code, lit.settled_ma()) == (before[0], pytest.approx(before[1]))
    assert lit.light.brightness == 0.5


def test_numbers_of_other_classes_serve(lit):
    lit.light.code = np.int64(lit.light.max_code)
    assert type(lit.light.code) is int
    for half in (np.float32(0.5), fractions.Fraction(1, 2)):
        lit.light.brightness = half
        assert lit.light.brightness == 0.5


def test_with_turns_off_and_the_light_then_refuses(lit):
    with pytest.raises(KeyboardInterrupt), lit.driver as entered:
        assert entered is lit.driver
        lit.light.on()
        raise KeyboardInterrupt
    assert (lit.settled_ma(), lit.light.code) == (0, 0)
    lit.driver.deinit()
    lit.light.off()
    for action in (lit.light.on, lit.driver.restart, lambda: lit.light.fade_to(1, 0.1)):
        with pytest.raises(ValueError, match="deinit"):
            action()
    assert lit.settled_ma() == 0


def test_restart_keeps_the_level(lit):
    lit.driver.restart()
    assert max(ma for _, ma in lit.history()) == 0
    lit.light.brightness = 0.6
    before = lit.settled_ma()
    lit.driver.restart()
    assert (lit.light.brightness, lit.settled_ma()) == (0.6, pytest.approx(before))


def test_max_current_is_never_exceeded_and_is_brightness_1():
    chip = sim.TPS61165(r_set=10)
    led = TPS61165(chip.ctrl, r_set=10, max_current_ma=11.5)  # between 104 and 116 mV
    led.on()
    assert (led.code, led.max_code, led.brightness) == (23, 23, 1)
    led.current_ma = 11.5
    assert led.code == 23
    led.brightness = 0.5
    assert led.current_ma == pytest.approx(5.6)
    for name, value in (("code", 24), ("current_ma", 11.6)):
        with pytest.raises(ValueError, match=name):
            setattr(led, name, value)
    led.fade_to(1, 0.05)
    assert chip.peak_ma == pytest.approx(10.4)


@pytest.mark.parametrize("max_ma, max_code", [(0.7 + 0.4, 3), (10.4, 23), (20, 31), (500, 31)])
def test_max_current_on_a_step_includes_it(max_ma, max_code):
    assert TPS61165(sim.TPS61165().ctrl, r_set=10, max_current_ma=max_ma).max_code == max_code


def test_milliamps_need_the_resistor():
    led = TPS61165(sim.TPS61165().ctrl)
    for action in (
        lambda: led.current_ma,
        lambda: setattr(led, "current_ma", 1),
        lambda: TPS61165(sim.TPS61165().ctrl, max_current_ma=5),
    ):
        with pytest.raises(ValueError, match="resistor.*r_set"):
            action()


def test_the_nominal_full_current_is_taken_though_the_resistor_falls_just_short():
    led = TPS61163(sim.TPS61163().en, r_iset=63_400)
    led.current_ma = 20
    assert (led.code, round(led.current_ma, 2)) == (511, 19.97)
