"""The errors of the modules that every board loads, kept apart so that they cost no RAM there.

`_checks.error("name", ...)` calls the function of that name.
"""

from .errors import DeviceError, TimingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _must_be(name: str, allowed: str, value: "Any") -> str:
    return f"{name} must be {allowed}, not {repr(value)}"


def type(name: str, value: "Any", kind: "Any") -> Exception:
    return TypeError(_must_be(name, "an int" if kind is int else "a number", value))


def range(name: str, value: float, low: float, high: float) -> Exception:
    return ValueError(_must_be(name, f"from {low:g} to {high:g}", value))


def choice(name: str, value: "Any", values: "tuple[Any, ...]") -> Exception:
    return ValueError(_must_be(name, " or ".join(map(repr, values)), value))


def unused(name: str, value: "Any", mode: str) -> Exception:
    return ValueError(f"{name}={repr(value)} has no use with {mode}")


def full_ma(name: str, ohms: float, ma: float, rated_ma: float) -> Exception:
    return ValueError(
        f"{name}={ohms} sets {ma:.1f} mA, over the chip's {rated_ma} mA; is it in ohms?"
    )


def current_ma() -> Exception:
    return ValueError("currents in mA need the resistor: pass r_set or r_iset, in ohms")


def code(value: int, lowest: int, highest: int) -> Exception:
    why = (
        "a TPS61165 raised from 1 or 2 can be destroyed, so those need allow_low_codes=True"
        if highest < 32
        else "the chip cannot follow a shorter pulse"
    )
    return ValueError(_must_be("code", f"0, or from {lowest} to {highest}", value) + ": " + why)


def deinit() -> Exception:
    return ValueError("this driver was deinit()ed, or a newer one took its pin: make a new one")


def state_machine(number: "int | None") -> Exception:
    if number is None:
        return DeviceError("no PIO state machine is free, or no PIO has room for the program")
    return DeviceError(f"state_machine={number} is in use, or its PIO has no room for the program")


def active() -> Exception:
    return TimingError("the PIO state machine has stopped: is other code using it?")
