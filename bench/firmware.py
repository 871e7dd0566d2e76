"""The cost of a write, frame times and RAM, on stock firmware in emulated time."""

from tests.rig import files, images
from tests.rig.pico import Pico
from tps_drivers import sim

_RAM = """
    import gc
    gc.collect()
    before = gc.mem_free()
    from machine import Pin
    from tps_drivers.tps61165 import TPS61165
    led = TPS61165(Pin(2), r_set=10)
    led.current_ma = 12
    led.fade_to(1.0, 0.5)
    gc.collect()
    print(before - gc.mem_free())
    led.deinit()
"""
_LOOP = """
    import gc, time
    from tps_drivers.{module} import {chip}
    def loop(led, values):
        led.on()
        gc.collect()
        allocated, start = gc.mem_alloc(), time.ticks_us()
        for value in values:
            led.{name} = value
        us = time.ticks_diff(time.ticks_us(), start)
        print(round(us / len(values)), (gc.mem_alloc() - allocated) // len(values))
    with {chip}({arguments}) as led:
        loop(led, {values})
"""
_BACKGROUND = """
    import gc, time
    from tps_drivers.tps61162 import TPS61162
    def spin():
        count, start = 0, time.ticks_us()
        while time.ticks_diff(time.ticks_us(), start) < 500_000:
            count += 1
        return count
    def fade(led):
        gc.collect()
        allocated, start = gc.mem_alloc(), time.ticks_us()
        led.fade_to(1, 0.5, wait=False)
        us = time.ticks_diff(time.ticks_us(), start)
        print(start, us, spin(), gc.mem_alloc() - allocated)
    with TPS61162(2) as led:
        print(spin())
        fade(led)
"""
_VALUES = {"code": "list(range(3, 32)) * 3", "brightness": "[n / 100 for n in range(1, 101)]"}


def _row(what: str, measured: str = "") -> None:
    print(f"  {what:62}{measured:>20}", flush=True)


def _write(pico: Pico, chip: str, name: str, options: str = "") -> None:
    values = dict(module=chip.lower(), chip=chip, name=name, values=_VALUES[name])
    us, allocated = pico.run(_LOOP.format(arguments=f"2, {options}", **values)).split()
    _row(f"{chip} {name} = x{', ' * bool(options)}{options}", f"{us} µs, {allocated:>2} B")


def _frame_us(pico: Pico, pin: str, family: str, options: str) -> float:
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


def _frames(pico: Pico, pin: str, what: str, options: str) -> None:
    times = [_frame_us(pico, pin, family, options) for family in ("TPS61165", "TPS61162")]
    _row(f"TPS61165 / TPS61162 frame, {what}", "{:.1f} / {:.1f} µs".format(*times))


def writes(pico: Pico) -> None:
    _write(pico, "TPS61165", "brightness")
    _write(pico, "TPS61162", "brightness")
    _write(pico, "TPS61165", "brightness", "mode='pwm'")
    _write(pico, "TPS61165", "code")
    _write(pico, "TPS61165", "brightness", "bitrate=160_000")
    _write(pico, "TPS61165", "code", "bitrate=160_000")


def background(pico: Pico) -> None:
    """The first such fade after a reset, from off. Its share is what a counting loop loses."""
    pico.soft_reset()
    chip = sim.TPS61162(clock=pico.clock)
    pico.wiring.pin(2, chip.en)
    alone, called_at, start_us, beside, allocated = map(int, pico.run(_BACKGROUND).split())
    pico.wiring.unplug()
    share = 1 - beside / alone + start_us / 500_000
    _row("a background fade of 0.5 s on a TPS61162: steps", f"{len(chip.frames)}")
    _row("  its share of the processor, the call included", f"{share:.1%}")
    woke_us = next(time for time, level in chip.en.edges() if time > called_at) - called_at
    times = f"{woke_us:.0f} / {chip.frames[0].latch_us - called_at:.0f} / {start_us} µs"
    _row("  from the call to the wake / the first code / the return", times)
    _row("  garbage", f"{allocated} B")


def _micropython() -> None:
    pico = Pico.micropython()
    version = pico.eval("__import__('sys').implementation.version[:3]")
    _row("MicroPython {}.{}.{}, from .mpy files".format(*version))
    pico.soft_reset()
    _row("RAM after the README's example", f"{int(pico.run(_RAM))} B")
    writes(pico)
    background(pico)
    _frames(pico, "2", "pio by default", "")
    _frames(pico, "2", "pio at 160 kbit/s", "bitrate=160_000")
    _frames(pico, "2", "bitbang with viper", "backend='bitbang'")
    pico = Pico.micropython(files.library(without=["bitbang_viper"]))
    _frames(pico, "2", "bitbang, portable loop", "backend='bitbang'")


def _circuitpython() -> None:
    pico = Pico.circuitpython()
    version = pico.eval("__import__('sys').implementation.version[:3]")
    _row("CircuitPython {}.{}.{}, from source".format(*version))
    pico.run("from microcontroller import pin")
    _frames(pico, "pin.GPIO2", "pio by default", "")
    _frames(pico, "pin.GPIO2", "bitbang", "backend='bitbang'")


def main() -> None:
    print("An emulated Pico at 125 MHz. A write's bytes are the garbage that it makes.")
    for image, run in ((images.MICROPYTHON, _micropython), (images.CIRCUITPYTHON, _circuitpython)):
        if image.exists():
            run()
        else:
            print(images.why_missing(image))
