"""Argument checks. Each returns the value to use, or says what would have been allowed."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _refusal(name: str, allowed: str, value: "Any") -> str:
    return f"{name} must be {allowed}, not {repr(value)}"


def number(name: str, value: "Any", low: float, high: float) -> float:
    """Any real number from `low` to `high`. NaN is in no range."""
    if isinstance(value, bool) or not isinstance(value, (int, float)):
        if isinstance(value, bool) or not hasattr(value, "__float__"):
            raise TypeError(_refusal(name, "a number", value))
        value = float(value)
    if not low <= value <= high:
        raise ValueError(_refusal(name, f"from {low:g} to {high:g}", value))
    return value


def integer(name: str, value: "Any", low: int, high: int) -> int:
    """A whole number from `low` to `high`."""
    if isinstance(value, bool) or not (isinstance(value, int) or hasattr(value, "__index__")):
        raise TypeError(_refusal(name, "an int", value))
    return int(number(name, int(value), low, high))


def choice(name: str, value: "Any", allowed: "tuple[Any, ...]") -> "Any":
    """One of `allowed`."""
    if value not in allowed:
        raise ValueError(_refusal(name, " or ".join(map(repr, allowed)), value))
    return value


def flag(name: str, value: "Any") -> bool:
    """True or False, so that "no" cannot pass for True."""
    return bool(choice(name, value, (True, False)))


def unused(where: str, **options: "Any") -> None:
    """Options that must have been left at None or False."""
    for name, value in options.items():
        if value is not None and value is not False:
            raise ValueError(f"{name}={repr(value)} has no use {where}")


def full_scale_ma(name: str, ohms: "Any", ma_ohms: float, rated_ma: float) -> "float | None":
    """The current that a resistor sets, `ma_ohms / ohms`. None without a resistor."""
    if ohms is None:
        return None
    return within_rating(name, ohms, ma_ohms / number(name, ohms, 0.001, 1e9), rated_ma)


def within_rating(name: str, ohms: float, ma: float, rated_ma: float) -> float:
    """A current no more than 10% over the chip's rating."""
    if ma > rated_ma * 1.1:
        raise ValueError(
            f"{name}={ohms} sets {ma:.1f} mA, over the chip's {rated_ma} mA; is it in ohms?"
        )
    return ma
