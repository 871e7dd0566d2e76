"""Fade every light on the board at once with asyncio, each at a pace of its own."""

import asyncio

import tps_bench as bench

from tps_drivers import aio
from tps_drivers.errors import DeviceError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tps_drivers.light import Light

SECONDS = 6


async def pulse(label: str, light: "Light", times: int) -> None:
    for count in range(1, times + 1):
        await aio.fade_to(light, 1, SECONDS / times / 2)
        print(f"{label:14}{count} of {times}", bench.level(light))
        await aio.fade_to(light, 0, SECONDS / times / 2)


async def pulse_all(lights: "list[tuple[str, Light]]") -> None:
    tasks = [pulse(label, light, 1 + place % 3) for place, (label, light) in enumerate(lights)]
    await asyncio.gather(*tasks)


chips, lights = [], []
try:
    for name in bench.chips():
        try:
            chip = bench.connect(name)
        except (OSError, RuntimeError) as error:  # CircuitPython's I2C raises the second
            print(f"Leaving out the {name}: {error}")
            continue
        chips.append(chip)
        if bench.takes(name, "i2c"):
            banks = ("main", "sub") if chip.dm5_mode == "main" else ("main", "sub", "aux")
            lights += [(f"{name} {bank}", getattr(chip, bank)) for bank in banks]
        else:
            lights.append((name, chip))
    if not lights:
        raise DeviceError("no chip could be set up")
    bench.run(pulse_all(lights))
finally:
    for chip in chips:
        chip.deinit()
