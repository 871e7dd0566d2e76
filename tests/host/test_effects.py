"""Effects behind the program, on the virtual clock and on a thread."""

import threading
import time

import pytest

from tests.host import lights
from tps_drivers import sim
from tps_drivers.errors import DeviceError, NoAckError
from tps_drivers.tps61169 import TPS61169

EFFECTS = {
    "fade": lambda light, **options: light.fade_to(1, 0.6, **options),
    "pulse": lambda light, **options: light.pulse(0.3, times=2, low=0.2, **options),
    "blink": lambda light, **options: light.blink(0.15, 0.15, times=2, **options),
}
every_effect = pytest.mark.parametrize("effect", EFFECTS.values(), ids=EFFECTS)


def at(lit, since_us, seconds):
    """The current at that time, which is then now."""
    lit.clock.sleep(seconds - (lit.clock.now_us - since_us) / 1e6)
    return lit.now_ma()


def test_a_fade_returns_at_once_and_goes_on_evenly_to_the_eye(lit):
    lit.light.brightness = 1
    full_ma, since = lit.settled_ma(), lit.clock.now_us
    lit.light.fade_to(0.2, 1, wait=False)
    assert lit.clock.now_us - since < 1000 and lit.light.busy
    # L* goes from 100 to 51.8, and halfway is 49.7% of the light.
    assert at(lit, since, 0.5) == pytest.approx(0.497 * full_ma, abs=0.1 * full_ma)
    at(lit, since, 0.98)
    assert lit.light.busy
    at(lit, since, 1.03)
    assert (lit.light.busy, lit.light.brightness) == (False, 0.2)
    assert lit.settled_ma() == pytest.approx(lit.light.current_ma, rel=1e-4)


def test_a_pulse_goes_from_low_to_high_and_back_and_ends_low(lit):
    lit.light.brightness = 0.7
    high_ma = lit.settled_ma()
    lit.light.brightness = 0.2
    low_ma, since = lit.settled_ma(), lit.clock.now_us
    lit.light.pulse(2, times=3, low=0.2, high=0.7)
    seen = [at(lit, since, second + 0.012) for second in range(1, 8)]
    assert seen == pytest.approx([high_ma, low_ma] * 3 + [low_ma], rel=0.06)
    assert (lit.light.busy, lit.light.brightness) == (False, 0.2)


def test_a_blink_is_between_the_level_of_on_and_off_and_ends_off(lit):
    lit.light.brightness = 0.4
    on_ma, since = lit.settled_ma(), lit.clock.now_us
    lit.light.blink(0.1, 0.3, times=2)
    seen = [at(lit, since, seconds) for seconds in (0.09, 0.13, 0.39, 0.44, 0.49, 0.53, 0.9)]
    assert seen == pytest.approx([on_ma, 0, 0, on_ma, on_ma, 0, 0])
    assert not lit.light.busy
    lit.light.on()
    assert lit.light.brightness == 0.4


def test_for_ever_does_not_drift_even_across_the_clocks_wrap():
    lit = lights.make("TPS61165")
    since = lit.clock.now_us
    lit.light.blink(1 / 3, 1 / 6)
    lit.clock.sleep(1200.1)
    assert len(lit.chip.frames) == 2401 and lit.light.busy
    assert lit.chip.frames[-1].time_us - since == pytest.approx(1200e6, abs=5000)


def test_the_defaults():
    lit = lights.make("TPS61162")
    since = lit.clock.now_us
    lit.light.pulse()
    assert [at(lit, since, s) for s in (1, 1.99, 3, 11)] == pytest.approx([20, 0, 20, 20], abs=0.7)
    since = lit.clock.now_us
    lit.light.blink()
    assert [round(at(lit, since, s)) for s in (0.49, 0.51, 0.99, 1.01)] == [20, 0, 0, 20]


@every_effect
def test_wait_blocks_for_the_whole_effect(lit, effect):
    since = lit.clock.now_us
    effect(lit.light, wait=True)
    assert lit.clock.now_us - since == pytest.approx(600_000, rel=0.05)
    assert not lit.light.busy


