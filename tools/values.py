"""Argparse types for values as engineers type them: 3.3V, 3V3, 3,3, 20mA, 4u7, 85%, 3-4.2.

Each type is made from its flag's own unit, such as "V", "mA", "µH", "kHz", "Ω", "s" or SHARE.
A bare number is in that unit, another prefix is converted to it, and another unit is refused.
"""

import math
import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

SHARE = ""  # the unit of a part of a whole: 0.85 or 85%


class _Kind(NamedTuple):
    name: str
    examples: str
    spellings: str  # of the unit, in lower case


_KINDS = {
    "V": _Kind("a voltage", "3.3V or 3V3", "v vdc volt volts"),
    "A": _Kind("a current", "20mA or 0.35A", "a amp amps"),
    "H": _Kind("an inductance", "10uH or 4u7", "h"),
    "F": _Kind("a capacitance", "1uF or 470n", "f"),
    "Ω": _Kind("a resistance", "10R or 4k7", "ω r ohm ohms"),
    "Hz": _Kind("a frequency", "600kHz or 24MHz", "hz s/s sa/s sps"),
    "s": _Kind("a time", "2s or 500ms", "s sec secs second seconds"),
    SHARE: _Kind("a share", "0.85 or 85%", "%"),
}
_POWERS = {"p": -12, "n": -9, "u": -6, "µ": -6, "m": -3, "k": 3, "meg": 6, "g": 9}
_LOOK_ALIKES = str.maketrans("\N{GREEK SMALL LETTER MU}\N{MINUS SIGN}", "µ-")

_NUMBER_AND_UNIT = re.compile(r"([+-]?[\d.,_]+(?:e[+-]?\d+)?)\s*(.*)", re.IGNORECASE)
_LETTER_AS_POINT = re.compile(r"([+-]?\d+)([^\W\d_eE])(\d+)\s*(\D*)")  # 3V3, 4u7H
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_RANGE = re.compile(r"(.*?[^eE\s])\s*(?:[-–~]|\.{2,3}|to)\s*(.+)")


def quantity(
    unit: str, lowest: float = -math.inf, highest: float = math.inf
) -> Callable[[str], float]:
    """A finite number of `unit`, from `lowest` to `highest`."""

    def parse(text: str) -> float:
        value = _convert(text, unit)
        if lowest <= value <= highest:
            return value
        bounds = f"from {lowest:.10g} to {highest:.10g}"
        if highest == math.inf:
            bounds = f"at least {lowest:.10g}"
        complaint = f"{text!r} is not {bounds} {unit}".rstrip()
        if unit == SHARE and "%" not in text and lowest <= value / 100 <= highest:
            complaint += f"; for a percentage, write {value:g}%"
        raise ArgumentTypeError(complaint)

    return parse


def span(
    unit: str, lowest: float = -math.inf, highest: float = math.inf
) -> Callable[[str], tuple[float, float]]:
    """The two ends of a range such as 3-4.2V. A single value is both of them."""
    one = quantity(unit, lowest, highest)

    def parse(text: str) -> tuple[float, float]:
        ends = _RANGE.fullmatch(text.strip())
        first, last = ends.groups() if ends else (text, text)
        if not _split(first)[1]:  # 900-1200mV
            first += _split(last)[1]
        low, high = one(first), one(last)
        if low > high:
            raise ArgumentTypeError(f"{text!r} runs downward; write {last}-{first}")
        return low, high

    return parse


def count(lowest: int, highest: int) -> Callable[[str], int]:
    """A whole number from `lowest` to `highest`."""

    def parse(text: str) -> int:
        try:
            if lowest <= int(text) <= highest:
                return int(text)
        except ValueError:
            pass
        raise ArgumentTypeError(f"{text!r} is not a whole number from {lowest} to {highest}")

    return parse


def _convert(text: str, unit: str) -> float:
    base = next(base for base in _KINDS if unit.endswith(base))
    kind = _KINDS[base]
    digits, typed_unit = _split(text)
    number = _number(digits, text)
    power = _power(typed_unit, base)
    if math.isfinite(number) and not typed_unit:
        return number
    if math.isfinite(number) and power is not None:
        own_power = _power(unit, base) or 0
        value = float(Decimal(repr(number)).scaleb(power - own_power))  # 0.35A is exactly 350 mA
        if math.isfinite(value):
            return value
    raise ArgumentTypeError(f"{text!r} is not {kind.name}, such as {kind.examples}")


def _split(text: str) -> tuple[str, str]:
    """The digits, and the prefix and unit after them. Both are empty if there are no digits."""
    text = text.strip().translate(_LOOK_ALIKES)
    if match := _LETTER_AS_POINT.fullmatch(text):
        whole, letter, fraction, rest = match.groups()
        return f"{whole}.{fraction}", letter + rest
    match = _NUMBER_AND_UNIT.fullmatch(text)
    return (match[1], match[2]) if match else ("", "")


def _number(digits: str, text: str) -> float:
    """Reads a decimal comma, and commas that can only mark thousands. NaN for anything else."""
    if _THOUSANDS.fullmatch(digits):
        if digits.count(",") == 1 and "." not in digits:
            raise ArgumentTypeError(
                f"{text!r} is ambiguous; write {text.replace(',', '')} or {text.replace(',', '.')}"
            )
        digits = digits.replace(",", "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        return math.nan


def _power(typed: str, base: str) -> int | None:
    """The power of ten that takes `typed` to the base unit. None if it is another unit."""
    if base == SHARE:
        return -2 if typed == "%" else None
    spellings = _KINDS[base].spellings.split()
    if typed.lower() in spellings:
        return 0
    for prefix, power in _POWERS.items():
        if typed.lower() in (prefix + spelling for spelling in ("", *spellings)):
            return 6 if prefix == "m" and _is_mega(typed, base) else power
    return None


def _is_mega(typed: str, base: str) -> bool:
    """Typed all in one case, as in 24mhz or 20MA, an M is what that unit is usually found with."""
    if base != "Ω" and (typed.islower() or typed.isupper()):
        return base == "Hz"
    return typed.startswith("M")
