"""Argument checks. Each returns the value to use, or says what would have been allowed."""

from micropython import const

TYPE_CHECKING = const(False)
if TYPE_CHECKING:
    from typing import Any


def error(name: str, *args: "Any") -> Exception:
    """The exception that `_messages` makes under `name`. Its words take no RAM until now."""
    from . import _messages

    return getattr(_messages, name)(*args)


def number(name: str, value: "Any", low: float, high: float, type: "Any" = float) -> "Any":
    """A number from `low` to `high`, as a float or an int. NaN is in no range."""
    if value.__class__ not in (int, type):
        if isinstance(value, bool) or not hasattr(
            value, "__index__" if type is int else "__float__"
        ):
            raise error("type", name, value, type)
    if not low <= value <= high:
        raise error("range", name, value, low, high)
    return type(value)


def choice(name: str, value: "Any", values: "tuple[Any, ...]" = (True, False)) -> "Any":
    """One of `values`. By default that is a bool, so that "no" cannot pass for True."""
    if value not in values:
        raise error("choice", name, value, values)
    return values[values.index(value)]


def unused(mode: str, **args: "Any") -> None:
    """Arguments that `mode` has no use for must have been left at None or False."""
    for name, value in args.items():
        if value is not None and value is not False:
            raise error("unused", name, value, mode)


def full_ma(name: str, value: "Any", scale: float, high: float) -> "float | None":
    """The full-scale current, `scale` over a resistor, if within 10% of the rating `high`."""
    if value is None:
        return None
    current_ma = scale / number(name, value, 0.001, 1e9)
    if current_ma > high * 1.1:
        raise error("full_ma", name, value, current_ma, high)
    return current_ma
