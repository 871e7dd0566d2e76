# mypy: disable-error-code="no-redef"
"""MicroPython's microsecond clock, for the platforms that lack it. See `interfaces.Clock`."""

import sys
import time

if sys.implementation.name == "circuitpython":
    import microcontroller
    import supervisor

    # It counts milliseconds, but unlike monotonic_ns() it needs no long integers.
    ticks_us, sleep_us = supervisor.ticks_ms, microcontroller.delay_us

    def ticks_diff(later: int, earlier: int) -> int:
        return ((later - earlier) & 0x1FFFFFFF) * 1000  # it wraps at 2**29

else:

    def ticks_us() -> int:
        return time.perf_counter_ns() // 1000

    def ticks_diff(later: int, earlier: int) -> int:
        return later - earlier

    def sleep_us(us: int) -> None:
        time.sleep(us / 1e6)
