"""Which chips can be sized, and by what."""

from ..errors import CommandError
from . import pump
from .boost import Boost
from .boost_chips import BOOST_CHIPS
from .request import Request, flag
from .sheet import Sheet
from .tps61187 import Tps61187Boost

SIZED = (*BOOST_CHIPS, *pump.PUMP_CHIPS)

_BOOST_ONLY = ("inductor_uh", "cout_uf", "efficiency", "diode_v")
_TPS61187_ONLY = ("switching_khz", "dimming_hz")

_TABLE = "lowest switch limit, switching frequency, duty limit and over-voltage threshold"
# For each chip that is not sized: the limits that we lack, and what to do instead.
_LACKING = {
    "TPS61161": (
        "lowest and highest over-voltage threshold",
        "size it as a TPS61160, and check that threshold and the diode against datasheet SLVS791",
    ),
    "TPS61158": (_TABLE, "work from datasheet SLVSBR3"),
    "TPS61162A": (_TABLE, "size it as a TPS61162, and check those against datasheet SLVSC26"),
    "TPS61163A": (_TABLE, "size it as a TPS61163, and check those against datasheet SLVSC26"),
}


def check_chip(chip: str) -> None:
    if chip not in SIZED:
        limits, advice = _LACKING.get(chip, ("limits", "work from its datasheet"))
        raise CommandError(f"tps design lacks the {chip}'s {limits}; {advice}")


def size(request: Request) -> Sheet:
    if request.chip in pump.PUMP_CHIPS:
        _refuse(request, _BOOST_ONLY + _TPS61187_ONLY)
        return pump.design(request)
    if request.chip == "TPS61187":
        return Tps61187Boost(request).design()
    _refuse(request, _TPS61187_ONLY)
    return Boost(BOOST_CHIPS[request.chip], request).design()


def broken_rules(request: Request) -> set[str]:
    return set(size(request).problems)


def _refuse(request: Request, fields: tuple[str, ...]) -> None:
    for field in fields:
        if getattr(request, field) is not None:
            raise CommandError(f"the {request.chip} has no use for {flag(field)}; leave it out")
