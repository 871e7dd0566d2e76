"""LEVEL, as people type it."""

from argparse import ArgumentTypeError

from .. import values

Level = tuple[str, float]  # "brightness", "change", "mA" or "on", and how much

_EXAMPLES = "40%, 0.4, 12mA, +10%, -10%, on or off"


def level(text: str) -> Level:
    """An argparse type."""
    word = text.strip().lower()
    if word in ("on", "off"):
        return ("on", 0) if word == "on" else ("brightness", 0)
    if not any(character.isdigit() for character in word):
        raise ArgumentTypeError(f"{text!r} is not a level, such as {_EXAMPLES}")
    is_change = word.startswith(("+", "-", "\N{MINUS SIGN}"))
    if word.endswith(("a", "amp", "amps")):
        if is_change:
            raise ArgumentTypeError(f"{text!r}: a change is a percentage, such as +10%")
        return "mA", values.quantity("mA", 0)(text)
    share = values.quantity(values.SHARE)(text)
    if abs(share) <= 1:
        return "change" if is_change else "brightness", share
    if "%" in word:
        raise ArgumentTypeError(f"{text!r} is over 100%")
    current = "" if is_change else f" or {word}mA"
    raise ArgumentTypeError(f"{text!r} is ambiguous; write {word}%{current}")
