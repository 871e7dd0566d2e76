"""What the command line says about a file. It overrules what the file says."""

from dataclasses import dataclass

TIME_UNITS_US = {"s": 1e6, "ms": 1e3, "us": 1.0, "ns": 1e-3}  # that --time-unit takes


@dataclass(frozen=True)
class Flags:
    channel: str | None = None  # the only one to keep
    threshold_v: float | None = None
    time_unit_us: float | None = None
    interval_us: float | None = None  # between samples
    invert: bool = False
