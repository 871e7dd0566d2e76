"""What sets each relative apart. The shared tests of lights cover the rest."""

import pytest

from tests.rig.linux import Serial, VirtualLinux
from tps_drivers import sim
from tps_drivers.sim.events import Shutdown, Wake
from tps_drivers.tps60251 import TPS60250, TPS60252
from tps_drivers.tps61158 import TPS61158
from tps_drivers.tps61160 import TPS61160, TPS61161
from tps_drivers.tps61162 import TPS61162, TPS61162A, TPS61163A
from tps_drivers.tps61165 import TPS61165
from tps_drivers.tps61169 import TPS61169


def widths_us(pin):
    times = [time for time, _ in pin.edges()]
    return [later - earlier for earlier, later in zip(times, times[1:])]


@pytest.fixture(params=["sim", "bitbang", "uart"])
def way_to(request, monkeypatch):
    """A clock, and what to give a driver for a model's wire."""
    linux = VirtualLinux(monkeypatch)
    return linux.clock, {"sim": lambda wire: wire, "bitbang": linux.pin, "uart": Serial}[
        request.param
    ]


@pytest.mark.parametrize(
    "driver, address", [(TPS61160, "01110010"), (TPS61161, "01110010"), (TPS61158, "01011000")]
)
def test_every_code_goes_to_its_address(way_to, driver, address):
    clock, pin = way_to
    chip = getattr(sim, driver.__name__)(clock=clock)
    led = driver(pin(chip.ctrl), allow_low_codes=True)
    for code in range(31, 0, -1):
        led.code = code
        assert "".join(str(bit.value) for bit in chip.frames[-1].bits) == f"{address}000{code:05b}"
    led.restart()
    assert (chip.code, chip.violations) == (1, [])


def test_a_tps61158_gets_the_times_of_tis_driver(way_to):
    clock, pin = way_to
    chip = sim.TPS61158(clock=clock)
    led = TPS61158(pin(chip.ctrl))
    led.code = 21
    *_, high_us, low_us = widths_us(chip.ctrl)[:-36]
    assert high_us >= 100 and low_us >= 450
    assert min(min(bit.low_us, bit.high_us) for bit in chip.frames[0].bits) >= 5
    led.off()
    assert clock.now_us - list(chip.ctrl.edges())[-1][0] >= 4000


def test_a_tps61158s_ack_may_last_900_us():
    chip = sim.TPS61158()
    chip._ack_us = 900
    led = TPS61158(chip.ctrl, ack=True)
    led.code, led.code = 5, 6
    assert (chip.code, led.retries, chip.violations) == (6, 0, [])


def test_the_tps61158s_model_takes_no_tps61165s_entry():
    chip = sim.TPS61158()
    TPS61165(chip.ctrl).code = 21
    assert (chip.mode, chip.violations[0].rule) == ("pwm", "entry")


@pytest.mark.parametrize("driver", [TPS61162A, TPS61163A])
@pytest.mark.parametrize("off_s, waits_ms", [(0, 100), (0.06, 40), (0.1, 0), (600, 0)])
def test_an_a_version_waits_only_for_what_is_left_of_its_100_ms(driver, off_s, waits_ms):
    chip = getattr(sim, driver.__name__)()
    led = driver(chip.en)
    led.on()
    since = chip.clock.now_us
    led.off()
    assert chip.clock.now_us - since < 4000
    chip.clock.sleep(off_s)
    since = chip.clock.now_us
    led.code = 5
    assert (chip.clock.now_us - since) / 1000 == pytest.approx(waits_ms, abs=1)
    led.restart()
    offs, wakes = ([e.time_us for e in chip._events if isinstance(e, k)] for k in (Shutdown, Wake))
    assert min(wake - off for off, wake in zip(offs, wakes[1:])) > 100_000
    assert chip.violations == []


def test_an_a_versions_rest_holds_up_no_program_behind_which_it_blinks():
    chip = sim.TPS61162A()
    TPS61162A(chip.en).blink(0.02, 0.02)
    for _ in range(100):
        since = chip.clock.now_us
        chip.clock.sleep(0.005)
        assert chip.clock.now_us - since < 10_000
    assert len(chip.frames) >= 3 and chip.violations == []


def test_an_a_versions_model_objects_to_a_driver_that_does_not_wait():
    chip = sim.TPS61162A()
    led = TPS61162(chip.en)
    led.on()
    led.restart()
    assert [violation.rule for violation in chip.violations] == ["rest"]


def test_a_uart_refuses_an_a_version():
    chip = sim.TPS61163A()
    with pytest.raises(ValueError, match="UART.*100 ms"):
        TPS61163A(Serial(chip.en))


@pytest.mark.parametrize(
    "driver, options, low_hz, floor",
    [
        (TPS61169, {}, 5_000, 0.01),
        (TPS61158, {"mode": "pwm"}, 20_000, 0.01),
        (TPS61160, {"mode": "pwm"}, 6_500, 1 / 65535),
    ],
)
def test_the_pwm_ranges(driver, options, low_hz, floor):
    chip = getattr(sim, driver.__name__)()
    for hz in (low_hz, 100_000):
        driver(chip.ctrl, frequency=hz, **options).brightness = 1e-9
        chip.clock.sleep(0.02)
        assert (chip.frequency, chip.duty) == pytest.approx((hz, floor), rel=0.002)
    for hz in (low_hz - 1, 100_001):
        with pytest.raises(ValueError, match=f"from {low_hz} to 100000"):
            driver(chip.ctrl, frequency=hz, **options)
    assert chip.violations == []


def test_a_tps61169s_reference_is_204_mv():
    chip = sim.TPS61169(r_set=10.2)
    led = TPS61169(chip.ctrl, r_set=10.2)
    led.on()
    chip.clock.sleep(0.01)
    assert (led.current_ma, chip.current_ma) == pytest.approx((20, 20))


@pytest.mark.parametrize("driver, rated_ma", [(TPS61158, 30), (TPS61160, 560), (TPS61169, 1200)])
def test_a_resistor_for_far_too_much_current_is_refused(driver, rated_ma):
    with pytest.raises(ValueError, match=f"over the chip's {rated_ma} mA"):
        driver(sim.TPS61165().ctrl, r_set=200 / rated_ma / 1.11)


def test_a_tps60250_and_a_tps60252_share_a_bus():
    bus = sim.I2C()
    first, second = sim.TPS60250(i2c=bus), sim.TPS60252(i2c=bus)
    TPS60250(bus).main.on()
    TPS60252(bus, dm5_mode="aux").aux.on()
    assert bus.scan() == [0x76, 0x77]
    assert (first.outputs_ma["DM1"], first.outputs_ma["DM5"]) == pytest.approx((25.5, 0))
    assert (second.outputs_ma["DM1"], second.outputs_ma["DM5"]) == pytest.approx((0, 80))
