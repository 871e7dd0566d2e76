"""The heap that the library needs on CircuitPython, from source, on an emulated Pico 2."""

import bisect

from tests.rig import images
from tests.rig.pico import BoardError
from tests.rig.pico2 import Pico2, why_no_emulator

_SIZES_KB = range(20, 82, 2)
# Compiling takes more than is kept, so fill all the heap but one piece and see whether it runs.
_SQUEEZED = """
    import board, gc
    def program():
        from tps_drivers.tps61165 import TPS61165
        with TPS61165(board.GP2, r_set=10, backend="bitbang") as led:
            led.current_ma = 12
            led.fade_to(1.0, 0.02)
            gc.collect()
            return gc.mem_free()
    def squeeze():
        room, ballast, size = bytearray({kb} * 1024), None, 1 << 16
        while size >= 16:
            try:
                ballast = (ballast, bytearray(size))
            except MemoryError:
                size //= 2
        room = None
        gc.collect()
        return gc.mem_free() - program()
    print(squeeze())
"""


def _kept_bytes(pico: Pico2, kb: int) -> int | None:
    """What stays in use, or None if the program does not fit in `kb`."""
    pico.soft_reset()
    try:
        return int(pico.run(_SQUEEZED.format(kb=kb)))
    except BoardError as error:
        if "MemoryError" not in str(error):
            raise
        return None


def main() -> None:
    image = Pico2.CIRCUITPYTHON
    if reason := why_no_emulator() if image.exists() else images.why_missing(image):
        return print(reason)
    pico = Pico2.circuitpython()
    version = pico.eval("__import__('sys').implementation.version[:3]")
    print("The README's example by bitbang on CircuitPython {}.{}.{}, from source".format(*version))

    def fits(kb: int) -> bool:
        kept = _kept_bytes(pico, kb)
        print(f"  in {kb} KB:", f"runs, and keeps {kept} B" if kept else "MemoryError", flush=True)
        return bool(kept)

    place = bisect.bisect_left(_SIZES_KB, True, key=fits)
    pico.close()
    print(f"  It needs {_SIZES_KB[place]} KB." if place < len(_SIZES_KB) else "  It needs more.")
