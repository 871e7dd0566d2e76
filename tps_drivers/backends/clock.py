# mypy: disable-error-code="attr-defined, no-redef"
"""The board's clock, as `interfaces.Clock` describes it."""

import time

from . import CIRCUITPYTHON, MICROPYTHON

if MICROPYTHON:
    TICKS_PER_S = 1_000_000
    # Never sleep_ms(): asked for 3 ms, it can return after 2.1, which is short of a shutdown.
    ticks, ticks_diff, sleep_us = time.ticks_us, time.ticks_diff, time.sleep_us

elif CIRCUITPYTHON:
    import microcontroller
    import supervisor

    TICKS_PER_S = 1000
    ticks, sleep_us = supervisor.ticks_ms, microcontroller.delay_us

    def ticks_diff(later: int, earlier: int) -> int:
        return (later - earlier) & 0x1FFFFFFF  # it wraps at 2**29

else:
    TICKS_PER_S = 1_000_000_000

    def ticks() -> int:
        return time.perf_counter_ns()

    def ticks_diff(later: int, earlier: int) -> int:
        return later - earlier

    def sleep_us(us: int) -> None:
        time.sleep(us / 1e6)
