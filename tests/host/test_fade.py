"""Fades, blocking and with asyncio, on the virtual clock."""

import asyncio
import math

import pytest

from tests.host import lights
from tps_drivers import aio, sim
from tps_drivers.errors import DeviceError


def timed(clock, action):
    start = clock.now_us
    action()
    return (clock.now_us - start) / 1e6


@pytest.mark.parametrize(
    "start, end", [(0, 1), (1, 0), (0.2, 0.7), (0.9, 0.05), (0.5, 0.5), (0, 0)]
)
@pytest.mark.parametrize("seconds", [0.3, 2])
def test_a_fade_keeps_time_and_never_turns_back(lit, start, end, seconds):
    lit.light.brightness = end
    end_ma = lit.settled_ma()
    lit.light.brightness = start
    start_ma = lit.settled_ma()
    since = lit.clock.now_us

    assert timed(lit.clock, lambda: lit.light.fade_to(end, seconds)) == pytest.approx(
        seconds, rel=0.05
    )
    assert (lit.light.brightness, lit.settled_ma()) == (end, pytest.approx(end_ma))
    # A chip that is waking climbs toward full until its first frame ends, so skip that.
    skip_us = 20_000 if not start else 0
    path = [start_ma] + [ma for time, ma in lit.history() if time > since + skip_us]
    path = [round(ma, 4) for ma in path]
    assert path == sorted(path, reverse=end < start)


def test_a_fade_is_even_to_the_eye_and_repeats_no_code():
    lit = lights.make("TPS61162")
    since = lit.clock.now_us
    lit.light.fade_to(1, 1)
    codes = [frame.code for frame in lit.chip.frames]
    assert len(codes) == len(set(codes)) > 250
    halfway = next(frame for frame in lit.chip.frames if frame.time_us > since + 500_000)
    assert halfway.code / 511 == pytest.approx(0.184, abs=0.005)  # L* = 50


def test_a_fade_is_right_across_a_clock_wrap(lit):
    lit.clock.sleep_us(2**30 - 100_000 - lit.clock.now_us)
    assert timed(lit.clock, lambda: lit.light.fade_to(1, 0.4)) == pytest.approx(0.4, rel=0.05)
    assert lit.clock.ticks_us() < 400_000


def test_a_fade_may_outlast_the_clocks_period():
    lit = lights.make("TPS60251 torch")
    assert timed(lit.clock, lambda: lit.light.fade_to(1, 1100)) == pytest.approx(1100, rel=1e-3)


def test_no_time_means_at_once_and_on_returns_to_before_the_fade(lit):
    lit.light.fade_to(0.8, 0)
    assert lit.light.brightness == 0.8
    lit.light.fade_to(0, 0.1)
    lit.light.on()
    assert lit.light.brightness == 0.8


@pytest.mark.parametrize("arguments", [(1.1, 1), (1, -1), (1, math.nan), (1, math.inf), (1, "1")])
def test_bad_arguments_move_nothing(arguments):
    lit = lights.make("TPS61165")
    with pytest.raises((TypeError, ValueError), match="brightness|seconds"):
        lit.light.fade_to(*arguments)
    assert list(lit.chip.ctrl.edges()) == []


def test_a_fade_that_fails_reports_where_it_got_to_and_the_next_one_mends():
    lit = lights.make("TPS61165 with ACK")
    lit.clock._after(500_000, lambda: lit.chip.lose_acks(4))
    with pytest.raises(DeviceError):
        lit.light.fade_to(1, 1)
    assert lit.light.brightness == pytest.approx(lit.light.current_ma / 20, abs=0.02)
    code = lit.light.code
    lit.light.fade_to(lit.light.current_ma / 20, 0.1)
    assert lit.chip.code == code


def test_many_asyncio_fades_run_at_once():
    clock = sim.Clock()
    kinds = [kind for kind in lights.KINDS if "slow" not in kind and "kbit" not in kind]
    lits = [lights.make(kind, clock) for kind in kinds]

    async def main():
        await asyncio.gather(*(aio.fade_to(lit.light, 0.7, 1) for lit in lits))

    assert timed(clock, lambda: clock.run(main())) == pytest.approx(1, rel=0.05)
    for lit in lits:
        assert (lit.light.brightness, lit.chip.violations) == (0.7, [])
        assert lit.settled_ma() == pytest.approx(lit.light.current_ma, rel=1e-4)


@pytest.mark.parametrize(
    "interruption",
    [
        lambda lit: setattr(lit.light, "code", lit.light.code),
        lambda lit: setattr(lit.light, "brightness", 0.3),
        lambda lit: lit.light.fade_to(0.1, 0.02),
        lambda lit: lit.light.on(),
        lambda lit: lit.light.off(),
        lambda lit: lit.driver.deinit(),
    ],
    ids=["code", "brightness", "fade", "on", "off", "deinit"],
)
def test_a_new_level_cancels_an_asyncio_fade(lit, interruption):
    async def main():
        fade = asyncio.create_task(aio.fade_to(lit.light, 1, 1))
        await asyncio.sleep(0.2)
        interruption(lit)
        code = lit.light.code
        await fade
        return code

    assert lit.clock.run(main()) == lit.light.code < lit.light.max_code
    assert lit.clock.now_us < 500_000


def test_a_second_asyncio_fade_takes_over_in_an_ordinary_event_loop():
    lit = lights.make("TPS61162")

    async def main():
        await asyncio.gather(aio.fade_to(lit.light, 1, 60), aio.fade_to(lit.light, 0.1, 0.02))

    asyncio.run(main())
    assert max(frame.code for frame in lit.chip.frames) == lit.chip.code == 51


def test_aio_says_which_lights_a_tps60251_has():
    with pytest.raises(TypeError, match=r"\.main"):
        asyncio.run(aio.fade_to(lights.make("TPS60251 main").driver, 1, 1))
