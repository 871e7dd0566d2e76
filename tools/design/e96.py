"""The E96 series of 1% resistors."""

import math
from functools import cache

TOLERANCE = 0.01

_DECADE = [round(100 * 10 ** (step / 96)) for step in range(96)]  # IEC 60063: 100, 102 ... 976


@cache  # the search for cures asks for the same few again and again
def nearest(ohms: float, *, at_least: float = 0, at_most: float = math.inf) -> float:
    """The value of the series that is closest to `ohms` by ratio, inside the bounds."""
    power = math.floor(math.log10(min(max(ohms, at_least), at_most))) - 2
    values = (float(f"{digits}e{p}") for p in (power - 1, power, power + 1) for digits in _DECADE)
    allowed = (value for value in values if at_least <= value <= at_most)
    return min(allowed, key=lambda value: abs(math.log(value / ohms)))
