"""Each family is told by its address, and judged by its own times."""

import pytest

from tests.decode.waves import Wave


def tps61158(off=4100, delay=150, low=500):
    return Wave("TPS61158").high(1000).low(off).high(delay).low(low).high(100)


def test_a_tps61158_is_told_by_its_address_and_may_take_its_longer_times(decode):
    result = decode(tps61158(delay=1500, low=1500).frames([21, 5], ack=880))
    assert (result.status, result["chip"], result.codes) == (0, "TPS61158", [21, 5])
    assert [frame["acked"] for frame in result["frames"]] == [True, True]


@pytest.mark.parametrize(
    "wave, rule, limit",
    [
        (tps61158(low=350).frame(21), "entry", 450),
        (tps61158(delay=3000, low=600).frame(21), "entry", 3500),
        (tps61158().frame(21, ack=950), "end-of-stream", 902),
    ],
)
def test_a_tps61158_is_held_to_its_own_limits(decode, wave, rule, limit):
    (violation,) = decode(wave)["violations"]
    assert (violation["rule"], violation["limit_us"]) == (rule, limit)
    if rule == "entry":
        assert "after 4 ms low" in violation["cure"] and "450 µs low" in violation["cure"]


def test_3_ms_low_does_not_shut_a_tps61158_down(decode):
    wave = tps61158().frame(21).low(3000).high(150).low(500).high(100).frame(5)
    assert decode(wave).status == 1


def test_frames_for_a_tps61165_and_a_tps61158_on_one_line_need_a_chip(decode):
    wave = Wave().enter().frame(21).frame(5, address=0x58)
    assert "both TPS61165 and TPS61158" in decode(wave).refusal


@pytest.mark.parametrize("off_us, rules", [(50_000, ["rest"]), (101_000, [])])
def test_an_a_version_must_rest_between_wakes(decode, off_us, rules):
    wave = Wave("TPS61162").low(200_000).enter().frame(21).low(off_us).enter().frame(5)
    assert decode(wave, "--chip", "TPS61163A").rules == rules
    assert decode(wave).rules == []
