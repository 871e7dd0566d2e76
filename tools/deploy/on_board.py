# mypy: disable-error-code="attr-defined"
"""Runs on the board, MicroPython or CircuitPython, to answer deploy's questions. Never stored."""

import os
import sys

try:
    from binascii import crc32
except ImportError:
    crc32 = None  # type: ignore[assignment]


def describe() -> tuple:
    system = sys.implementation
    version = ".".join(str(part) for part in system.version[:3])
    machine = getattr(system, "_machine", None) or os.uname().machine
    return system.name, version, machine, getattr(system, "_mpy", 0), list(sys.path)


def unique_id() -> str:
    import microcontroller

    return "".join(f"{byte:02X}" for byte in microcontroller.cpu.uid)


def survey(path: str) -> None:
    """Print the size and CRC of each file at or under `path`, so that a slow board is heard."""
    try:
        status = os.stat(path)
    except OSError:
        return
    if status[0] & 0x4000:
        for name in os.listdir(path):
            survey(path + "/" + name)
    else:
        print(repr((path, status[6], checksum(path))))


def checksum(path: str) -> "int | None":
    if crc32 is None:
        return None
    crc = 0
    with open(path, "rb") as file:
        while chunk := file.read(512):
            crc = crc32(chunk, crc)
    return crc


def make_folders(path: str) -> None:
    try:
        os.stat(path or "/")
    except OSError:
        make_folders(path.rpartition("/")[0])
        os.mkdir(path)


def create(path: str) -> object:
    try:
        return open(path, "wb")
    except OSError:
        make_folders(path.rpartition("/")[0])
        return open(path, "wb")


def remove(path: str) -> None:
    """The file, and its folder if that leaves it empty."""
    os.remove(path)
    folder = path.rpartition("/")[0]
    if not os.listdir(folder):
        os.rmdir(folder)


def space(folder: str) -> tuple:
    """The block size and the free blocks."""
    block, _, total, free = os.statvfs(folder)[:4]
    # MicroPython counts littlefs's folders twice, so on a full flash the count wraps around.
    return block, free if 0 <= free <= total else 0
