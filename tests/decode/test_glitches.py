"""A glitch is named first and once, and what was sent is still read."""

import random

import pytest

from tests.decode.waves import Wave


def with_glitches(wave, times_us, width=0.25):
    rows = wave.rows()
    for at in times_us:
        level = max(row for row in rows if row[0] <= at)[1]
        rows += [(at, 1 - level), (at + width, level)]
    return "time_us,level\n" + "".join(f"{t:.3f},{level}\n" for t, level in sorted(rows))


@pytest.mark.parametrize("width", [0.1, 0.9, 3])
@pytest.mark.parametrize("gap", [300, 1000])
@pytest.mark.parametrize("chip", ["TPS61165", "TPS61162"])
def test_a_glitch_anywhere_in_a_frame(decode, chip, gap, width):
    wave = Wave(chip).enter().frames([21, 5, 10], gap=gap)
    edges = [time for time, _ in wave.rows()][4:]
    for start, end in zip(edges, edges[1:]):
        if end - start == wave.long and start < 4600:
            result = decode(with_glitches(wave, [start + 12], width))
            assert (result.status, result.codes, result.rules) == (1, [21, 5, 10], ["pulse"])
            (glitch,) = result["violations"]
            assert "glitch" in glitch["message"]
            assert (glitch["time_us"], glitch["measured_us"]) == (start + 12, width)


@pytest.mark.parametrize("at", [1500, 3050, 3300, 3550])
def test_a_glitch_in_the_shutdown_or_the_entry(decode, at):
    result = decode(with_glitches(Wave().enter().frame(21), [at]))
    assert (result.codes, result.rules) == ([21], ["pulse"])


@pytest.mark.parametrize("start", [3000, 3550])
def test_a_glitch_in_the_only_frame_of_a_capture(decode, start):
    rows = with_glitches(Wave().enter().frame(21), [3612]).splitlines()
    kept = [row for row in rows[1:] if float(row.split(",")[0]) > start]
    result = decode("\n".join([rows[0], f"{start},1", *kept]))
    assert (result.codes, result.rules) == ([21], ["pulse"])


def test_a_glitch_is_listed_before_an_earlier_error(decode):
    wave = Wave().enter().frame(21, change={1: (10, 15)})
    assert decode(with_glitches(wave, [4145])).rules == ["pulse", "ratio"]


def test_a_noisy_line_is_summed_up(decode):
    wave = Wave().enter().frames([21, 5])
    times = [at + 0.5 for at in random.Random(1).sample(range(2, 6000, 5), 400)]
    result = decode(with_glitches(wave, times, 0.1))
    assert (result.codes, result.rules) == ([21, 5], ["pulse"] * 5)
    assert "395 more" in result["violations"][-1]["message"]


def test_glitches_past_the_first_window(decode):
    wave = Wave().high(500).frames([21] * 1900, gap=20)
    result = decode(with_glitches(wave, [510, wave.length - 1380]))
    assert (result.codes, result.rules) == ([21] * 1900, ["pulse"] * 2)


@pytest.mark.parametrize("bit", [0, 9, 15])
def test_a_bits_own_short_part_is_no_glitch(decode, bit):
    result = decode(Wave().enter().frame(4, change={bit: (30, 0.5)}))
    assert (result.codes, result.rules) == ([4], ["pulse"])
    assert "a bit's short part" in result["violations"][0]["message"]


def test_narrow_pwm_is_no_glitch(decode):
    wave = Wave().enter().frame(21).low(3000).pwm(20_000, 0.01, 100).low(3000)
    result = decode(wave)
    assert (result.status, result.codes, result["pwm"][0]["duty"]) == (0, [21], 0.01)
