"""Blinks in a one-second fade over a GPIO, in real time, beside the first release.

Each version runs in a process of its own, with the real Blinka and gpiod over the tests' fake Pi,
whose GPIO only notes when it was moved. They take turns. A model then counts the shutdowns.
"""

import contextlib
import io
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from tests.rig.files import ROOT
from tests.rig.pi.kernel import Pi
from tps_drivers import sim
from tps_drivers.sim.events import Shutdown

RELEASE = "867f862"
CALL_NS = 2000  # spent in the kernel for each write to a GPIO

# It fades up or down for each line that it reads, and prints the code that it then has, or 0.
_FADER = """
import importlib, sys, threading
import board
name, module, in_thread = sys.argv[1:]
led = getattr(importlib.import_module("tps_drivers." + module), name)(board.D17)

def fade(goal):
    try:
        led.fade_to(goal, 1)
        print(led.code, flush=True)
    except OSError:
        print(0, flush=True)

for line in sys.stdin:
    start, goal = map(float, line.split())
    while True:
        try:
            led.brightness = start
            break
        except OSError:
            pass
    print(flush=True)
    sys.stdin.readline()
    if in_thread:
        thread = threading.Thread(target=fade, args=(goal,))
        thread.start()
        while thread.is_alive():
            sum(range(100))
    else:
        fade(goal)
"""


@dataclass
class Tally:
    blinks: int = 0
    frames: int = 0
    raised: int = 0
    wrong: int = 0  # it returned with another code in the chip, or with a breach left unmended


class Fader:
    def __init__(self, pi: Pi, source: Path, name: str, in_thread: bool) -> None:
        self._pi, self._chip, self.tally = pi, getattr(sim, name)(), Tally()
        module, pin = ("tps61165", "ctrl") if name == "TPS61165" else ("tps61162", "en")
        self._wire, self._origin_us = getattr(self._chip, pin), 0.0
        arguments = "-c", _FADER, name, module, "yes" * in_thread
        env = {"PI_REAL_TIME": str(CALL_NS), "PYTHONPATH": str(source)}
        self.process = pi.start(*arguments, env=env, cwd=source, stdin=subprocess.PIPE, stderr=None)

    def _tell(self, line: str) -> str:
        """Returns its answer, once the model has seen the edges up to that."""
        print(line, file=self.process.stdin, flush=True)
        answer, clock = self.process.stdout.readline(), self._chip.clock
        for time_us, level, _ in self._pi.take_edges():
            self._origin_us = self._origin_us or time_us - 1e6
            clock.sleep_us(max(0.0, time_us - self._origin_us - clock.now_us))
            self._wire.value = level
        return answer

    def fade(self, start: float, goal: float) -> None:
        chip, tally = self._chip, self.tally
        self._tell(f"{start} {goal}")
        began_us, frames = chip.clock.now_us, len(chip.frames)
        code = int(self._tell(""))
        offs = [e.time_us for e in chip._events if isinstance(e, Shutdown) and e.time_us > began_us]
        is_legal = all(v.time_us < max([began_us, *offs]) for v in chip.violations)
        tally.blinks += len(offs)
        tally.frames += len(chip.frames) - frames
        tally.raised += not code
        tally.wrong += bool(code) and not (is_legal and chip.code == code)


@contextlib.contextmanager
def _versions() -> Iterator[dict[str, Path]]:
    """Where each is imported from. The release comes out of git's history."""
    command = ["git", "-C", str(ROOT), "archive", RELEASE, "tps_drivers"]
    archive = subprocess.run(command, capture_output=True)
    if archive.returncode:
        print(f"  ({RELEASE} is not in this checkout's history, so there is nothing to compare)")
        yield {"now": ROOT}
        return
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tar:
            tar.extractall(folder)
        yield {RELEASE: Path(folder), "now": ROOT}


def _trial(versions: dict[str, Path], name: str, in_thread: bool, fades: int) -> dict[str, Tally]:
    with contextlib.ExitStack() as stack:
        faders = {}
        for version, source in versions.items():
            faders[version] = Fader(stack.enter_context(Pi()), source, name, in_thread)
            stack.enter_context(faders[version].process)
        for turn in range(fades):
            for fader in faders.values():
                fader.fade(*((1, 0.06) if turn % 2 else (0.06, 1)))
        return {version: fader.tally for version, fader in faders.items()}


def main(busy_cores: Callable[[], contextlib.AbstractContextManager]) -> None:
    print("One-second fades between 6% and full, bit-banged")
    row = "  {:13}{:10}{:9}{:>6}{:>15}{:>15}{:>8}{:>16}".format
    print(row("", "", "", "fades", "blinks a fade", "frames a fade", "raised", "silently wrong"))
    with _versions() as versions:
        for load, context, scale in (
            ("idle", contextlib.nullcontext, 5),
            ("cores busy", busy_cores, 5),
            ("thread busy", contextlib.nullcontext, 1),
        ):
            for name, fades in (("TPS61165", 6 * scale), ("TPS61163", 2 * scale)):
                with context():
                    tallies = _trial(versions, name, load == "thread busy", fades)
                for version, t in tallies.items():
                    means = f"{t.blinks / fades:.2f}", f"{t.frames / fades:.0f}"
                    print(row(load, name, version, fades, *means, t.raised, t.wrong), flush=True)
