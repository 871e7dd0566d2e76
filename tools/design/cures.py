"""Finds the cures for a broken limit by trying them, so that each one works as printed."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .request import MOST_LEDS, Request, flag

_CURRENTS_MA = [float(f"{digits}e{power}") for power in range(-3, 3) for digits in range(100, 1000)]
_NO_CURE = "No one flag cures that: check that --vf is for one LED, or use another chip."


class Lever(NamedTuple):
    """A field of the request that may cure a problem, and the values to try, the nearest first."""

    advice: str  # with a place for the value
    field: str
    values: Sequence[float]


def fewer_leds(request: Request) -> Lever:
    return Lever("use at most {:g} LEDs a string", "leds", range(request.leds - 1, 0, -1))


def more_leds(request: Request) -> Lever:
    return Lever("use at least {:g} LEDs a string", "leds", range(request.leds + 1, MOST_LEDS + 1))


def fewer_strings(request: Request) -> Lever:
    return Lever("cut the strings to {:g}", "strings", range(request.strings - 1, 0, -1))


def less_current(request: Request) -> Lever:
    lower = _CURRENTS_MA[: bisect_left(_CURRENTS_MA, request.current_ma)]
    return Lever("keep each LED at or under {:g} mA", "current_ma", lower[::-1])


def higher_input(request: Request, limits: tuple[float, float]) -> Lever:
    higher = [volts for volts in _inputs(*limits) if volts > request.vin]
    return Lever("raise the input to {:g} V", "vin", higher)


def lower_input(request: Request, limits: tuple[float, float]) -> Lever:
    lower = [volts for volts in _inputs(*limits) if volts < request.highest_vin]
    return Lever("lower the input to {:g} V", "vin_max", lower[::-1])


def nearest_limit(field: str, value: float, limits: tuple[float, float], unit: str) -> Lever:
    return Lever(f"use {{:g}} {unit}", field, [min(max(value, limits[0]), limits[1])])


def find(
    request: Request, rule: str, levers: Sequence[Lever], broken: Callable[[Request], set[str]]
) -> list[str]:
    """A sentence for each lever that can clear `rule`. `broken` gives a request's broken rules."""
    before = broken(request)
    clean, mixed = [], []
    for lever in levers:
        value = _nearest_cure(request, rule, lever, broken)
        if value is None:
            continue
        changes = _changes(request, lever.field, value)
        flags = " ".join(f"{flag(field)} {number:.12g}" for field, number in changes.items())
        cure = f"{lever.advice.format(value)} ({flags})"
        if broken(replace(request, **changes)) <= before:
            clean.append(f"{cure}.")
        else:
            mixed.append(f"{cure}, though that breaks another limit.")
    if not clean + mixed:
        return [_NO_CURE]
    first, *others = clean + mixed
    return [first[0].upper() + first[1:], *(f"Or {cure}" for cure in others)]


def _nearest_cure(
    request: Request, rule: str, lever: Lever, broken: Callable[[Request], set[str]]
) -> float | None:
    def cures(value: float) -> bool:
        return rule not in broken(replace(request, **_changes(request, lever.field, value)))

    index = bisect_left(lever.values, True, key=cures)  # it ends only on a value that it has tried
    return lever.values[index] if index < len(lever.values) else None


def _changes(request: Request, field: str, value: float) -> dict[str, Any]:
    """The fields to set. One end of the input's range pushes the other ahead of it."""
    if field not in ("vin", "vin_max"):
        return {field: value}
    if request.vin_max is None:
        return {"vin": value}
    if field == "vin":
        return {"vin": value, "vin_max": max(value, request.vin_max)}
    return {"vin": min(value, request.vin), "vin_max": value}


def _inputs(lowest: float, highest: float) -> list[float]:
    return [tenths / 10 for tenths in range(round(10 * lowest), round(10 * highest) + 1)]
