"""A board's lib folder, as deploy needs it."""

import errno
from typing import NamedTuple, Protocol

REFUSALS = {
    errno.ENOSPC: "the board's flash is full: delete some files, or pick fewer chips with --chip",
    errno.EROFS: "the board's flash is read-only from here: on CircuitPython, mount its drive "
    "and use `tps deploy --drive FOLDER`; if this is that drive, reset the board",
    errno.EACCES: "no permission to write to the board's flash: check how it is mounted",
}


class File(NamedTuple):
    size: int
    crc: int | None  # None where the board cannot work one out


class Storage(Protocol):
    """Paths are relative to the lib folder. A failure is an OSError."""

    def survey(self, paths: list[str]) -> dict[str, File]:
        """Each file at or under these paths."""

    def space(self) -> tuple[int, int]:
        """The block size in bytes, and how many blocks are free."""

    def read(self, path: str) -> bytes: ...

    def write(self, path: str, contents: bytes) -> None:
        """Make its folders too."""

    def remove(self, path: str) -> None:
        """Remove its folder too, if that leaves it empty."""
