"""`tps decode`: the flags, the progress bar and the exit status."""

import argparse
import math
import sys
from pathlib import Path

from tqdm import tqdm

from .. import outputs
from ..capture.files import open_capture
from ..capture.traces import printable
from ..chips import chip_name
from ..errors import CommandError
from . import choice, report

_QUIET_SECONDS = 1.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a VCD, sigrok .sr or CSV capture")
    add("--chip", type=chip_name, metavar="NAME", help="default: told from the frames")
    add("--channel", metavar="NAME", help="default: the one that carries frames")
    add("--threshold", type=float, metavar="VOLTS", help="default: halfway up an analogue trace")
    add("--plot", type=Path, metavar="FILE", help="draw the waveform as .png, .svg or .pdf")
    add("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    _check(args)
    with (
        _Bar() as bar,
        open_capture(args.file, args.channel, args.threshold, bar.show) as capture,
    ):
        bar.set_description("decoding", refresh=False)
        decoded = choice.decode(capture.traces, args.chip, bar.show)
        if args.plot:
            from . import plot  # matplotlib takes longer to load than most captures do

            plot.save(args.plot, printable(args.file.name), decoded, list(capture.traces))
    lines = report.json_lines(decoded) if args.json else report.text_lines(decoded)
    sys.stdout.writelines(f"{line}\n" for line in lines)
    return 0 if decoded.timeline.frames and not decoded.timeline.counts["violation"] else 1


def _check(args: argparse.Namespace) -> None:
    """Refuse what is wrong with the flags before a long read, not after it."""
    if args.chip and args.chip not in choice.FAMILIES:
        raise CommandError(
            f"the {args.chip} has no EasyScale input; to see a pin's PWM, use --channel alone"
        )
    if args.threshold is not None and not math.isfinite(args.threshold):
        raise CommandError(f"--threshold takes a number of volts, not {args.threshold}")
    if args.plot:
        outputs.check_plot(args.plot)


class _Bar(tqdm):
    """On standard error if that is a terminal, once a run has proved long; wiped at the end."""

    def __init__(self) -> None:
        super().__init__(
            desc="reading",
            total=1,
            bar_format="{desc} {percentage:3.0f}% |{bar}| {elapsed}",
            delay=_QUIET_SECONDS,
            disable=None,
            leave=False,
            miniters=0,
        )

    def show(self, done: int, total: int) -> None:
        self.update(done / total - self.n)
