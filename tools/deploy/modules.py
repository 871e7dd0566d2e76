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
    """An import in a function of an __init__.py counts only if needed code names the function.

    That is what keeps the EasyScale backends off a board that has only a TPS60251.
    """
    usable = {source for source in every_source() if _suits(source, runtime)}
    wanted = {*map(driver, chips), *_FOR_EVERY_CHIP}
    found: set[str] = set()
    named = {"__getattr__"}
    unread: list[tuple[str, ast.stmt]] = []

    def is_reached(source: str, statement: ast.stmt) -> bool:
        if source.endswith("/__init__.py") and isinstance(statement, ast.FunctionDef):
            return statement.name in named
        return True

    while True:
        for source in wanted & usable - found:
            found.add(source)
            wanted.update(_files(source.split("/")[:-1]))
            unread += [(source, part) for part in ast.parse((ROOT / source).read_bytes()).body]
        reached = [entry for entry in unread if is_reached(*entry)]
        if not reached and wanted & usable <= found:
            return sorted(found)
        unread = [entry for entry in unread if entry not in reached]
        for source, statement in reached:
            named.update(_names(statement))
            for module in _imports(statement, source.split("/")[:-1]):
                wanted.update(_files(module))


def _suits(source: str, runtime: Runtime) -> bool:
    barred = list(_HOST_ONLY)
    barred.append("*_circuitpython.py" if runtime.name == "micropython" else "*_micropython.py")
    if not runtime.may_have_pio:
        barred += ["*/pio.py", "*/pio_*.py"]
    if is_native(source) and not (runtime.name == "micropython" and runtime.architecture):
        return False
    return not any(fnmatch(source, pattern) for pattern in barred)


def _files(module: list[str]) -> Iterator[str]:
    """Every file that importing a dotted name could load. Most will not exist."""
    for depth in range(1, len(module) + 1):
        stem = "/".join(module[:depth])
        yield from (f"{stem}.py", f"{stem}/__init__.py")


def _names(statement: ast.stmt) -> Iterator[str]:
    for node in ast.walk(statement):
        if isinstance(node, ast.Name):
            yield node.id
        elif isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.alias):
            yield node.name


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
