"""Frame times, the cost of a write and RAM, on stock firmware in emulated time."""

from typing import Any

from tests.rig import files, images
from tests.rig.pico import Pico
from tps_drivers import sim

_RAM = """
    import gc
    gc.collect()
    before = gc.mem_free()
    from tps_drivers.tps61165 import TPS61165
    led = TPS61165(2, r_set=10, bitrate=160_000)
    gc.collect()
    print(before - gc.mem_free())
"""
_LOOP = """
    import gc, time
    def loop(led):
        led.code = 3
        gc.collect()
        allocated, start = gc.mem_alloc(), time.ticks_us()
        for _ in range(7):
            for n in range(3, 32):
                led.code = n
        print(time.ticks_diff(time.ticks_us(), start) // 203, gc.mem_alloc() - allocated)
    loop(led)
"""


def _row(what: str, measured: str, target: str = "") -> None:
    print(f"  {what:58}{measured:>16}{target:>14}")


def _frame_us(pico: Any, pin: str, family: str, options: str) -> float:
    """From the first falling edge to the last rising one."""
    chip = getattr(sim, family)(clock=pico.clock)
    pico.wiring.pin(2, chip._line)
    pico.run(f"""
        from tps_drivers.{family.lower()} import {family}
        with {family}({pin}, {options}) as led:
            led.code = 21
    """)
    pico.wiring.unplug()
    assert chip.violations == [], chip.violations
    return chip.frames[0].end_us - chip.frames[0].time_us


def _frames(pico: Any, pin: str, what: str, options: str, target: str = "") -> None:
    times = [_frame_us(pico, pin, family, options) for family in ("TPS61165", "TPS61162")]
    _row(f"TPS61165 / TPS61162 frame, {what}", "{:.1f} / {:.1f} µs".format(*times), target)


def _micropython() -> None:
    pico = Pico.micropython()
    version = pico.eval("__import__('sys').implementation.version[:3]")
    _row("MicroPython {}.{}.{}, from .mpy files".format(*version), "measured", "must reach")
    pico.soft_reset()
    _row("RAM to import and construct one TPS61165", f"{int(pico.run(_RAM))} B", "12 KB")
    us, allocated = pico.run(_LOOP).split()
    _row("led.code = n in a loop, pio at 160 kbit/s", f"{us} µs", "200 µs")
    _row("heap allocated by 203 such writes", f"{allocated} B", "0 B")
    pico.run("led = TPS61165(2)")
    _row("led.code = n in a loop, pio by default", f"{pico.run(_LOOP).split()[0]} µs")
    pico.run("led.deinit()")
    _frames(pico, "2", "pio at 160 kbit/s", "bitrate=160_000", "112 / 160 µs")
    _frames(pico, "2", "pio by default", "")
    _frames(pico, "2", "bitbang with viper", "backend='bitbang'", "500 / - µs")
    pico = Pico.micropython(files.library(without=["bitbang_viper"]))
    _frames(pico, "2", "bitbang, portable loop", "backend='bitbang'")


def _circuitpython() -> None:
    pico = Pico.circuitpython()
    version = pico.eval("__import__('sys').implementation.version[:3]")
    _row("CircuitPython {}.{}.{}, from source".format(*version), "")
    pico.run("from microcontroller import pin")
    _frames(pico, "pin.GPIO2", "pio by default", "")
    _frames(pico, "pin.GPIO2", "bitbang", "backend='bitbang'")


def main() -> None:
    print("An emulated Pico at 125 MHz")
    for image, run in ((images.MICROPYTHON, _micropython), (images.CIRCUITPYTHON, _circuitpython)):
        if image.exists():
            run()
        else:
            print(images.why_missing(image))
