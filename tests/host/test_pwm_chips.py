"""PWM mode on the EasyScale chips, and the TPS61187."""

import pytest

from tps_drivers import sim
from tps_drivers.sim.events import Entry, Shutdown
from tps_drivers.tps61162 import TPS61162
from tps_drivers.tps61165 import TPS61165
from tps_drivers.tps61187 import TPS61187


def tps61165(**options):
    chip = sim.TPS61165()
    return chip, TPS61165(chip.ctrl, mode="pwm", **options)


def tps61162(**options):
    chip = sim.TPS61162()
    return chip, TPS61162(chip.en, chip.pwm, mode="pwm", **options)


def tps61187(r_fpwm=None, **options):
    chip = sim.TPS61187(r_iset=62_000, r_fpwm=r_fpwm)
    return chip, TPS61187(chip.pwm, chip.en, chip.fpo, r_iset=62_000, r_fpwm=r_fpwm, **options)


@pytest.mark.parametrize(
    "make, options, low, high",
    [
        (tps61165, {}, 6_500, 100_000),
        (tps61162, {}, 40_000, 100_000),
        (tps61187, {}, 100, 50_000),
        (tps61187, {"r_fpwm": 9_090}, 100, 22_000),
    ],
)
def test_the_frequency_range_is_the_datasheets(make, options, low, high):
    for hz in (low, high):
        chip, led = make(frequency=hz, **options)
        led.code = 16384
        chip.clock.sleep(0.05)
        assert (chip.frequency, chip.duty) == pytest.approx((hz, 0.25), rel=1e-4)
        assert chip.violations == []
    for hz in (low - 1, high + 1):
        with pytest.raises(ValueError, match=f"frequency must be from {low} to {high}, not {hz}"):
            make(frequency=hz, **options)


@pytest.mark.parametrize("code", [1, 100, 30_000, 65_534, 65_535])
def test_a_tps61165_never_takes_pwm_for_entry(code):
    chip, led = tps61165(frequency=6_500)
    for lit_us in (0, 120, 200, 400, 700, 2000):  # going off just after a wake is the trap
        led.code = code
        chip.clock.sleep_us(lit_us)
        led.off()
        assert chip.mode == "off"
    assert not any(isinstance(event, Entry) for event in chip._events)
    assert chip.violations == []


@pytest.mark.parametrize(
    "make, options, floor",
    [
        (tps61162, {}, 0.01),
        (tps61187, {"frequency": 20_000}, 1 / 100),
        (tps61187, {"frequency": 200}, 1 / 10_000),
        (tps61187, {"r_fpwm": 9_090, "frequency": 200}, 0.1),  # 5 µs at 20 kHz
        (tps61187, {"r_fpwm": 866_000}, 1 / 256),  # 210 Hz
        (tps61187, {"r_fpwm": 9_090, "min_on_us": 0.5}, 0.01),
        (tps61187, {"r_fpwm": 9_090, "min_on_us": 0}, 1 / 256),
    ],
)
def test_the_lowest_level_is_the_duty_floor(make, options, floor):
    chip, led = make(**options)
    led.brightness = 1e-9
    chip.clock.sleep(0.05)
    assert floor * 0.9999 <= chip.duty <= floor + 1 / 65535
    with pytest.raises(ValueError, match=f"0, or from {led.code} to 65535"):
        led.code -= 1


def test_restart_shuts_down_a_tps61162_whose_en_is_tied_high():
    chip = sim.TPS61162()
    led = TPS61162(pwm=chip.pwm, mode="pwm")
    led.on()
    led.restart()
    assert chip.mode == "pwm"
    assert sum(isinstance(event, Shutdown) for event in chip._events) == 1


@pytest.mark.parametrize("r_iset, full_ma", [(120_000, 10), (80_000, 15), (62_000, 19.4)])
def test_a_tps61187s_current_follows_its_resistor(r_iset, full_ma):
    chip = sim.TPS61187(r_iset=r_iset)
    led = TPS61187(chip.pwm, r_iset=r_iset)
    led.on()
    chip.clock.sleep(0.05)
    assert [chip.current_ma, led.current_ma] == pytest.approx([full_ma] * 2, rel=0.005)


def test_a_tps61187_without_en_is_dark_when_off_returns():
    chip = sim.TPS61187()
    led = TPS61187(chip.pwm)
    for brightness in (1, 0.5):
        led.brightness = brightness
        chip.clock.sleep(0.02)
        led.off()
        assert chip.current_ma == 0


def test_a_tps61187_gets_4_ms_to_find_its_strings():
    chip, led = tps61187()
    led.on()
    assert next(chip.pwm.edges())[0] - next(chip.en.edges())[0] >= 4000
    led.off()
    assert not chip.en.value


def test_phase_shift_follows_to_within_its_8_bits():
    chip, led = tps61187(r_fpwm=9_090)
    for percent in [*range(10, 101), *range(100, 9, -1)]:
        led.brightness = percent / 100
        chip.clock.sleep(0.005)
        assert chip.current_ma == pytest.approx(led.current_ma, abs=19.43 * 1.5 / 256)
    assert chip.violations == []


def test_a_fault_shows_until_restart():
    chip, led = tps61187()
    led.brightness = 0.5
    assert led.fault is False
    chip.trip()
    led.brightness = 0.25
    chip.clock.sleep(0.01)
    assert (led.fault, chip.current_ma) == (True, 0)
    led.restart()
    chip.clock.sleep(0.01)
    assert (led.fault, chip.current_ma) == (False, pytest.approx(19.43 / 4, rel=1e-3))
    led.deinit()
    assert not chip.fpo._used  # it was never driven


def test_fault_needs_its_pin():
    with pytest.raises(ValueError, match="fault="):
        _ = TPS61187(sim.TPS61187().pwm).fault


@pytest.mark.parametrize(
    "options, words",
    [
        ({"r_fpwm": 9.09}, "r_fpwm"),
        ({"r_iset": 62}, "19426.1 mA"),
        ({"min_on_us": 51}, "min_on_us must be from 0 to 50"),
        ({"min_on_us": -1}, "min_on_us"),
    ],
)
def test_a_tps61187_refuses_bad_options(options, words):
    chip = sim.TPS61187()
    with pytest.raises(ValueError, match=words):
        TPS61187(chip.pwm, chip.en, chip.fpo, **options)
    assert not (chip.pwm._used or chip.en._used)
