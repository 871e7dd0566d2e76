"""Sound traffic: frames, PWM, the choice of channel and chip, and captures cut anywhere."""

import random
from itertools import accumulate

import pytest

from tests.decode.waves import Wave, vcd

CHIPS = ["TPS61165", "TPS61162"]


@pytest.mark.parametrize("gap", [0, 1000])
@pytest.mark.parametrize(("short", "long"), [(2, 4.25), (10, 30), (180, 360)])
@pytest.mark.parametrize(
    ("chip", "address", "codes"),
    [("TPS61165", 0x72, range(31, -1, -1)), ("TPS61162", 0x8F, [*range(0, 512, 13), 143, 511])],
)
def test_codes_at_every_speed(decode, chip, address, codes, short, long, gap):
    result = decode(Wave(chip, short, long).enter().frames(codes, gap=gap))
    assert (result.status, result["chip"], result.codes) == (0, chip, list(codes))
    assert {frame["address"] for frame in result["frames"]} == {address}
    assert result["violations"] == result["uncertain"] == []


def test_the_timeline(decode):
    wave = Wave().enter().frame(14, ack=512).low(4000).pwm(20_000, 0.2, 200).low(3000)
    assert decode(wave, text=True).out.splitlines() == [
        "TPS61165, channel level",
        "",
        "    time, ms",
        "       2.500  shutdown",
        "       3.000  wake",
        "       3.500  entry: EasyScale mode",
        "       3.600  frame: code 14, 25.0% of full scale, ACK",
        "       8.282  shutdown",
        "       9.782  wake",
        "       9.782  PWM: 20 kHz, duty 20.0%, for 9.950 ms",
        "      22.242  shutdown",
        "",
        "Worst margin: +8.00 µs at 3.600 ms (a bit's short part: 10.00 µs, limit 2.00 µs)",
        "1 frame, 0 violations, 0 warnings, 0 uncertain.",
    ]


@pytest.mark.parametrize("gap", [20, 700])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_capture_may_start_and_end_anywhere(decode, chip, gap):
    rng = random.Random(1)
    for _ in range(60):
        wave, spans = Wave(chip).enter(), []
        for code in rng.choices([28, 28, 14, 31, rng.randrange(3, 32)], k=5):
            start = wave.length
            wave.frame(code, gap=gap)
            spans.append((start, wave.length - gap - 2 * wave.short, code))
        start = rng.uniform(2000, spans[1][1])
        stop = rng.uniform(spans[3][0], wave.length)
        result = decode(wave.csv(start, stop))
        # A cut in the first low of a frame loses its falling edge, and so the frame.
        assert result.codes == [code for a, b, code in spans if start < a and b < stop]
        assert (result.status, result["chip"]) == (0, chip)


def test_a_cut_frame_is_remarked_on(decode):
    wave = Wave().enter().frames([5, 6, 7])
    text = decode(wave.csv(3800, wave.length - 1200), text=True).out
    assert "starts inside a frame" in text and "ends inside a frame" in text


def test_a_long_pause_between_a_tps61165s_bytes_is_legal(decode):
    wave = Wave().enter().frames([28, 14, 7])
    for place in range(3):
        wave.pulses[21 + 36 * place] = (1, 900)
    result = decode(wave)
    assert (result.status, result.codes) == (0, [28, 14, 7])


def test_a_pulse_of_no_width_is_no_pulse(decode):
    wave = Wave().enter().frame(9).low(0).high(500).frame(10)
    rows = "".join(
        f"{time},{level}\n"
        for time, (level, _) in zip(
            accumulate((us for _, us in wave.pulses), initial=0), wave.pulses
        )
    )
    result = decode("time_us,level\n" + rows)
    assert (result.status, result.codes) == (0, [9, 10])


def test_more_frames_than_fit_in_one_window(decode):
    codes = [code % 512 for code in range(1400)]
    result = decode(Wave("TPS61162").high(50).frames(codes, gap=0))
    assert (result.status, result.codes) == (0, codes)


def test_each_duty_is_one_stretch_however_long(decode):
    wave = Wave().low(3000).pwm(40_000, 0.1, 40_000).pwm(40_000, 0.11, 50).pwm(10_000, 0.9, 50)
    result = decode(wave.high(10))
    found = [(pwm["time_us"], pwm["frequency_hz"], pwm["duty"]) for pwm in result["pwm"]]
    assert found == [(3000, 40_000, 0.1), (1_003_000, 40_000, 0.11), (1_004_250, 10_000, 0.9)]
    assert (result.status, result["chip"], result.codes, result.rules) == (1, None, [], [])


def test_a_quick_fade_is_one_stretch(decode):
    wave = Wave()
    for percent in range(10, 91):
        wave.pwm(20_000, percent / 100, 2)
    assert decode(wave, text=True).out.count("(10.0% to 90.0%)") == 1


def uart(count, seed):
    rng, wave = random.Random(seed), Wave().high(500)
    for _ in range(count):
        for bit in f"1{rng.randrange(32, 127):08b}0"[::-1]:
            wave.hold(int(bit), 8.68)
    return wave


def test_the_channel_is_found_among_others(decode):
    wires = {"clk": Wave().pwm(1e5, 0.3, 900), "tx": uart(1500, 1), "idle": Wave().high(9000)}
    result = decode(vcd(**wires, D3=Wave("TPS61162").enter().frame(300)))
    assert (result["channel"], result["chip"], result.codes) == ("D3", "TPS61162", [300])
    assert decode(vcd(**wires))["channel"] == "clk"  # PWM is the next best thing
    result = decode(vcd(rx=uart(1500, 2), tx=wires["tx"]), text=True)
    assert result.status == 1
    assert "No EasyScale frame" in result.out and "rx, tx with --channel" in result.out


def test_two_channels_with_frames_need_a_flag(decode):
    both = vcd(a=Wave().enter().frame(5), b=Wave("TPS61162").enter().frame(6))
    assert "(a, b); pick one with --channel" in decode(both).refusal
    assert decode(both, "--channel", "B").codes == [6]
    assert decode(both, "--chip", "tps61165").codes == [5]
    assert "--channel takes a, b" in decode(both, "--channel", "c").refusal


def test_two_families_on_one_channel_need_a_flag(decode):
    wave = Wave().enter().frame(5)
    wave.chip = "TPS61162"
    assert "--chip" in decode(wave.enter().frame(6)).refusal


def test_a_wire_may_be_named_for_its_chip(decode):
    chips = {"TPS61162": 1, "TPS61162D": 2, "TPS61163": 3}
    wires = {f"{chip}_EN": Wave(chip).enter().frame(code) for chip, code in chips.items()}
    file = vcd(**wires, TPS61187_PWM=Wave().low(3000).pwm(1000, 0.3, 30))
    for chip, code in chips.items():
        assert decode(file, "--chip", chip).codes == [code]
        assert decode(file, "--channel", f"{chip}_EN")["chip"] == chip
    slow = decode(file, "--channel", "TPS61187_PWM")
    assert (slow.rules, slow["pwm"][0]["frequency_hz"]) == ([], 1000)
    assert "no EasyScale input" in decode(file, "--chip", "TPS61187").refusal


def test_the_wrong_chip_is_pointed_out(decode):
    result = decode(Wave("TPS61162").enter().frame(6), "--chip", "TPS61165", text=True)
    assert result.status == 1 and "look like a TPS61162's" in result.out