@every_effect
@pytest.mark.parametrize(
    "ending",
    [
        lambda lit: setattr(lit.light, "code", lit.light.max_code),
        lambda lit: setattr(lit.light, "brightness", 0.3),
        lambda lit: lit.light.fade_to(0.5, 0),
        lambda lit: lit.light.on(),
        lambda lit: lit.light.off(),
        lambda lit: lit.driver.deinit(),
        lambda lit: lit.driver.leave_on(),
    ],
    ids=["code", "brightness", "fade", "on", "off", "deinit", "leave_on"],
)
@pytest.mark.parametrize("kind", ["TPS61165", "TPS61169 PWM", "TPS60251 sub"])
def test_any_new_level_ends_it_and_leaves_no_timer(kind, effect, ending):
    lit = lights.make(kind)
    effect(lit.light, wait=False)
    lit.clock.sleep(0.1)
    ending(lit)
    assert not (lit.light.busy or lit.clock._alarms)
    ma = lit.settled_ma()
    lit.clock.sleep(0.3)
    assert lit.now_ma() == pytest.approx(ma)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda light: light.pulse(0), "seconds"),
        (lambda light: light.pulse(times=0), "times"),
        (lambda light: light.pulse(times=1.5), "times"),
        (lambda light: light.pulse(high=1.1), "high"),
        (lambda light: light.pulse(low=0.6, high=0.5), "low must be at most high"),
        (lambda light: light.blink(-1), "on_seconds"),
        (lambda light: light.blink(1, "1"), "off_seconds"),
        (lambda light: light.blink(wait="no"), "wait"),
        (lambda light: setattr(light, "code", 99), "code"),
        (lambda light: setattr(light, "max_current_ma", 0), "max_current_ma"),
    ],
)
def test_a_bad_argument_leaves_the_running_effect_alone(call, words):
    lit = lights.make("TPS61165")
    lit.light.fade_to(1, 0.1, wait=False)
    with pytest.raises((TypeError, ValueError), match=words):
        call(lit.light)
    lit.clock.sleep(0.2)
    assert lit.chip.code == 31


def test_every_kind_of_light_runs_at_once_on_one_timer():
    clock = sim.Clock()
    lits = [lights.make(kind, clock) for kind in lights.KINDS]
    for lit in lits:
        lit.light.fade_to(0.7, 1, wait=False)
    assert len(clock._alarms) == 1
    clock.sleep(0.5)
    assert all(0 < lit.light.brightness < 0.7 for lit in lits)
    clock.sleep(0.6)
    for lit in lits:
        assert (lit.light.brightness, lit.light.busy, lit.chip.violations) == (0.7, False, [])


@pytest.mark.parametrize(
    "call",
    [
        lambda led: setattr(led, "code", 20),
        lambda led: led.off(),
        lambda led: led.on(),
        lambda led: led.update(),
        lambda led: led.blink(),
        lambda led: led.restart(),
        lambda led: led.leave_on(),
        lambda led: led.deinit(),
    ],
)
def test_a_failure_turns_that_light_off_and_the_next_call_raises_it_once(call):
    lit = lights.make("TPS61165 with ACK")
    other = lights.make("TPS61162", lit.clock)
    for each in (lit, other):
        each.light.fade_to(1, 1, wait=False)
    lit.clock.sleep(0.5)
    lit.chip.lose_acks(4)
    lit.clock.sleep(0.6)
    assert (lit.now_ma(), lit.light.code, lit.light.busy, other.chip.code) == (0, 0, False, 511)
    with pytest.raises(NoAckError):
        call(lit.light)
    assert lit.settled_ma() == 0
    call(lit.light)


def test_ctrl_c_inside_a_background_step_is_not_lost():
    lit = lights.make("TPS60251 main")
    lit.light.pulse()
    writeto = lit.chip.i2c.writeto

    def interrupt_once(*args):
        lit.chip.i2c.writeto = writeto
        raise KeyboardInterrupt

    lit.chip.i2c.writeto = interrupt_once
    assert (lit.clock.sleep(0.5), lit.now_ma(), lit.light.busy) == (None, 0, False)
    with pytest.raises(KeyboardInterrupt):
        lit.driver.deinit()


def test_a_bus_error_in_the_background_turns_the_bank_off():
    lit = lights.make("TPS60251 main")
    lit.light.pulse()
    lit.chip.i2c.fail(10)
    lit.clock.sleep(1)
    assert (lit.now_ma(), lit.light.code, lit.light.busy) == (0, 0, False)
    with pytest.raises(DeviceError, match="I2C"):
        lit.driver.verify()


def test_update_alone_moves_an_effect_on_and_a_long_pause_causes_no_rush():
    lit = lights.make("TPS61165")
    lit.light.update()
    lit.light.blink(0.1, 0.1)
    for seconds in [0.01] * 45 + [60] + [0.001] * 20:
        lit.clock._pass(seconds * 1e6)  # no timer calls back, as on CircuitPython
        lit.light.update()
    assert len(lit.chip.frames) == 3


class PWMOut:
    frequency, duty_cycle = 20_000, 0


def wait_until(is_done):
    deadline = time.monotonic() + 60
    while not is_done():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def test_on_cpython_one_thread_runs_the_effects_and_ends_with_them():
    def threads():
        return [thread for thread in threading.enumerate() if thread.name == "tps_drivers"]

    first, second = PWMOut(), PWMOut()
    with TPS61169(first) as fading, TPS61169(second) as pulsing:
        pulsing.pulse(0.05)
        fading.fade_to(1, 0.05, wait=False)
        wait_until(lambda: not fading.busy)
        assert (first.duty_cycle, len(threads())) == (65535, 1)
    wait_until(lambda: not threads())
    assert (first.duty_cycle, second.duty_cycle) == (0, 0)
