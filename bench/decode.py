"""Times `tps decode` on CSV files of 10 million samples, and takes its peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

SAMPLES = 10_000_000

Pulses = list[tuple[int, int]]  # level, microseconds


def frame(code: int, idle_us: int) -> Pulses:
    """For a TPS61165, at 50 kbit/s."""
    pulses = []
    for byte in (0x72, code):
        for bit in f"{byte:08b}":
            pulses += [(0, 5), (1, 15)] if bit == "1" else [(0, 15), (1, 5)]
        pulses += [(0, 5), (1, idle_us if byte == code else 5)]
    return pulses


def scope_rows() -> Iterator[str]:
    """Two channels of volts at 1 MS/s, with a frame each millisecond."""
    yield "Time(s),CH1V,CH2V\n"
    pulses = [pulse for code in range(3, 32) for pulse in frame(code, 665)]
    levels = [level for level, us in pulses for _ in range(us)]
    cells = [f"{3.3 * level + n % 7 / 50:.3e},{n % 5 / 50:.3e}" for n, level in enumerate(levels)]
    for n, volts in enumerate(islice(cycle(cells), SAMPLES)):
        yield f"{n / 1e6:.6f},{volts}\n"


def edge_rows() -> Iterator[str]:
    """The most work that so many rows can be: every one is an edge of a frame."""
    yield "time_us,level\n0,1\n"
    now_us = 1000
    pulses = [pulse for code in range(3, 32) for pulse in frame(code, 665)]
    for level, us in islice(cycle(pulses), SAMPLES):
        yield f"{now_us},{level}\n"
        now_us += us


def measure(name: str, rows: Iterator[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        capture, result = Path(folder, "capture.csv"), Path(folder, "result.json")
        with capture.open("w") as file:
            file.writelines(rows)
        with result.open("w") as file:
            started = time.perf_counter()
            command = [sys.executable, "-m", "tps_tools", "decode", str(capture), "--json"]
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=file).pid, 0)
            seconds = time.perf_counter() - started
        if status:
            raise SystemExit(f"tps decode failed on the {name}")
        with result.open() as file:
            frames = len(json.load(file, object_hook=lambda keys: keys.get("frames")))
        peak_mb = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        print(
            f"tps decode, {name}: {SAMPLES:,} rows, {capture.stat().st_size / 1e6:.0f} MB,"
            f" {frames:,} frames: {seconds:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU),"
            f" peak {peak_mb:.0f} MB"
        )


def main() -> None:
    measure("scope CSV", scope_rows())
    measure("list of edges", edge_rows())


if __name__ == "__main__":
    main()
