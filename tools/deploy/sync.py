"""Makes a board's lib folder hold the wanted files, and none of ours beside them."""

import zlib

from ..errors import CommandError
from . import modules
from .storage import REFUSALS, File, Storage

# One path a line, in UTF-8. It is how a later version knows files that it no longer has itself.
RECORD = f"{modules.PACKAGE}/deployed.txt"


def sync(storage: Storage, present: dict[str, File], files: dict[str, bytes]) -> None:
    """At whatever point this is cut short, a second run finishes the job."""
    names = sorted(path for path in files if path.startswith(f"{modules.PACKAGE}/"))
    wanted = {RECORD: "".join(f"{name}\n" for name in names).encode(), **files}
    stale = sorted((_ours(storage, present) & present.keys()) - wanted.keys())
    changed = {
        path: contents
        for path, contents in wanted.items()
        if present.get(path) != File(len(contents), zlib.crc32(contents))
    }
    _check_space(storage, changed, [present[p] for p in (*stale, *changed) if p in present])

    try:
        for path in stale:  # while the old record still names them
            print(f"  removing {path}", flush=True)
            storage.remove(path)
        for count, (path, contents) in enumerate(changed.items(), 1):
            print(f"  {count:2}/{len(changed)} {path}", flush=True)
            storage.write(path, contents)
    except OSError as error:
        if error.errno in REFUSALS:
            raise CommandError(REFUSALS[error.errno]) from None
        raise
    size = sum(map(len, changed.values()))
    print(
        f"Files: {len(changed)} copied ({size / 1024:.0f} KB), "
        f"{len(wanted) - len(changed)} up to date, {len(stale)} removed."
    )


def _ours(storage: Storage, present: dict[str, File]) -> set[str]:
    """The library's modules in either form, and what the last deploy put among them."""
    sources = modules.every_source() + modules.RETIRED
    ours = {*sources, *(source.removesuffix(".py") + ".mpy" for source in sources)}
    if RECORD in present:
        lines = storage.read(RECORD).decode(errors="replace").splitlines()
        ours.update(line for line in lines if line.startswith(f"{modules.PACKAGE}/"))
    return ours


def _check_space(storage: Storage, new: dict[str, bytes], old: list[File]) -> None:
    """Refuse at the start what is sure not to fit, so that the board keeps what it has."""
    block, free = storage.space()
    # littlefs keeps a small file in its folder's own block.
    sizes = [len(contents) for contents in new.values() if len(contents) > block // 8]
    needed = sum(-(-size // block) for size in sizes) - sum(-(-file.size // block) for file in old)
    if needed > free:
        raise CommandError(
            f"the board's flash is full: this needs {-(-needed * block // 1024)} KB and "
            f"{free * block // 1024} KB is free; delete some files, or pick fewer chips with --chip"
        )
