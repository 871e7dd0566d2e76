"""`tps design`: the flags, and the sheet as text or JSON."""

import argparse
import json
import math
from collections.abc import Callable
from dataclasses import fields

from ..chips import CHIPS, chip_name
from ..errors import CommandError
from . import tps60251
from .boost import Boost
from .boost_chips import BOOST_CHIPS
from .sheet import Request, Sheet
from .tps61187 import Tps61187Boost

_BOOST_ONLY = ("inductor_uh", "cout_uf", "efficiency", "diode_v")
_TPS61187_ONLY = ("switching_khz", "dimming_hz")


def _number(lowest: float, highest: float, kind: type = float) -> Callable[[str], float]:
    """An argparse type. The bounds catch slips of unit; a chip's own limits are problems."""

    def parse(text: str) -> float:
        try:
            value: float = kind(text)
        except ValueError:
            value = math.nan
        if not lowest <= value <= highest:
            what = "a whole number" if kind is int else "a number"
            raise argparse.ArgumentTypeError(f"{text!r} is not {what} from {lowest} to {highest}")
        return value

    return parse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    volts, count = _number(0.1, 1000), _number(1, 1000, int)
    parser.add_argument("chip", type=chip_name, metavar="CHIP", help=", ".join(CHIPS))

    add = parser.add_argument_group("the circuit").add_argument
    add("--vin", type=volts, required=True, metavar="V", help="the lowest input voltage")
    add("--vin-max", type=volts, metavar="V", help="the highest (default: --vin)")
    add("--leds", type=count, required=True, metavar="N", help="LEDs a string (TPS60251: in all)")
    add("--vf", type=volts, required=True, metavar="V", help="one LED's highest forward voltage")
    add("--current-ma", type=_number(0.1, 100_000), required=True, metavar="MA", help="a string")
    add("--strings", type=count, default=1, metavar="N", help="in parallel (default: 1)")

    add = parser.add_argument_group("assumptions, whose defaults the result states").add_argument
    add("--inductor-uh", type=_number(0.1, 10_000), metavar="UH", help="the inductor")
    add("--cout-uf", type=_number(0.01, 10_000), metavar="UF", help="the output capacitor")
    add("--efficiency", type=_number(0.1, 1), metavar="FRACTION", help="such as 0.85")
    add("--diode-v", type=_number(0, 5), metavar="V", help="the diode's forward drop")
    add("--switching-khz", type=_number(10, 10_000), metavar="KHZ", help="TPS61187 only")
    add("--dimming-hz", type=_number(1, 1_000_000), metavar="HZ", help="TPS61187 only")

    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> int:
    request = _request(args)
    if request.chip == "TPS60251":
        _refuse(request, _BOOST_ONLY + _TPS61187_ONLY)
        sheet = tps60251.design(request)
    elif request.chip == "TPS61187":
        sheet = Tps61187Boost(request).design()
    else:
        _refuse(request, _TPS61187_ONLY)
        sheet = Boost(BOOST_CHIPS[request.chip], request).design()
    print(_json(request, sheet) if args.json else _text(request, sheet))
    return 1 if sheet.problems else 0


def _request(args: argparse.Namespace) -> Request:
    vin_max = args.vin_max or args.vin
    if vin_max < args.vin:
        raise CommandError(f"--vin-max {vin_max:g} is under --vin {args.vin:g}; swap them")
    given = {field.name: getattr(args, field.name) for field in fields(Request)}
    return Request(**given | {"vin_max": vin_max})


def _refuse(request: Request, options: tuple[str, ...]) -> None:
    for option in options:
        if getattr(request, option) is not None:
            flag = "--" + option.replace("_", "-")
            raise CommandError(f"the {request.chip} has no use for {flag}; leave it out")


def _json(request: Request, sheet: Sheet) -> str:
    figures = {key: float(f"{value:.6g}") for key, value in sheet.figures.items()}
    rest = {"problems": sheet.problems, "constructor": sheet.constructor}
    return json.dumps({"chip": request.chip, **figures, **rest}, indent=2)


def _text(request: Request, sheet: Sheet) -> str:
    vin = " to ".join(f"{volts:g}" for volts in sorted({request.vin, request.vin_max}))
    width = max(map(len, sheet.rows))
    return "\n".join(
        [
            f"{request.chip}: {vin} V in, {request.strings} x {request.leds} LEDs"
            f" of {request.vf:g} V at {request.current_ma:g} mA",
            "",
            *(f"  {label:{width}}  {text}" for label, text in sheet.rows.items()),
            "",
            "Assumed:",
            *(f"  {assumption}" for assumption in sheet.assumptions),
            "",
            "Problems:" if sheet.problems else "The design is inside the chip's limits.",
            *(f"  {problem}" for problem in sheet.problems),
            "",
            sheet.constructor,
        ]
    )
