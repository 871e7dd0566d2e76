"""Every cure, followed as it is printed, clears its finding."""

import random
import re
from collections import Counter

import pytest

from tests.design.circuits import GOOD

FINDINGS = {
    "input": "An input of .* is outside",
    "short string": "is not under the string's",
    "duty": "A duty cycle",
    "switch": "switch limit",
    "over-voltage": "over-voltage|The output of|The LEDs need",
    "sinks": "current sinks",
    "rating": "chip's rating",
    "inductor": "An inductor of",
    "capacitor": "An output capacitor of",
    "switching": "R_FSLCT",
    "dimming": "R_FPWM",
    "budget": "mA budget",
    "pump": "even at 1.5x",
}
CURE = re.compile(r"\((--[^)]+)\)(, though that breaks another limit)?")


def kind(problem):
    (name,) = (name for name, words in FINDINGS.items() if re.search(words, problem))
    return name


def findings(result):
    return Counter(map(kind, result["problems"]))


def random_circuit(rng, chip):
    def between(lowest, highest):
        return float(f"{lowest * (highest / lowest) ** rng.random():.4g}")

    vin = between(2.4, 8 if rng.random() < 0.6 else 26)
    inputs = [f"{vin} --vin-max {vin}", f"{vin} --vin-max {vin + 2}"]
    if "--vin-max" not in GOOD[chip]:
        inputs += [vin, f"{vin}-{vin + 1.2:.3f}"]
    flags = [
        f"--vin {rng.choice(inputs)} --leds {rng.randint(1, 13)} --vf {between(2.6, 4.2)}",
        f"--current-ma {between(4, rng.choice([40, 1500]))} --strings {rng.choice([1, 1, 2, 7])}",
    ]
    options = []
    if chip.startswith("TPS611"):
        options += [f"--inductor-uh {between(3, 50)}", f"--cout-uf {between(0.3, 15)}"]
        options += [f"--efficiency {between(0.6, 1)}", f"--diode-v {between(0.1, 0.8)}"]
    if chip == "TPS61187":
        options += [f"--switching-khz {between(200, 1500)}", f"--dimming-hz {between(30, 60_000)}"]
    return " ".join(flags + [option for option in options if rng.random() < 0.5])


@pytest.mark.parametrize("chip", GOOD)
def test_every_cure_clears_its_finding_and_owns_up_to_a_new_one(design, chip):
    rng, cured = random.Random(chip), set()
    for _ in range(25):
        circuit = random_circuit(rng, chip)
        result = design(chip, circuit)
        before = findings(result)
        for problem in result["problems"]:
            cures = CURE.findall(problem)
            assert cures or "No one flag cures that" in problem
            for flags, warning in cures:
                after = findings(design(chip, f"{circuit} {flags}"))
                assert after[kind(problem)] < before[kind(problem)], (circuit, flags)
                assert bool(after - before) == bool(warning), (circuit, flags)
                cured.add(kind(problem))
    assert len(cured) >= 5


def test_a_cure_allows_for_the_resistors_rounding_and_the_currents_tolerance(design):
    # The worst part gives 292 mA. 715 mΩ sets 280 mA, or 288 with 3% more; 698 mΩ would set 295.
    circuit = "--vin 18 --leds 10 --vf 3.5"
    (problem,) = design("TPS61165", f"{circuit} --current-ma 291")["problems"]
    assert "at or under 283 mA (--current-ma 283)" in problem
    cured = design("TPS61165", f"{circuit} --current-ma 283")
    assert (cured["resistor_ohms"], cured["problems"]) == (0.715, [])


def test_a_cure_that_breaks_another_limit_comes_last(design):
    (problem,) = design("TPS61165", "--vin-max 12")["problems"]
    assert CURE.findall(problem) == [
        ("--vin 5 --vin-max 9.5", ""),
        ("--leds 4", ", though that breaks another limit"),
    ]


def test_a_whole_strings_voltage_given_as_vf_is_named(design):
    (problem,) = design("TPS61162", "--vin 6 --leds 1 --vf 26")["problems"]
    assert "check that --vf is for one LED" in problem
