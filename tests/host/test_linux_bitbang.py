"""Bit-banging through Blinka's real digitalio, with stalls put where they hurt."""

import sys
import threading

import digitalio
import pytest

from tests.rig.linux import BlinkaPin, VirtualLinux
from tps_drivers import sim
from tps_drivers.errors import TimingError
from tps_drivers.tps61162 import TPS61162
from tps_drivers.tps61165 import TPS61165
from tps_drivers.tps61187 import TPS61187


@pytest.fixture
def linux(monkeypatch):
    return VirtualLinux(monkeypatch)


def tps61165(linux, **options):
    chip = sim.TPS61165(clock=linux.clock)
    chip.ctrl._pulled_up = options.get("ack", False)
    return chip, TPS61165(linux.pin(chip.ctrl), **options)


@pytest.mark.parametrize("stall_us", [30, 120, 400, 3000])
@pytest.mark.parametrize("code, awake", [(3, True), (4, False)])
def test_a_stall_at_any_moment_never_leaves_a_wrong_code(linux, stall_us, code, awake):
    """Each moment is a clock reading, or a GPIO call just before or after its edge."""
    chip, led = tps61165(linux)
    moment = 0
    while not linux.stalls:
        moment += 3 if moment % 7 else 1
        led.code = 20 if awake else 0
        seen, breaches, retries = len(chip.frames), len(chip.violations), led.retries
        linux.stalls = {linux.steps + moment: stall_us}
        led.code = code
        assert chip.code == code
        if led.retries == retries:
            assert chip.violations[breaches:] == []
        assert {frame.code for frame in chip.frames[seen:]} == {code}
    assert moment > 900 and led.retries > 0


def test_a_stall_inside_the_call_that_latches_is_noticed_and_mended(linux, monkeypatch):
    """The one race that no check can win: the last 0 is read as 1, until the resend."""
    chip, led = tps61165(linux)
    led.code = 20
    falls, value = [], BlinkaPin.value

    def slow_at_the_latch(pin, level=None):
        if level == 0:
            falls.append(level)
            linux.clock.sleep_us(330 * (len(falls) == 18))
        return value(pin, level)

    monkeypatch.setattr(BlinkaPin, "value", slow_at_the_latch)
    led.code = 4
    assert [frame.code for frame in chip.frames] == [20, 5, 4]


def test_endless_stalls_raise_after_bounded_tries_and_leave_it_off(linux):
    chip, led = tps61165(linux)
    led.code = 20
    linux.stalls = dict.fromkeys(range(linux.steps, linux.steps + 100_000, 200), 500)
    with pytest.raises(TimingError, match="stretched a pulse"):
        led.code = 10
    assert (led.code, led.retries, chip.mode) == (20, 25, "off")
    linux.stalls = {}
    led.code = 10
    assert chip.code == 10


@pytest.mark.parametrize("call_us", [0.5, 15, 50])
def test_quick_and_slow_gpio_calls_both_serve(linux, call_us):
    linux.call_us = call_us
    chip, led = tps61165(linux)
    for code in range(3, 32):
        led.code = code
    assert [frame.code for frame in chip.frames] == list(range(3, 32))
    assert (led.retries, chip.violations) == (0, [])


@pytest.mark.parametrize(
    "call_us, ack, advice", [(60, False, "UART"), (200, False, "UART"), (25, True, "leave out ack")]
)
def test_a_gpio_that_is_too_slow_is_refused_at_construction(linux, call_us, ack, advice):
    linux.call_us = call_us
    chip = sim.TPS61165(clock=linux.clock)
    pin = linux.pin(chip.ctrl)
    with pytest.raises(TimingError, match=f"too slow for EasyScale.*{advice}"):
        TPS61165(pin, ack=ack)
    assert (chip.peak_ma, pin.id.is_freed) == (0, True)


def test_a_fade_writes_at_most_50_times_a_second(linux):
    chip = sim.TPS61162(clock=linux.clock)
    TPS61162(linux.pin(chip.en)).fade_to(1, 1)
    assert 35 < len(chip.frames) <= 51 and chip.code == 511


def test_no_frame_lies_across_a_tick(linux):
    chip, led = tps61165(linux)
    for code in range(3, 32):
        linux.clock.sleep_us(730)
        led.code = code
    assert {frame.end_us // 4000 - frame.time_us // 4000 for frame in chip.frames} == {0}


@pytest.mark.parametrize("phase_us", range(0, 4000, 500))
def test_retries_fall_in_step_with_no_stall_that_repeats(linux, phase_us):
    """Such as the tick of a kernel that does not keep it to whole periods of the clock."""
    chip, led = tps61165(linux)

    def stall_each_tick(us):
        before = linux.clock.now_us - phase_us
        VirtualLinux.step(linux, us + 400 * ((before + us) // 4000 > before // 4000))

    linux.step = stall_each_tick
    for code in range(3, 13):
        retries = led.retries
        led.off()
        led.code = code
        assert chip.code == code and led.retries - retries <= 6


def test_only_the_pins_that_we_claimed_are_freed(linux):
    chip = sim.TPS61162(clock=linux.clock)
    en, pwm = linux.pin(chip.en), linux.pin(chip.pwm)
    with TPS61162(digitalio.DigitalInOut(en), pwm) as led:
        led.code = 300
        assert chip.code == 300
    assert (en.id.is_freed, pwm.id.is_freed, chip.mode) == (False, True, "off")


@pytest.mark.parametrize(
    "options", [{"bitrate": 160_000}, {"backend": "pio"}, {"backend": "uart"}, {"state_machine": 0}]
)
def test_a_refused_option_frees_the_other_pin(linux, options):
    chip = sim.TPS61162(clock=linux.clock)
    pwm = linux.pin(chip.pwm)
    with pytest.raises(ValueError, match=next(iter(options))):
        TPS61162(linux.pin(chip.en), pwm, **options)
    assert pwm.id.is_freed and not chip.pwm._used


def test_the_fault_pin_is_pulled_up(linux):
    chip = sim.TPS61187(clock=linux.clock)
    fpo = linux.pin(chip.fpo)
    with TPS61187(chip.pwm, linux.pin(chip.en), fpo) as led:
        led.on()
        assert (fpo.id.pull, led.fault) == (BlinkaPin.PULL_UP, False)
        chip.trip()
        assert led.fault


def test_two_threads_never_mix_their_pulses(linux):
    chip, led = tps61165(linux)

    def write(code):
        for _ in range(20):
            led.code = code
            led.brightness = 1

    threads = [threading.Thread(target=write, args=(code,)) for code in (10, 21)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert sorted(frame.code for frame in chip.frames) == [10] * 20 + [21] * 20 + [31] * 40
    assert (led.retries, chip.violations) == (0, [])
