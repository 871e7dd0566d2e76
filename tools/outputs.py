"""Checks on the files that a command is to write, made before it does any work."""

from pathlib import Path

from .errors import CommandError

_PLOT_FORMATS = (".png", ".svg", ".pdf")


def check_file(flag: str, path: Path) -> None:
    if not path.parent.is_dir():
        raise CommandError(f"{flag} {path}: there is no folder {path.parent}")
    if path.is_dir():
        raise CommandError(f"{flag} {path}: that is a folder; name a file")


def check_plot(path: Path) -> None:
    check_file("--plot", path)
    if path.suffix.lower() not in _PLOT_FORMATS:
        raise CommandError(f"--plot {path}: end the name in {', '.join(_PLOT_FORMATS)}")
