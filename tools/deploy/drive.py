"""A CircuitPython board's USB drive."""

import contextlib
import glob
import os
import re
import shutil
import zlib
from pathlib import Path

from ..errors import CommandError
from .runtime import Runtime
from .storage import File


def find(unique_id: str) -> "Drive | None":
    """The mounted drive of the board with this id."""
    for folder in _mounted():
        with contextlib.suppress(CommandError, OSError):
            if (drive := Drive(Path(folder))).unique_id == unique_id:
                return drive
    return None


def _mounted() -> list[str]:
    if os.name == "nt":
        return [f"{letter}:/" for letter in "DEFGHIJKLMNOPQRSTUVWXYZ"]
    parents = ("/Volumes", "/media", "/media/*", "/run/media/*")
    return [folder for parent in parents for folder in glob.glob(f"{parent}/CIRCUITPY*")]


class Drive:
    """A `storage.Storage`. CircuitPython describes itself in the drive's boot_out.txt."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise CommandError(f"there is no folder {folder}: is the CIRCUITPY drive mounted?")
        boot_out = folder / "boot_out.txt"
        text = boot_out.read_text(errors="replace") if boot_out.is_file() else ""
        if "CircuitPython" not in text and not folder.resolve().name.startswith("CIRCUITPY"):
            raise CommandError(
                f"{folder} is not a CIRCUITPY drive: it lacks a board's boot_out.txt"
            )
        self.folder, self._lib = folder, folder / "lib"
        banner = re.search(r"CircuitPython (\S+) on [^;\n]*; (.*)", text)
        version, machine = banner.groups() if banner else ("", "")
        self.runtime = Runtime("circuitpython", version, machine)
        unique_id = re.search(r"^UID:(\w+)", text, re.MULTILINE)
        self.unique_id = unique_id[1].upper() if unique_id else ""

    def survey(self, paths: list[str]) -> dict[str, File]:
        tops = [self._lib / path for path in paths]
        files = [file for top in tops for file in (top, *top.rglob("*")) if file.is_file()]
        return {
            file.relative_to(self._lib).as_posix(): File(
                file.stat().st_size, zlib.crc32(file.read_bytes())
            )
            for file in files
        }

    def space(self) -> tuple[int, int]:
        block = os.statvfs(self.folder).f_frsize if hasattr(os, "statvfs") else 512
        return block, shutil.disk_usage(self.folder).free // block

    def read(self, path: str) -> bytes:
        return (self._lib / path).read_bytes()

    def write(self, path: str, contents: bytes) -> None:
        (self._lib / path).parent.mkdir(parents=True, exist_ok=True)
        with (self._lib / path).open("wb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())  # the board reads it next, or is unplugged

    def remove(self, path: str) -> None:
        file = self._lib / path
        file.unlink()
        if not any(file.parent.iterdir()):
            file.parent.rmdir()
