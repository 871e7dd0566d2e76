"""Fades that leave other asyncio tasks running."""

try:
    import asyncio
except ImportError:
    raise ImportError("tps_drivers.aio needs asyncio; on CircuitPython: `circup install asyncio`")

from ._effects import fade
from .light import Light


async def fade_to(light: Light, brightness: float, seconds: float) -> None:
    """`light.fade_to()` without blocking. It returns early if a new level or effect takes over."""
    if not isinstance(light, Light):
        raise TypeError(repr(light) + " is not a light; a TPS60251's are .main, .sub and .aux")
    output = light._output
    # A simulated chip lives on a virtual clock, which has its own way to wait.
    pause = getattr(output.platform, "pause", asyncio.sleep)
    effect = fade(output, brightness, seconds)
    output.turns.run(effect.begin)
    try:
        while (wait_us := effect.step()) is not None:
            await pause(wait_us / 1e6)
    finally:
        output.turns.run(effect.end)
