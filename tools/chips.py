"""The chips that the commands know, from the library's one catalogue."""

import argparse
import re
from dataclasses import dataclass

from tps_drivers import _catalogue


@dataclass(frozen=True)
class Chip:
    modules: list[str]  # in tps_drivers; the first has its class
    inputs: list[str]  # of "easyscale", "pwm" and "i2c"; the first is the default


CATALOGUE = {
    name: Chip(modules.split(), inputs.split()) for name, modules, inputs in _catalogue.CHIPS
}
CHIPS = tuple(CATALOGUE)

# TI's order numbers: the part, maybe Q for automotive, a package, maybe a reel, maybe a suffix.
_ORDER_NUMBER = re.compile(
    r"(?:TPS)?[ -]?(\d{5}[A-Z]??)(?:[QT]?(?:DBV|DCK|DRV|RTJ|RTW|RTE|YFF)[RT]?)?(?:G4|-?Q1)?"
)


def chip_name(text: str) -> str:
    """An argparse type: the chip's name, from any letter case, its digits or its order number."""
    match = _ORDER_NUMBER.fullmatch(text.strip().upper())
    if not match or f"TPS{match[1]}" not in CHIPS:
        raise argparse.ArgumentTypeError(f"unknown chip {text!r}; choose from {', '.join(CHIPS)}")
    return f"TPS{match[1]}"
