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


# What CircuitPython's SAMD21 builds, or MicroPython's below its "extra features", leave out.
MISSING_ATTRIBUTES = set(
    "__class__ __name__ __dict__ __bases__ __new__ encode decode errno bit_length center "
    "partition rpartition splitlines hex fromhex indices".split()
)
MISSING_NAMES = set("frozenset memoryview complex delattr NotImplemented compile dir".split())
MISSING_METHODS = set("__get__ __set__ __setattr__ __delattr__ __del__ __radd__ __rmul__".split())


def beyond_a_small_build(tree):
    for node in ast.walk(tree):
        match node:
            case ast.JoinedStr() | ast.Raise(cause=ast.expr()):
                yield node
            case ast.Attribute(attr=name) if name in MISSING_ATTRIBUTES:
                yield node
            case ast.Name(id=name) if name in MISSING_NAMES:
                yield node
            case ast.FunctionDef(name=name) if name in MISSING_METHODS:
                yield node
            case ast.ClassDef(bases=[]) if "super()" in ast.unparse(node):  # object.__init__
                yield node
            case ast.Call(func=ast.Name(id="next" | "round"), args=[_, _]):
                yield node
            case ast.Call(func=ast.Name(id="const"), args=[value]):  # CircuitPython 8 takes ints
                parts = [part.value for part in ast.walk(value) if isinstance(part, ast.Constant)]
                if isinstance(value, ast.Tuple) or any(type(part) is not int for part in parts):
                    yield node


@every_module
def test_it_uses_nothing_that_a_small_build_lacks(path):
    assert [ast.unparse(node) for node in beyond_a_small_build(ast.parse(path.read_bytes()))] == []


@pytest.mark.parametrize(
    "source",
    ["f'{a}'", "a.__class__", "const(2.5)", "const((1, 2))", "frozenset()", "next(a, None)"],
)
def test_that_check_can_object(source):
    assert list(beyond_a_small_build(ast.parse(source)))
