"""Opens a capture file, telling its format by its content."""

import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..errors import CommandError
from . import csv_file, limits, sigrok_file, vcd_file
from .text import Progress, line_blocks
from .traces import Capture


@contextmanager
def open_capture(
    path: Path,
    channel: str | None = None,
    threshold: float | None = None,
    progress: Progress = lambda done, total: None,
) -> Iterator[Capture]:
    """Read every channel, or just `channel`. The traces last until the `with` ends."""
    with closing(Capture(channel)) as capture:
        try:
            _read(path, capture, threshold, progress)
        except CommandError as error:
            raise CommandError(f"{path}: {error}")
        yield capture


def _read(path: Path, capture: Capture, threshold: float | None, progress: Progress) -> None:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise CommandError("this is not a regular file; save the capture to one")
    if not status.st_size:
        raise CommandError("the file is empty; export the capture again")
    if status.st_size > limits.FILE_BYTES:
        raise CommandError(
            f"the file is over the limit of {limits.FILE_BYTES >> 30} GiB; export a shorter part"
        )
    with open(path, "rb") as file:
        zipped = file.read(4) == b"PK\x03\x04"
    if zipped:
        sigrok_file.read(path, capture, threshold, progress)
    elif any(map(vcd_file.is_vcd, next(line_blocks(path))[1][: limits.HEADER_LINES])):
        vcd_file.read(path, capture, progress)
    else:
        csv_file.read(path, capture, threshold, progress)
