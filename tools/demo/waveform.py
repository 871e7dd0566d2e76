"""Writes the simulated wires as a VCD file, for PulseView or `tps decode`."""

import heapq
from collections.abc import Iterator
from pathlib import Path

from vcd import VCDWriter

from tps_drivers import __version__

from .simulator import Recording, Wire

# PulseView makes a sample of every tick, so this is no finer than a 2.5 µs pulse needs.
_TIMESCALE, _TICKS_PER_US = "100 ns", 10


def save(path: Path, recordings: list[Recording], end_us: float) -> None:
    wires = [wire for recording in recordings for wire in recording.wires]
    with path.open("w", encoding="ascii") as file:
        writer = VCDWriter(file, _TIMESCALE, date="", version=f"tps-drivers {__version__}")
        variables = [writer.register_var("tps", wire.name, "wire", 1, 0) for wire in wires]
        for tick, place, level in heapq.merge(*map(_changes, wires, range(len(wires)))):
            writer.change(variables[place], tick, level)
        writer.close(round(end_us * _TICKS_PER_US))


def _changes(wire: Wire, place: int) -> Iterator[tuple[int, int, int]]:
    return ((round(time_us * _TICKS_PER_US), place, level) for time_us, level in wire.edges())
