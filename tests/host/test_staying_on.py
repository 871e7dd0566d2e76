"""leave_on() and resume=, on every kind of light."""

import json

import numpy as np
import pytest

from tests.host import lights
from tps_drivers import sim
from tps_drivers.tps60251 import TPS60251
from tps_drivers.tps61160 import TPS61160
from tps_drivers.tps61165 import TPS61165


def leave(lit):
    return json.loads(json.dumps(lit.driver.leave_on()))


def test_the_light_stays_and_the_next_driver_takes_over_with_no_blink(lit):
    with lit.driver:
        lit.light.brightness = 0.45
        ma, since = lit.settled_ma(), lit.clock.now_us
        value = leave(lit)
    lit.clock.sleep(1)
    lit.reconnect(resume=value)
    lit.settled_ma()
    assert (lit.light.brightness, lit.light.current_ma) == (0.45, pytest.approx(ma, rel=1e-4))
    lit.light.brightness = 0.9
    assert lit.settled_ma() == pytest.approx(lit.light.current_ma, rel=1e-4)
    assert min(now for time, now in lit.history() if time > since) >= ma * 0.9999
    lit.driver.deinit()
    assert lit.settled_ma() == 0


def test_a_chip_that_is_found_off_is_woken_to_the_level(lit):
    lit.light.brightness = 0.45
    ma, value = lit.settled_ma(), leave(lit)
    lit.reconnect()
    assert lit.settled_ma() == 0
    lit.driver.deinit()
    lit.reconnect(resume=value)
    assert lit.settled_ma() == pytest.approx(ma)


def test_a_light_that_was_left_off_stays_off_and_remembers_its_level(lit):
    lit.light.brightness = 0.45
    lit.light.off()
    lit.reconnect(resume=leave(lit))
    assert lit.settled_ma() == 0
    lit.light.on()
    assert lit.light.brightness == 0.45


def test_the_old_driver_refuses_every_write(lit):
    lit.light.on()
    leave(lit)
    for call in (
        lit.light.off,
        lit.light.on,
        lit.light.blink,
        lit.driver.restart,
        lit.driver.leave_on,
    ):
        with pytest.raises(ValueError, match="left on"):
            call()
    assert lit.settled_ma() == pytest.approx(lit.light.current_ma, rel=1e-4)


def test_json_can_hold_the_value_after_a_code_from_numpy():
    lit = lights.make("TPS61165")
    lit.light.code, lit.light.code = 5, np.int64(6)
    assert leave(lit)["lights"][0][0] == 6


def test_version_1_of_the_value():
    chip, pump = sim.TPS61165(), sim.TPS60251()
    value = {"version": 1, "chip": "TPS61165", "mode": "easyscale", "lights": [[21, 0.45, 9, None]]}
    led = TPS61165(chip.ctrl, resume=value)
    assert (chip.code, led.brightness, led.leave_on()) == (21, 0.45, value)
    value = {
        "version": 1,
        "chip": "TPS60251",
        "mode": "aux",
        "lights": [[40, None, 63, 1.0], [20, None, 63, 1.0], [2, 0.4, 4, 1.0]],
        "settings": [False, True, "1.5x", True],
    }
    driver = TPS60251(pump.i2c, pump.ena, dm5_mode="aux", resume=value)
    assert (pump.registers, driver.leave_on()) == ([0b0111_0110, 20, 40, 0b01_10], value)
    seen = len(pump.history)
    TPS60251(pump.i2c, pump.ena, dm5_mode="aux", resume=value)
    assert len(pump.history) == seen


def test_a_lower_cap_and_the_erratum_hold_across_a_resume():
    chip = sim.TPS61165()
    led = TPS61165(chip.ctrl, allow_low_codes=True)
    led.code = 1
    led = TPS61165(chip.ctrl, resume=led.leave_on())
    assert (chip.code, chip.violations) == (3, [])
    led.code = 31
    TPS61165(chip.ctrl, r_set=10, max_current_ma=5, resume=led.leave_on())
    assert chip.current_ma <= 5


def test_with_ack_a_chip_that_browned_out_meanwhile_is_noticed():
    lit = lights.make("TPS61165 with ACK")
    lit.light.code = 9
    value = leave(lit)
    lit.chip.brown_out()
    lit.reconnect(resume=value)
    assert (lit.chip.code, lit.light.retries) == (9, 1)


@pytest.mark.parametrize(
    "change, words",
    [
        ({"chip": "TPS61162"}, "chip 'TPS61162'.*'TPS61165'"),
        ({"mode": "pwm"}, "mode 'pwm'"),
        ({"version": 2}, "version 2"),
        ({"lights": [[32, None, 31, None]]}, "damaged.*32"),
        ({"lights": [[21, "a", 31, None]]}, "damaged"),
        ({"lights": [[21]]}, "damaged"),
        ({"lights": []}, "damaged"),
        ({"lights": None}, "damaged"),
        ('{"version": 1}', "what leave_on"),
        (21, "what leave_on"),
    ],
)
def test_a_value_that_does_not_suit_moves_no_pin(change, words):
    chip = sim.TPS61165()
    led = TPS61165(chip.ctrl)
    led.code = 21
    value, edges = led.leave_on(), list(chip.ctrl.edges())
    with pytest.raises(ValueError, match=words):
        TPS61165(chip.ctrl, resume=value | change if isinstance(change, dict) else change)
    with pytest.raises(ValueError, match="TPS61160"):
        TPS61160(chip.ctrl, resume=value)
    assert list(chip.ctrl.edges()) == edges
