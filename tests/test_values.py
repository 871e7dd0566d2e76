"""Values as engineers type them."""

import subprocess
import sys
from argparse import ArgumentTypeError

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tps_tools.values import SHARE, count, quantity, span

seeded = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize(
    ("unit", "value", "texts"),
    [
        ("V", 3.3, "3.3|3.3V|3.3 v|3V3|3v3|3,3|3,3 V|3300mV|3300m|3.3VDC| 3.3 volts |33e-1"),
        ("V", -0.125, "-0,125|-125mV|−0.125|-.125|-0V125"),
        ("mA", 350, "350|350mA|350ma|350MA|350m|0.35A|0A35|350000uA|+350.|3_50"),
        ("µH", 4.7, "4.7|4u7|4U7|4µ7|4u7H|4.7uH|4.7\u00b5H|4.7\u03bcH|4700nH|0.0047mH"),
        ("µF", 0.47, "0.47|470n|470nF|0u47|470000pF"),
        ("Ω", 4700, "4700|4k7|4K7|4.7k|4.7 k\u03a9|4k7\u2126|4700R|4.7kohm"),
        ("Ω", 0.56, "0R56|560m|560mohm"),
        ("Ω", 1.5e6, "1M5|1.5M|1.5meg|1.5MOHM"),
        ("Hz", 24e6, "24MHz|24mhz|24M|24e6|24MS/s|24 MSa/s|24Msps|0.024GS/s|24,000,000"),
        ("Hz", 0.5, "500mHz"),
        ("kHz", 1000, "1000|1MHz|1000k|1000000Hz|1,000.0"),
        ("s", 0.5, "0.5|500ms|500MS|0.5s|0,5 sec|500000us"),
        (SHARE, 0.85, "0.85|85%|85 %|0,85|0,850"),
    ],
)
def test_every_spelling_gives_the_same_value(unit, value, texts):
    for text in texts.split("|"):
        assert quantity(unit)(text) == value, text


@pytest.mark.parametrize(
    ("unit", "words", "texts"),
    [
        ("V", "a voltage", "20mA|3A3|85%|3V3A|3.3Vx|3.3V3|3-4.2|V||.|1,2,3|nan|inf|1e999|1e308kV"),
        ("mA", "a current", "3V3|20mV|20mAh|20%"),
        ("µH", "an inductance", "4u7F|10Hz"),
        ("Hz", "a frequency", "1ms|10H"),
        ("s", "a time", "1MS/s|2Hz|1min"),
        (SHARE, "a share", "12mA|850m|85%%"),
    ],
)
def test_anything_else_is_refused_by_name(unit, words, texts):
    for text in texts.split("|"):
        with pytest.raises(ArgumentTypeError, match=f"is not {words}, such as"):
            quantity(unit)(text)


@pytest.mark.parametrize(
    ("parse", "text", "words"),
    [
        (quantity("mA"), "1,000", "ambiguous; write 1000 or 1.000"),
        (quantity("mA"), "1,200A", "write 1200A or 1.200A"),
        (quantity("mA", 0.1, 1000), "2A", "'2A' is not from 0.1 to 1000 mA"),
        (quantity("s", 0), "-1ms", "is not at least 0 s"),
        (quantity(SHARE, 0, 1), "85", "from 0 to 1; for a percentage, write 85%"),
        (quantity(SHARE, 0, 1), "120%", "from 0 to 1$"),
        (span("V"), "4.2-3", "write 3-4.2"),
        (span("V"), "3-4.2A", "not a voltage"),
        (span("V"), "3-", "not a voltage"),
        (span("V"), "3-4-5", "not a voltage"),
        (span("V", 1, 5), "3-6", "'6' is not from 1 to 5 V"),
        (count(1, 9), "2.5", "whole number from 1 to 9"),
        (count(1, 9), "10", "whole number from 1 to 9"),
    ],
)
def test_a_refusal_gives_the_cure(parse, text, words):
    with pytest.raises(ArgumentTypeError, match=words):
        parse(text)


@pytest.mark.parametrize(
    "text",
    ["3-4.2", "3-4.2V", "3V-4V2", "3-4V2", "3,0-4,2", "3..4.2", "3 to 4.2 V", "3–4.2", "3~4.2"]
    + ["3000-4200mV", "3V-4200mV", "30e-1-42e-1"],
)
def test_a_range_gives_both_ends(text):
    assert span("V")(text) == (3, 4.2)


def test_bounds_are_inclusive():
    assert [count(1, 9)(text) for text in ("1", "9")] == [1, 9]
    assert span("mA", 1, 9)("1-9") == (1, 9)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["V", "mA", "kHz", SHARE]))
def test_a_plain_number_keeps_its_meaning(number, unit):
    assert quantity(unit)(repr(number)) == number
    assert span(unit)(repr(number)) == (number, number)


@seeded
@given(st.text("0123456789.,-+_eEkmMuV% ", max_size=8))
def test_any_text_is_a_range_or_a_refusal(text):
    try:
        low, high = span("V", -100, 100)(text)
    except ArgumentTypeError as refusal:
        assert "\n" not in str(refusal)
    else:
        assert -100 <= low <= high <= 100


def test_it_loads_no_heavy_library():
    code = "import sys, tps_tools.values; print({'numpy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
