"""Turns a source file into what a runtime loads best: a .mpy if it can, else the source."""

import subprocess
import tempfile
from pathlib import Path

from . import modules
from .runtime import Runtime

# By MicroPython's number for them, from 1.
_ARCHITECTURES = (
    "x86 x64 armv6 armv6m armv7m armv7em armv7emsp armv7emdp xtensa xtensawin rv32imc rv64imc"
).split()


def build(source: str, runtime: Runtime) -> tuple[str, bytes]:
    """The file's name on the board, and its contents."""
    if compiled := _compile(source, runtime):
        return source.removesuffix(".py") + ".mpy", compiled
    return source, (modules.ROOT / source).read_bytes()


def _compile(source: str, runtime: Runtime) -> bytes | None:
    if runtime.name != "micropython" or not runtime.mpy:  # CircuitPython's format is its own
        return None
    native = modules.is_native(source)
    if native and runtime.architecture > len(_ARCHITECTURES):
        return None
    flags = [f"-march={_ARCHITECTURES[runtime.architecture - 1]}"] if native else []
    mpy = _mpy_cross(modules.ROOT / source, flags)
    # The header is "M", the version, and then the minor version, which only machine code needs.
    if mpy and mpy[1] == runtime.mpy & 0xFF and (not native or mpy[2] & 3 == runtime.mpy >> 8 & 3):
        return mpy
    return None


def _mpy_cross(path: Path, flags: list[str]) -> bytes | None:
    """None if mpy-cross refuses, or has no program for this computer."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "out.mpy")
        try:
            import mpy_cross

            arguments = [*flags, "-s", path.name, "-o", str(out), str(path)]
            failed = mpy_cross.run(*arguments, stderr=subprocess.DEVNULL).wait()
        except (ImportError, OSError, SystemExit):
            return None
        return None if failed else out.read_bytes()
