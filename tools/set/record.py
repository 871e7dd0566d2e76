"""What `tps set` remembers of a light on this computer. docs/set.md has the format."""

import contextlib
import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

VERSION = 1
FOLDER = Path("/run/lock")  # in memory, and one place for a shell, cron and services
BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


class Record(NamedTuple):
    shown: str  # the line that was printed
    resume: dict[str, Any]  # from leave_on()


@contextlib.contextmanager
def turn(place: str | Path, name: str) -> Iterator[IO[bytes]]:
    """The file for `name` on a board or a port, once no other command has it."""
    if isinstance(place, Path):
        place = hashlib.sha256(os.fsencode(place.resolve())).hexdigest()[:12]
    folder = FOLDER if os.access(FOLDER, os.W_OK) else Path(tempfile.gettempdir())
    with open(_open_shared(folder / f"tps-set-{place}-{name}.json"), "r+b", buffering=0) as file:
        if sys.platform != "win32":  # where a port has one user at a time anyway
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield file


def _open_shared(path: Path) -> int:
    """Anyone may write in the folder, so a link is not followed."""
    flags = os.O_RDWR | getattr(os, "O_NOFOLLOW", 0)
    try:
        fd = os.open(path, flags | os.O_CREAT | os.O_EXCL, 0o666)
    except FileExistsError:  # Linux refuses even root an O_CREAT on another user's file there
        return os.open(path, flags)
    if sys.platform != "win32":
        os.fchmod(fd, 0o666)  # the next command may be another user's
    return fd


def _boot() -> str:
    try:
        return BOOT_ID.read_text().strip()
    except OSError:
        return ""


def read(file: IO[bytes]) -> Record | None:
    """None if it is missing, damaged, of another version or from before the last boot."""
    try:
        stored = json.loads(file.read(10_000))
        if (stored["version"], stored["boot"]) == (VERSION, _boot()):
            if stored["shown"].isprintable() and isinstance(stored["resume"], dict):
                return Record(stored["shown"], stored["resume"])
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        pass
    return None


def forget(file: IO[bytes]) -> None:
    file.seek(0)
    file.truncate()


def write(file: IO[bytes], record: Record) -> None:
    forget(file)
    file.write(json.dumps({"version": VERSION, "boot": _boot(), **record._asdict()}).encode())
