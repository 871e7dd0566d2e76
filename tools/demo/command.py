"""`tps demo`: the flags, and where the demo runs."""

import argparse
from pathlib import Path

from ..chips import chip_name
from . import tour, waveform
from .simulator import Simulator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--chip", type=chip_name, metavar="NAME", help="default: all six")
    add("--vcd", type=Path, metavar="FILE", help="write the simulated wires, for PulseView")
    add("--plot", type=Path, metavar="FILE", help="draw them and the current: .png, .svg or .pdf")


def run(args: argparse.Namespace) -> int:
    simulator = Simulator()
    tour.run(simulator, args.chip)
    recordings = simulator.recordings()
    if args.vcd:
        waveform.save(args.vcd, recordings, simulator.clock.now_us)
    if args.plot:
        from . import plot  # matplotlib takes longer to load than the demo does to run

        plot.save(args.plot, recordings)
    return int(any(recording.violations for recording in recordings))
