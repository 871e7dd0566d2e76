"""Each tolerance counts in the worst case. The figures are worked by hand from the datasheets."""

import pytest

TYPICAL_WORKS = "A typical part works"


def test_peak_current_ripple_and_diode_by_hand(run, design):
    # 39.93 mA and 3.3% at 32.09 V from 3.6 V at 80%: 460 mA. At 1 MHz, 3.29 µH ripples by 972 mA.
    flags = "--vin 3.6 --inductor-uh 4.7"
    result, text = design("TPS61163", flags), run("TPS61163", flags)[1]
    assert result["peak_inductor_a"] == pytest.approx(0.460 + 0.972 / 2, abs=0.002)
    assert result["ripple_mv"] == pytest.approx(29.5, abs=0.1)
    assert "36.6 mV worst case" in text
    assert "over 39 V reverse, 41.3 mA average, 0.95 A peak" in text


@pytest.mark.parametrize(
    ("chip", "average_a", "ripple_a"),
    [
        ("TPS61160", 0.1306, 0.3816),  # 20.6 mA at 19.404 V from 3.6 V at 85%; 15.4 µH at 500 kHz
        ("TPS61169", 0.3247, 1.0031),  # 21.77 mA at 32.22 V from 2.7 V at 80%; 3.29 µH at 750 kHz
        ("TPS61187", 0.3736, 1.3709),  # 123.6 mA at 32.65 V from 12 V at 90%; 7 µH at 793.7 kHz
    ],
)
def test_peak_current_by_hand(design, chip, average_a, ripple_a):
    assert design(chip)["peak_inductor_a"] == pytest.approx(average_a + ripple_a / 2, abs=0.0005)


@pytest.mark.parametrize("tenths", range(130, 370, 7))
def test_tps61187_clamp_clears_the_output_and_spares_sw_with_any_1_percent_divider(design, tenths):
    result = design("TPS61187", f"--leds 10 --vf {tenths / 100}")
    ratio = result["r_ovc_upper_ohms"] / result["r_ovc_lower_ohms"]
    lowest, highest = 1.90 * (ratio * 0.99 / 1.01 + 1), 2.00 * (ratio * 1.01 / 0.99 + 1)
    assert 1 < lowest / result["vout"] < 1.03  # the widest step of E96
    assert bool(result["problems"]) == (highest + 0.2 > 40)


@pytest.mark.parametrize(
    ("chip", "flags", "words"),
    [
        ("TPS61187", "--leds 11 --vf 3.25", "SW reach 40.3 V"),  # by the divider's 1%
        ("TPS61165", "--vf 3.3 --current-ma 365", "up to 375 mA"),  # against 369
        ("TPS61163", "--vin 3.3", "duty cycle of 91.8%"),  # 1 - 0.8 * 3.3 / 32.09
        ("TPS61160", "--vin 2.7 --leds 7 --efficiency 0.55", "duty cycle of 93.5%"),
        # 36.55 V, 204 mV and the diode make 36.954 V; half of 131 mV of ripple takes it over 37.
        ("TPS61165", "--vin 18 --leds 10 --vf 3.655 --current-ma 250", "SW to 37.02 V"),
        ("TPS61169", "--vf 3.558", "SW to 36.02 V"),  # by the reference's 220 mV
        ("TPS60250", "--vin 3 --vf 3.45", "even at 1.5x"),  # 191 mA needs 3.017 V; 178.5 mA, 2.975
        ("TPS60251", "--vin 6 --vf 6.4", "6.52 V"),
    ],
)
def test_where_only_the_worst_case_fails_a_typical_part_works(design, chip, flags, words):
    (problem,) = design(chip, flags)["problems"]
    assert words in problem and TYPICAL_WORKS in problem


@pytest.mark.parametrize(
    ("chip", "flags"),
    [
        ("TPS61165", "--current-ma 550"),  # a typical part gives 499 mA
        ("TPS61165", "--vin 3 --leds 10 --current-ma 20 --efficiency 0.7"),  # a duty of 93.5%
        ("TPS61162", "--leds 9"),  # 29 V
        ("TPS61187", "--vf 3.75"),  # the clamp is at 40.2 V
        ("TPS60251", "--vin 3 --vf 3.9"),
        ("TPS61163", "--vin 3.3 --strings 3"),  # the duty cycle is only the worst case's
    ],
)
def test_no_typical_part_is_said_to_work_where_it_does_not(design, chip, flags):
    problems = design(chip, flags)["problems"]
    assert problems and TYPICAL_WORKS not in " ".join(problems)


def test_the_pumps_budget_counts_the_currents_tolerance(run, design):
    # Seven LEDs of 31 mA are 217 mA, and 232 mA with 7% more.
    budget, _rating = design("TPS60251", "--current-ma 31")["problems"]
    assert "230 mA budget. Only the worst case breaks" in budget
    # Six of 24 mA and DM5 are 224 mA, and 240 mA with 7% more.
    assert "over the budget in the worst case" in run("TPS60250", "--current-ma 24")[1]
    assert "over the budget" not in run("TPS60250", "--current-ma 22")[1]
