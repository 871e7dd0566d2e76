"""The chip names that the commands take."""

import argparse

CHIPS = ("TPS61165", "TPS61162", "TPS61163", "TPS61162D", "TPS60251", "TPS61187")


def chip_name(text: str) -> str:
    """An argparse type: the chip's name in capitals, from any letter case."""
    name = text.strip().upper()
    if name not in CHIPS:
        raise argparse.ArgumentTypeError(f"unknown chip {text!r}; choose from {', '.join(CHIPS)}")
    return name
