"""Fades that leave other asyncio tasks running."""

try:
    import asyncio
except ImportError:
    raise ImportError("tps_drivers.aio needs asyncio; on CircuitPython: `circup install asyncio`")

from ._fade import fade

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .light import Light


async def fade_to(light: "Light", brightness: float, seconds: float) -> None:
    """`light.fade_to()` without blocking. It returns early if a new level or fade takes over."""
    if not hasattr(light, "fade_to"):
        raise TypeError(f"{repr(light)} is not a light; a TPS60251's are .main, .sub and .aux")
    clock = light._output.clock
    for wait_us in fade(light, brightness, seconds, clock.ticks_us()):
        # A simulated chip lives on a virtual clock, which has its own way to wait.
        await getattr(clock, "pause", asyncio.sleep)(wait_us / 1e6)
