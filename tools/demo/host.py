"""Runs a board file and the examples in this process: on the simulator, or on a Pi."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from ..deploy.wiring import BENCH_FILE, EXAMPLES, PI_FILES
from ..errors import CommandError
from .outcome import ExampleError


def _execute(name: str, path: Path) -> Any:
    """A fresh module from a file, which leaves no __pycache__ beside a user's own."""
    module = ModuleType(name)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
    return module


def load_board(path: Path) -> Any:
    # Or `import board` would offer to compile packages that only NeoPixels and software PWM need.
    os.environ.setdefault("BLINKA_SKIP_DEPENDENCY_CHECK", "1")
    try:
        return _execute("tps_board", path)
    except Exception as error:
        hint = "for a board on USB, add --port"
        if path in PI_FILES.values():
            hint = "run this on a Raspberry Pi that has Blinka's GPIO library"
        problem = f"the board file {path.name} does not load on this computer ({_one_line(error)})"
        raise CommandError(f"{problem}; {hint}") from None


@contextlib.contextmanager
def bench_for(board: ModuleType, chip: str | None) -> Iterator[Any]:
    """Make `tps_board` and `tps_bench` importable, as they are on a board. Yields the latter."""
    sys.modules["tps_board"] = board
    try:
        bench = sys.modules["tps_bench"] = _execute("tps_bench", EXAMPLES / BENCH_FILE)
        bench.chosen = chip
        yield bench
    finally:
        del sys.modules["tps_board"]
        sys.modules.pop("tps_bench", None)


@contextlib.contextmanager
def failures() -> Iterator[None]:
    """Tell of what a driver raises as a board would."""
    try:
        yield
    except (BrokenPipeError, CommandError):
        raise
    except Exception as error:
        raise ExampleError(_one_line(error)) from error


def run(example: Path, board: ModuleType, chip: str | None) -> None:
    with bench_for(board, chip), failures():
        _execute("__main__", example)


def _one_line(error: Exception) -> str:
    """As the last line of a board's traceback has it."""
    first_line, *advice = str(error).strip().split("\n")
    if any("I2C is enabled" in line for line in advice):  # Blinka's, after a list of ports
        first_line += (
            ". Make sure that I2C is enabled: on a Pi, add `dtparam=i2c_arm=on` to "
            "/boot/firmware/config.txt and reboot"
        )
    return f"{type(error).__name__}: {first_line}"
