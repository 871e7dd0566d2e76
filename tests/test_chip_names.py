"""A chip as people type it."""

import argparse

import pytest
from tps_tools.chips import chip_name


@pytest.mark.parametrize(
    "text, name",
    [
        (" tps61165 ", "TPS61165"),
        ("61165", "TPS61165"),
        ("TPS61165DBVR", "TPS61165"),
        ("TPS61165DRVTG4", "TPS61165"),
        ("TPS61165-Q1", "TPS61165"),
        ("TPS61165TDBVRQ1", "TPS61165"),
        ("61162d", "TPS61162D"),
        ("TPS61162DYFFR", "TPS61162D"),
        ("TPS61162YFFR", "TPS61162"),
        ("TPS61163AYFFR", "TPS61163A"),
        ("TPS61169DCKR", "TPS61169"),
        ("TPS61161QDRVRQ1", "TPS61161"),
        ("TPS60251RTWT", "TPS60251"),
        ("TPS61187RTJR", "TPS61187"),
    ],
)
def test_a_chip_is_known_by_its_digits_and_its_order_number(text, name):
    assert chip_name(text) == name


@pytest.mark.parametrize("text", ["6116", "TPS611655", "TPS61165A", "TPS61160ADRVR", "LM61165", ""])
def test_a_near_miss_is_never_taken_for_a_chip(text):
    with pytest.raises(argparse.ArgumentTypeError, match="unknown chip"):
        chip_name(text)
