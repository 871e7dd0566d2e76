"""An analogue trace is judged and timed by the datasheet's 0.4 V and 1.2 V."""

import numpy as np
import pytest

from tests.decode.waves import Wave, scope_csv

WAVE = Wave().enter().frames([21, 5], gap=400)


def levels(result):
    return result["levels"]["low_v"], result["levels"]["high_v"]


def noisy(volts, rms):
    return volts + np.random.default_rng(1).normal(0, rms, len(volts))


def pulled_up(wave, supply, tau_us, interval=0.25):
    """An open-drain line: it falls at once, and rises through its pull-up."""
    volts, now = [], 0.0
    for level in wave.samples(interval):
        now = level * (supply + (now - supply) * np.exp(-interval / tau_us))
        volts.append(now)
    return np.array(volts)


@pytest.mark.parametrize(("low", "high"), [(0, 1.25), (0.35, 3.3), (-0.2, 18)])
def test_levels_that_the_chip_reads(decode, low, high):
    result = decode(scope_csv(WAVE.volts(low, high)))
    assert (result.status, result.codes) == (0, [21, 5])
    assert result["levels"] == {"low_v": low, "high_v": high, "falling_v": 0.4, "rising_v": 1.2}


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [
        (0, 1.15, "1.15 V, and the chip needs over 1.2 V"),
        (0, 0.18, "0.18 V, and the chip needs over 1.2 V"),
        (-2.8, 0.5, "0.50 V, and the chip needs over 1.2 V"),
        (0.45, 3.3, "0.45 V, and the chip needs under 0.4 V"),
        (1.5, 5, "1.50 V, and the chip needs under 0.4 V"),
        (0, 33, "33.00 V, past the pin's absolute maximum"),
    ],
)
def test_levels_that_it_does_not(decode, low, high, words):
    result = decode(scope_csv(noisy(WAVE.volts(low, high), 0.003)))
    assert (result.status, result.codes, result.rules) == (1, [21, 5], ["level"])
    (violation,) = result["violations"]
    assert words in violation["message"] and "probe factor" in violation["cure"]


def test_the_levels_are_printed_with_the_threshold(decode):
    sound, weak = (decode(scope_csv(WAVE.volts(0, high)), text=True).out for high in (3.3, 0.8))
    assert "Low 0.00 V, high 3.30 V; thresholds 0.4 V falling and 1.2 V rising" in sound
    assert "Low 0.00 V, high 0.80 V; threshold 0.40 V" in weak


def test_stated_millivolts_are_honoured(decode):
    file = scope_csv(WAVE.volts(0, 180)).replace("CH1", "CH1 (mV)")
    assert (levels(decode(file)), decode(file).rules) == ((0, 0.18), ["level"])


def test_raw_counts_are_read_but_not_judged(decode):
    result = decode(scope_csv(WAVE.volts(28, 210)))
    assert (result.status, result.codes, result["levels"]) == (0, [21, 5], None)


@pytest.mark.parametrize("high", [0.9, 1.8])
@pytest.mark.parametrize("spikes", [np.s_[13000:13004], np.s_[::29]])
def test_spikes_do_not_move_the_levels(decode, high, spikes):
    volts = WAVE.volts(0, high)
    volts[spikes] += 8
    result = decode(scope_csv(volts))
    assert (levels(result), result.codes) == ((0, high), [21, 5])


def test_one_frame_in_a_long_idle_line_that_sags(decode):
    volts = noisy(Wave().high(30_000).frame(9, gap=30_000).volts(0, 5, 1), 0.05)
    volts[40_000:] -= 0.4
    result = decode(scope_csv(volts, 1))
    assert (result.status, result.codes) == (0, [9])
    assert levels(result) == pytest.approx((0, 5), abs=0.1)


def test_a_simulators_many_points_on_the_edges_do_not_move_the_levels(decode):
    rows = []
    for (start, level), (end, _) in zip(WAVE.rows(), WAVE.rows()[1:]):
        ramp = np.linspace(1 - level, level, 12) if start else [level]
        rows += [(start + n / 100, share) for n, share in enumerate(ramp)] + [(end, level)]
    result = decode("time\tV(ctrl)\n" + "".join(f"{t / 1e6:e}\t{3 * v:e}\n" for t, v in rows))
    assert (result.status, result.codes, levels(result)) == (0, [21, 5], (0, 3))


def test_a_slow_rise_to_a_high_supply_is_timed_at_the_chips_limit(decode):
    file = scope_csv(pulled_up(Wave(short=5, long=15).enter().frames([21, 5]), 12, tau_us=3))
    assert (decode(file).status, decode(file).codes) == (0, [21, 5])
    assert "ratio" in decode(file, "--threshold", 6).rules


def test_the_same_rise_to_a_low_supply_is_too_slow(decode):
    file = scope_csv(pulled_up(Wave(short=5, long=15).enter().frames([21, 5]), 1.8, tau_us=3))
    assert "ratio" in decode(file).rules


def test_highs_that_turn_back_under_the_limit(decode):
    file = scope_csv(pulled_up(Wave(short=5, long=40).enter().frame(21), 1.8, tau_us=6))
    result = decode(file)
    assert (result.codes, result.rules[0]) == ([], "level")
    assert "a high reached only 1.02 V" in result["violations"][0]["message"]  # 1.8 (1 - e^(-5/6))
    assert decode(file, *result.advice).codes == [21]


@pytest.mark.parametrize("at_us", [6000, 7200])  # the second lies across two blocks of the file
def test_a_low_that_turns_back_over_the_limit(decode, at_us):
    volts = Wave().enter().frame(21, gap=4000).volts()
    volts[4 * at_us : 4 * (at_us + 200)] = 0.7
    (violation,) = decode(scope_csv(volts))["violations"]
    assert (violation["rule"], violation["time_us"]) == ("level", at_us)
    assert "a low reached only 0.70 V" in violation["message"]


def test_ordinary_noise_is_no_fault(decode):
    assert decode(scope_csv(noisy(WAVE.volts(0, 12), 0.2))).status == 0


@pytest.mark.parametrize("spelling", ["∞", "Infinity", "9.9E+37"])
def test_samples_over_range(decode, spelling):
    file = scope_csv(WAVE.volts())
    one, every = (decode(file.replace("3.300", spelling, count)) for count in (1, -1))
    assert (one.status, one.codes, levels(one)) == (0, [21, 5], (0, 3.3))
    assert (every.status, every.codes, levels(every)) == (0, [21, 5], (0, None))


@pytest.mark.parametrize("typed", ["0.9", "0,9", "0V9", "900mV"])
def test_the_threshold_as_typed(decode, typed):
    found = decode(scope_csv(WAVE.volts()), "--threshold", typed)["levels"]
    assert (found["falling_v"] + found["rising_v"]) / 2 == pytest.approx(0.9)
