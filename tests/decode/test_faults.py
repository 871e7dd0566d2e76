"""Each classic fault is one violation with the datasheet's limit, and spoils no later frame."""

import pytest

from tests.decode.waves import Wave

each_chip = pytest.mark.parametrize("chip", ["TPS61165", "TPS61162"])


def only(result):
    (violation,) = result["violations"]
    assert result.status == 1 and violation["cure"]
    return violation["rule"], violation["measured_us"], violation["limit_us"]


@each_chip
@pytest.mark.parametrize(
    ("delay", "low", "measured", "limit"),
    [
        (50, 300, 50, 100),
        (150, 200, 200, 260),
        (150, 100, 100, 260),
        (800, 300, 1100, 1000),
        (1500, 300, 1800, 1000),
    ],
)
def test_missed_entry(decode, chip, delay, low, measured, limit):
    result = decode(Wave(chip).enter(delay, low, 500).frames([5, 6]).enter().frame(7))
    assert only(result) == ("entry", measured, limit)
    assert result["violations"][0]["time_us"] == 3000 + delay
    taken = [(frame["code"], frame["accepted"]) for frame in result["frames"]]
    assert taken == [(5, False), (6, False), (7, True)]


@each_chip
def test_no_entry_at_all(decode, chip):
    result = decode(Wave(chip).low(3000).high(2000).frames([0, 6]))
    assert result.rules == ["entry"]
    assert "no entry pattern" in result["violations"][0]["message"]


@pytest.mark.parametrize("cycles", [4, 200])
@pytest.mark.parametrize(("hertz", "duty", "low"), [(2000, 0.3, 350), (4000, 0.2, 200)])
def test_pwm_taken_for_entry(decode, hertz, duty, low, cycles):
    result = decode(Wave().low(3000).pwm(hertz, duty, cycles).low(3000))
    assert only(result) == ("pwm-entry", low, 160)
    assert (result.codes, result["pwm"][0]["frequency_hz"]) == ([], hertz)


def test_pwm_taken_for_entry_after_an_odd_first_cycle(decode):
    result = decode(Wave().low(3000).high(300).pwm(2000, 0.3, 100))
    assert only(result) == ("pwm-entry", 350, 160)


def test_a_capture_triggered_by_the_wake_still_shows_a_missed_entry(decode):
    wave = Wave().enter(delay=900).frame(5)
    assert only(decode(wave.csv(start=2400))) == ("entry", 1250, 1000)


def test_slow_pwm_that_spares_the_entry_window_is_only_a_warning(decode):
    result = decode(Wave().low(3000).high(1000).pwm(2000, 0.3, 50), "--chip", "TPS61165")
    assert result.rules == []
    assert [warning["rule"] for warning in result["warnings"]] == ["pwm-frequency"]
    assert decode(Wave().low(3000).pwm(6500, 0.01, 50), "--chip", "TPS61165")["warnings"] == []


def test_pwm_after_frames_without_a_shutdown(decode):
    result = decode(Wave().enter().frame(5).pwm(20_000, 0.25, 300).high(900).frame(6))
    assert (result.rules, result.codes) == (["pwm"], [5, 6])


def test_entry_after_blinking_is_no_fault(decode):
    result = decode(Wave().low(5000).pwm(100, 0.5, 30).high(150).low(350).high(50).frame(6))
    assert (result.rules, result.codes) == ([], [6])


@each_chip
@pytest.mark.parametrize("gap", [0, 1000])
@pytest.mark.parametrize("pulse", [(10, 700), (700, 10)])
def test_a_stall_in_any_bit(decode, chip, pulse, gap):
    for bit in range(16 if chip == "TPS61165" else 24):
        wave = Wave(chip).enter().frame(5, change={bit: pulse}, gap=gap).frames([6, 7], gap=gap)
        result = decode(wave)
        assert (only(result), result.codes) == (("stall", 700, 360), [6, 7]), bit
        assert result["worst_margin_us"] == -340


@each_chip
def test_a_stall_in_the_only_frame_of_a_capture_without_entry(decode, chip):
    result = decode(Wave(chip).high(100).frame(5, change={4: (30, 500)}).high(500))
    assert (only(result), result["chip"]) == (("stall", 500, 360), chip)


def test_a_stall_so_long_that_the_chip_shuts_down(decode):
    result = decode(Wave().enter().frame(5, change={3: (3000, 10)}).frame(6))
    assert result.rules == ["stall", "entry"]
    assert [frame["accepted"] for frame in result["frames"]] == [False]


