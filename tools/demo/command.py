"""`tps demo`: the flags, and where the demo runs."""

import argparse
import sys
from pathlib import Path

from .. import outputs
from ..chips import CHIPS, chip_name
from ..deploy import wiring
from ..errors import CommandError
from . import catalogue, host, tour, waveform
from .outcome import ExampleError
from .simulator import Simulator


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--chip",
        type=chip_name,
        metavar="NAME",
        help="default: all on the simulator, and on a board the first that is wired",
    )
    add(
        "--board",
        type=wiring.board_choice,
        metavar="NAME",
        help=f"{', '.join(wiring.NAMES)} or the path of a board file; "
        "default: sim, unless there is a --port",
    )
    add("--port", help="deploy to this board and run there: auto, or any port that mpremote takes")
    add(
        "--example",
        type=catalogue.example_file,
        metavar="NAME",
        help="one of the bench demos, such as sweep; default on a board: breathe",
    )
    add("--vcd", type=Path, metavar="FILE", help="write the simulated wires, for PulseView")
    add("--plot", type=Path, metavar="FILE", help="draw them and the current: .png, .svg or .pdf")


def run(args: argparse.Namespace) -> int:
    chip = catalogue.chip_for(args.example, args.chip)
    simulated = args.port is None and args.board in (None, "sim")
    _check(args, simulated)
    wiring.check_wired(args.board, [chip] if chip else [])
    example = args.example or catalogue.USUAL
    try:
        if simulated:
            return _simulate(args, chip)
        if args.port is not None or args.board in wiring.ON_USB:
            from . import remote  # the simulator has no use for mpremote

            remote.run(example, args.port, args.board, chip)
        else:
            path = wiring.PI_FILES.get(args.board, args.board)
            host.run(example, host.load_board(path), chip)
    except ExampleError as error:
        if not error.is_the_chips:
            raise CommandError(f"{example.stem} could not run: {error}") from None
        print(f"tps: {error}", file=sys.stderr)
        return 1
    return 0


def _check(args: argparse.Namespace, simulated: bool) -> None:
    if args.port is not None and args.board in wiring.ON_THIS_COMPUTER:
        raise CommandError(f"--board {args.board} runs on this computer: leave out --port")
    for flag, path in (("--vcd", args.vcd), ("--plot", args.plot)):
        if path and not simulated:
            raise CommandError(f"{flag} records the simulator: leave out --port and --board")
    if args.vcd:
        outputs.check_file("--vcd", args.vcd)
    if args.plot:
        outputs.check_plot(args.plot)
    if args.plot and args.vcd and args.plot.resolve() == args.vcd.resolve():
        raise CommandError(f"--vcd and --plot are both {args.vcd}: give each its own file")


def _simulate(args: argparse.Namespace, chip: str | None) -> int:
    simulator = Simulator()
    shown = list(CHIPS)
    if args.example:
        host.run(args.example, simulator.board, chip)
    else:
        shown = tour.run(simulator, chip)
    recordings = simulator.recordings()
    if args.vcd:
        waveform.save(args.vcd, recordings, simulator.clock.now_us)
    if args.plot:
        from . import plot  # matplotlib takes longer to load than the demo does to run

        plot.save(args.plot, [recording for recording in recordings if recording.chip in shown])
    violations = [f"{r.chip}: {message}" for r in recordings for message in r.violations]
    print("", *violations or ["No model saw a breach of its datasheet."], sep="\n")
    return 1 if violations else 0
