"""Small things that real programs do: stepping, changing their minds, and moving the cap."""

import pytest

from tests.host import lights
from tps_drivers import sim
from tps_drivers.errors import DeviceError
from tps_drivers.sim.events import Frame, Shutdown
from tps_drivers.tps60251 import TPS60251
from tps_drivers.tps61165 import TPS61165


@pytest.mark.parametrize("name", ["brightness", "lightness"])
def test_a_rounding_error_past_either_end_counts_as_that_end(lit, name):
    for value, code in ((1 + 1e-5, lit.light.max_code), (-1e-5, 0)):
        setattr(lit.light, name, value)
        assert (lit.light.code, getattr(lit.light, name)) == (code, round(value))
    for value in (1 + 2e-5, -2e-5):
        with pytest.raises(ValueError, match=name):
            setattr(lit.light, name, value)


def test_on_late_in_a_fade_to_0_gives_the_level_before_it(lit):
    lit.light.brightness = 0.8
    lit.light.fade_to(0, 1, wait=False)
    lit.clock.sleep(0.9)
    lit.light.on()
    assert (lit.light.brightness, lit.light.busy) == (0.8, False)


@pytest.mark.parametrize("start, goal, meant", [(0, 1, 1), (0.8, 0, 0.8)])
def test_off_early_in_a_fade_and_then_on_gives_the_level_that_was_meant(lit, start, goal, meant):
    lit.light.brightness = start
    lit.light.fade_to(goal, 1, wait=False)
    lit.clock.sleep(0.15)
    lit.light.off()
    lit.light.on()
    assert lit.light.brightness == meant


def test_a_fade_spends_no_longer_on_the_lowest_step_than_on_the_next():
    lit = lights.make("TPS61165")
    lit.light.fade_to(0.2, 10)
    up = {frame.code: frame.time_us for frame in lit.chip.frames}
    assert up[3] < 10_000 and up[4] - up[3] < up[5] - up[4]
    lit.light.fade_to(0, 10)
    down = {frame.code: frame.time_us for frame in lit.chip.frames}
    assert lit.clock.now_us - down[3] < down[3] - down[4]


def test_the_cap_is_a_property(lit):
    assert lit.light.max_current_ma is None
    lit.light.on()
    full_ma = lit.settled_ma()
    lit.light.max_current_ma = cap_ma = full_ma / 2
    assert full_ma * 0.39 < lit.settled_ma() <= cap_ma
    assert (lit.light.max_current_ma, lit.light.brightness) == (cap_ma, 1)
    lit.light.off()
    lit.light.on()
    lit.light.pulse(0.1, times=1, wait=True)
    lit.light.brightness = 1
    capped_ma = lit.settled_ma()
    assert capped_ma <= cap_ma
    lit.light.max_current_ma = None
    assert lit.settled_ma() == pytest.approx(capped_ma)
    assert lit.light.brightness == pytest.approx(capped_ma / full_ma, rel=1e-3)
    lit.light.brightness = 1
    assert lit.settled_ma() == pytest.approx(full_ma)


def test_a_cap_on_a_new_light_and_one_in_the_middle_of_a_fade():
    lit = lights.make("TPS61165")
    lit.light.max_current_ma = 5
    lit.light.on()
    assert lit.settled_ma() == 5
    lit.light.max_current_ma = None
    lit.light.fade_to(1, 1, wait=False)
    lit.clock.sleep(0.2)
    lit.light.max_current_ma = 10
    lit.clock.sleep(1)
    assert lit.chip.peak_ma == lit.now_ma() == pytest.approx(9.8)


def test_a_cap_that_could_not_be_applied_is_not_claimed():
    lit = lights.make("TPS60251 aux")
    lit.light.on()
    lit.chip.i2c.fail()
    with pytest.raises(DeviceError):
        lit.light.max_current_ma = 5
    assert lit.light.max_current_ma is None
    lit.light.max_current_ma = 5
    with pytest.raises(ValueError, match="max_current_ma"):
        lit.driver.dm5_mode = "aux"  # whose lowest step is 16 mA
    assert lit.settled_ma() <= 5


def test_the_way_up_from_codes_1_and_2_is_by_a_shutdown_and_a_rising_fade_skips_them():
    chip = sim.TPS61165()
    led = TPS61165(chip.ctrl, allow_low_codes=True)
    led.fade_to(1, 1)
    assert chip.frames[0].code == 3
    chip._events.clear()
    for code in (2, 1, 1, 2, 9, 1):
        led.code = code
    led.fade_to(0.075, 0.1)
    seen = [getattr(e, "code", "off") for e in chip._events if isinstance(e, Frame | Shutdown)]
    assert seen == [2, 1, 1, "off", 2, "off", 9, 1, "off", 3, 4]
    assert chip.violations == []


@pytest.mark.parametrize("bitrate, passes_the_cap", [(None, False), (2_000, True)])
def test_only_a_slow_wake_passes_a_low_cap(bitrate, passes_the_cap):
    chip = sim.TPS61165(r_set=10)
    TPS61165(chip.ctrl, r_set=10, max_current_ma=2, bitrate=bitrate).on()
    chip.clock.sleep(0.02)
    assert (chip.peak_ma > 2) == passes_the_cap


def test_a_second_driver_takes_over_and_the_first_says_so(lit):
    first = lit.light
    first.pulse()
    lit.reconnect()
    assert (lit.settled_ma(), first.code, first.busy) == (0, 0, False)
    lit.light.on()
    with pytest.raises(ValueError, match="newer"):
        first.brightness = 0.5
    first.off()
    assert lit.settled_ma() == pytest.approx(lit.light.current_ma, rel=1e-4)


def test_repr_gives_the_chip_its_level_and_its_backend():
    led, pump = TPS61165(sim.TPS61165().ctrl), TPS60251(sim.TPS60251().i2c)
    led.brightness, pump.sub.code = 0.45, 63
    assert repr(led) == "<TPS61165 at code 21 of 31, brightness 0.45, on sim>"
    assert repr(pump.sub) == "<TPS60251.sub at code 63 of 63, brightness 1, on i2c>"
    pump.deinit()
    assert repr(pump) == "<TPS60251: main at code 0, sub at code 0, aux at code 0, on i2c, ended>"