def test_a_frame_that_stops_after_its_address(decode):
    wave = Wave().enter().frame(5)
    del wave.pulses[-18:]
    result = decode(wave.high(1000).frames([6, 7]))
    assert (result.rules, result.codes) == (["stall"], [6, 7])


@pytest.mark.parametrize("entered", [True, False])
@pytest.mark.parametrize(
    ("chip", "ends"),
    [("TPS61165", (True, False)), ("TPS61165", (False, True)), ("TPS61162", (False,))],
)
def test_missing_end_of_stream(decode, chip, ends, entered):
    wave = Wave(chip).enter() if entered else Wave(chip).high(100)
    result = decode(wave.frames([5, 6, 7], ends=ends))
    assert (result.rules, result.codes, result["chip"]) == (["end-of-stream"] * 3, [], chip)


@each_chip
@pytest.mark.parametrize("entered", [True, False])
def test_wrong_address(decode, chip, entered):
    wave = Wave(chip).enter() if entered else Wave(chip).high(100)
    result = decode(wave.frame(5, address=0x4E))
    assert (result.rules, result["chip"]) == (["address"], chip)
    assert [(f["address"], f["accepted"]) for f in result["frames"]] == [(0x4E, False)]


@each_chip
@pytest.mark.parametrize(
    ("low", "acked", "rules"),
    [(512, True, []), (80, True, []), (45, None, []), (10, False, ["no-ack"])]
    + [(900, None, ["end-of-stream"])],
)
def test_acknowledge(decode, chip, low, acked, rules):
    result = decode(Wave(chip).enter().frame(5, ack=low).frame(6))
    answers = [(frame["ack_requested"], frame["acked"]) for frame in result["frames"]]
    assert (answers, result.rules) == ([(True, acked), (False, False)], rules)


@pytest.mark.parametrize(
    ("old", "violations", "warnings"), [(0, 1, 0), (1, 0, 1), (2, 0, 1), (3, 0, 0)]
)
def test_tps61165_raised_from_a_low_code(decode, old, violations, warnings):
    result = decode(Wave().enter().frames([old, 20]))
    assert (result.status, result.rules) == (violations, ["erratum"] * violations)
    assert len(result["warnings"]) == warnings


def test_the_erratum_spares_a_restart_and_the_other_family(decode):
    assert decode(Wave().enter().frame(0).enter().frame(20)).status == 0
    assert decode(Wave("TPS61162").enter().frames([0, 20])).status == 0


@pytest.mark.parametrize(
    ("pulse", "expected"),
    [((1.5, 30), ("pulse", 1.5, 2)), ((10, 17), ("ratio", 17, 20)), ((2, 4), ("bitrate", 6, 6.25))],
)
def test_bit_timing_and_the_worst_margin(decode, pulse, expected):
    result = decode(Wave().enter().frame(5, change={1: pulse}))
    assert (only(result), result.codes) == (expected, [5])
    assert result["worst_margin_us"] == expected[1] - expected[2]


def test_a_glitch_between_frames(decode):
    result = decode(Wave().enter().frame(5).low(3).high(1000).frame(6))
    assert (only(result), result.codes) == (("stray", 3, None), [5, 6])


def sampled(wave, megahertz):
    return f"; Samplerate: {megahertz} MHz\n" + "\n".join(map(str, wave.samples(1 / megahertz)))


@pytest.mark.parametrize(
    ("pulse", "megahertz", "verdict"),
    [
        ((1, 30), 1, "uncertain"),
        ((2, 30), 1, "uncertain"),
        ((4, 30), 1, None),
        ((1, 30), 4, "violations"),
        ((3.2, 6.5), 1, "uncertain"),  # legal, but sampled as 4 and 6
        ((10, 15), 1, "violations"),
    ],
)
def test_within_a_sample_of_a_limit_is_uncertain(decode, pulse, megahertz, verdict):
    wave = Wave().enter().frame(5, change={15: pulse})
    result = decode(sampled(wave, megahertz))
    assert [key for key in ("violations", "uncertain") if result[key]] == [verdict] * bool(verdict)
    assert result.status == (verdict == "violations")


def test_a_flood_of_faults_is_counted_but_not_all_listed(decode):
    result = decode(Wave(short=10, long=15).enter().frames([5] * 100), text=True)
    assert "and 600 more" in result.out and "100 frames, 1600 violations" in result.out
