"""Bit-banged writes in real time on this computer, judged by the TPS61165 model; then blinks.

The pin under Blinka's digitalio only notes when it was moved. Afterwards the edges are played
into the model, which says what a chip would have held when each write returned.
"""

import contextlib
import os
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from unittest import mock

import digitalio

from tests.rig.linux import BlinkaPin
from tps_drivers import sim
from tps_drivers.errors import TimingError
from tps_drivers.tps61165 import TPS61165

from . import blinks

WRITES = 2_000
STALL_ODDS = 1 / 400  # for each GPIO call, of which a frame has 36


def _now_us() -> float:
    return time.perf_counter_ns() / 1000


def _spin(us: float) -> None:
    until = _now_us() + us
    while _now_us() < until:
        pass


class StampingLine:
    """A stall comes inside the GPIO call, before or after the edge."""

    def __init__(self, stall_odds: float) -> None:
        self.edges: list[tuple[float, int]] = []
        self._odds, self._random = stall_odds / 2, random.Random(61165)

    def set(self, level: int | None) -> None:
        self._maybe_stall()
        self.edges.append((_now_us(), level or 0))
        self._maybe_stall()

    def _maybe_stall(self) -> None:
        if self._random.random() < self._odds:
            _spin(self._random.uniform(100, 5000))


class PlainLoop:
    """The usual driver: enter once, then spin out 10 and 80 µs pulses and hope."""

    retries = 0

    def __init__(self, pin: BlinkaPin) -> None:
        self._io = digitalio.DigitalInOut(pin)
        self._io.switch_to_output()
        self.restart()

    def restart(self) -> None:
        self._play([(0, 3000), (1, 150), (0, 350), (1, 20)])

    def _play(self, pulses: list[tuple[int, int]]) -> None:
        for level, us in pulses:
            self._io.value = level
            _spin(us)

    def _send(self, code: int) -> None:
        pulses = []
        for byte in (0x72, code):
            for bit in f"{byte:08b}":
                pulses += [(0, 10), (1, 80)] if bit == "1" else [(0, 80), (1, 10)]
            pulses += [(0, 10), (1, 10)]
        self._play(pulses)

    code = property(fset=_send)


@dataclass
class Result:
    raised: int = 0
    silently_wrong: int = 0  # it returned, and the chip held another code or had a bad frame
    under_3: int = 0
    passing_wrong: int = 0  # wrong codes that latched, if only until the resend
    retries: int = 0
    times_us: list[float] = field(default_factory=list)


def _trial(make: Callable[[BlinkaPin], TPS61165 | PlainLoop], stall_odds: float) -> Result:
    line, chip, result = StampingLine(stall_odds), sim.TPS61165(), Result()
    led, codes, origin_us = make(BlinkaPin(line)), random.Random(1), _now_us() - 1e6
    for _ in range(WRITES):
        code, start_us, returned = codes.randint(3, 31), _now_us(), True
        try:
            led.code = code
        except TimingError:
            returned = False
        result.times_us.append(_now_us() - start_us)

        seen, breaches = len(chip.frames), len(chip.violations)
        for time_us, level in line.edges:
            chip.clock.sleep_us(max(0.0, time_us - origin_us - chip.clock.now_us))
            chip.ctrl.value = bool(level)
        line.edges.clear()
        frames = chip.frames[seen:]
        is_legal = frames and all(
            v.time_us < frames[-1].time_us for v in chip.violations[breaches:]
        )
        result.raised += not returned
        result.silently_wrong += returned and not (is_legal and chip.code == code)
        result.under_3 += sum(frame.code < 3 for frame in frames)
        result.passing_wrong += sum(frame.code != code for frame in frames)
        if chip.mode != "easyscale" and isinstance(led, PlainLoop):
            led.restart()  # a favour: left alone, it would stay deaf for good
        _spin(400)  # so that a broken frame cannot run on into the next
    result.retries = led.retries
    return result


@contextlib.contextmanager
def _busy_cores() -> Iterator[None]:
    command = [sys.executable, "-c", "while True: pass"]
    hogs = [subprocess.Popen(command) for _ in range(os.cpu_count() or 1)]
    try:
        yield
    finally:
        for hog in hogs:
            hog.kill()
            hog.wait()


def main() -> None:
    print(f"{WRITES} Linux bit-bang writes to a TPS61165 model, on {os.cpu_count()} cores")
    row = "  {:12}{:12}{:>15}{:>15}{:>9}{:>8}{:>9}{:>11}{:>9}".format
    heads = "silently wrong", "wrong latches", "under 3", "raised", "retries", "median µs", "p99 µs"
    print(row("", "", *heads))
    for name, load, odds in (
        ("idle", contextlib.nullcontext, 0.0),
        ("cores busy", _busy_cores, 0.0),
        ("stalls", contextlib.nullcontext, STALL_ODDS),
    ):
        for driver, make in (("tps-drivers", TPS61165), ("plain loop", PlainLoop)):
            with load(), mock.patch.object(digitalio, "Pin", BlinkaPin):
                r = _trial(make, odds)
            centiles = statistics.quantiles(r.times_us, n=100)
            counts = r.silently_wrong, r.passing_wrong, r.under_3, r.raised, r.retries
            print(row(name, driver, *counts, round(centiles[49]), round(centiles[98])), flush=True)
    print()
    blinks.main(_busy_cores)
