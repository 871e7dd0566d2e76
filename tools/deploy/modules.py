"""Which of the library's files a runtime and some chips need, read from their imports."""

import ast
from collections.abc import Iterable, Iterator
from fnmatch import fnmatch
from pathlib import Path

import tps_drivers

from .runtime import Runtime

# Every path here is as it will be under a board's lib folder: "tps_drivers/light.py".
PACKAGE = "tps_drivers"
ROOT = Path(tps_drivers.__file__).parent.parent

_FAMILIES = {"TPS61163": "tps61162", "TPS61162D": "tps61162"}
_FOR_EVERY_CHIP = (f"{PACKAGE}/aio.py", f"{PACKAGE}/errors.py")  # only a user may import these
_HOST_ONLY = ("*/sim/*", "*/interfaces.py", "*/threads.py", "*_linux.py")


def driver(chip: str) -> str:
    return f"{PACKAGE}/{_FAMILIES.get(chip, chip.lower())}.py"


def every_source() -> list[str]:
    return sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / PACKAGE).rglob("*.py"))


def is_native(source: str) -> bool:
    """Whether it holds machine code. The library does without such a file where it must."""
    return source.endswith("_viper.py")


def needed(runtime: Runtime, chips: Iterable[str]) -> list[str]:
    usable = {source for source in every_source() if _suits(source, runtime)}
    found: set[str] = set()
    waiting = [*map(driver, chips), *_FOR_EVERY_CHIP]
    while waiting:
        source = waiting.pop()
        if source in usable and source not in found:
            found.add(source)
            waiting += _imported_by(source)
    return sorted(found)


def _suits(source: str, runtime: Runtime) -> bool:
    barred = list(_HOST_ONLY)
    barred.append("*_circuitpython.py" if runtime.name == "micropython" else "*_micropython.py")
    if not runtime.may_have_pio:
        barred += ["*/pio.py", "*/pio_*.py"]
    if is_native(source) and not (runtime.name == "micropython" and runtime.architecture):
        return False
    return not any(fnmatch(source, pattern) for pattern in barred)


def _imported_by(source: str) -> Iterator[str]:
    """Every file that `source` could mean to import. Many of them will not exist."""
    package = source.split("/")[:-1]
    for module in (package, *_imports(ast.parse((ROOT / source).read_bytes()), package)):
        for depth in range(1, len(module) + 1):
            stem = "/".join(module[:depth])
            yield from (f"{stem}.py", f"{stem}/__init__.py")


def _imports(node: ast.AST, package: list[str]) -> Iterator[list[str]]:
    """Dotted names, split. Those inside functions count; those for the type checker do not."""
    if isinstance(node, ast.Import):
        yield from (alias.name.split(".") for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        base = package[: len(package) + 1 - node.level] if node.level else []
        base += node.module.split(".") if node.module else []
        yield from ([*base, alias.name] for alias in node.names)
    elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        for child in node.orelse:
            yield from _imports(child, package)
    else:
        for part in ast.iter_child_nodes(node):
            yield from _imports(part, package)
