"""Runs a board file and the examples in this process: on the simulator, or on a Pi."""

import contextlib
import sys
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from types import ModuleType
from typing import Any

EXAMPLES = Path(str(resources.files("tps_tools.examples")))


def execute(name: str, path: Path) -> Any:
    """A fresh module from a file, which leaves no __pycache__ beside a user's own."""
    module = ModuleType(name)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
    return module


@contextlib.contextmanager
def bench_for(board: ModuleType, chip: str | None) -> Iterator[Any]:
    """Make `tps_board` and `tps_bench` importable, as they are on a board. Yields the latter."""
    sys.modules["tps_board"] = board
    try:
        bench = sys.modules["tps_bench"] = execute("tps_bench", EXAMPLES / "tps_bench.py")
        bench.chosen = chip
        yield bench
    finally:
        del sys.modules["tps_board"]
        sys.modules.pop("tps_bench", None)
