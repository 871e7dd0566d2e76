"""Every board module compiles, and the core asks for nothing that a small board lacks."""

import ast

import pytest

from tests.rig import files

every_module = pytest.mark.parametrize(
    "path",
    files.BOARD_MODULES,
    ids=lambda path: "/".join(path.parts[-2:]).replace("circuitpython", "cp"),
)


@every_module
def test_it_compiles_with_mpy_cross(path):
    assert files.compile_mpy(path).startswith(b"M\x06")


@every_module
def test_only_aio_needs_async_and_nothing_needs_long_integers(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    assert any(isinstance(node, ast.AsyncFunctionDef) for node in nodes) == (path.stem == "aio")
    numbers = [node.value for node in nodes if isinstance(node, ast.Constant)]
    too_long = [number for number in numbers if isinstance(number, int) and number >= 2**30]
    assert too_long == []


@every_module
def test_only_backends_know_a_platform(path):
    platforms = {"machine", "board", "rp2", "rp2pio", "digitalio", "pwmio", "microcontroller"}
    imported = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            imported |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module or "")
    if "backends" in path.parts:
        assert not any(name.startswith("tps6") for name in imported)
    else:
        assert not imported & platforms
