"""A whole deploy: choose the files, copy them, and prove that the board imports them."""

from pathlib import Path

from ..chips import CHIPS
from ..errors import CommandError
from . import compiler, drive, modules, sync, wiring
from .repl import BoardError, Repl
from .runtime import Runtime
from .storage import Storage
from .wiring import BENCH_FILE, BOARD_FILE


class Target:
    """A board's lib folder, and what is in it now."""

    def __init__(self, storage: Storage, runtime: Runtime) -> None:
        self._storage, self._runtime = storage, runtime
        self._present = storage.survey([modules.PACKAGE, BOARD_FILE, BENCH_FILE])

    @classmethod
    def behind(cls, board: Repl) -> "Target":
        """CircuitPython cannot write to its own flash while a computer has that as a drive."""
        print(f"{board.device}: {board.runtime}", flush=True)
        if board.runtime.name == "circuitpython":
            return cls(drive.find(board.ask("unique_id()")) or board, board.runtime)
        return cls(board, board.runtime)

    @property
    def has_wiring(self) -> bool:
        return BOARD_FILE in self._present

    @property
    def chips(self) -> list[str]:
        """Those whose driver is there."""
        stems = {Path(path).with_suffix("") for path in self._present}
        return [chip for chip in CHIPS if Path(modules.driver(chip)).with_suffix("") in stems]

    def install(self, chips: list[str], board: wiring.Choice | None) -> None:
        """Without `board`, any wiring that is there stays."""
        runtime = self._runtime
        files = dict(compiler.build(source, runtime) for source in modules.needed(runtime, chips))
        if board:
            files[BOARD_FILE] = wiring.file_for(board, runtime).read_bytes()
        if board or self.has_wiring:
            files[BENCH_FILE] = (wiring.EXAMPLES / BENCH_FILE).read_bytes()
        sync.sync(self._storage, self._present, files)


def prove(board: Repl, chips: list[str], with_wiring: bool) -> None:
    """Import what was copied, and see that no other copy comes first in sys.path."""
    board.reset()
    drivers = sorted({modules.driver(chip) for chip in chips})
    names = [modules.PACKAGE, *(path.removesuffix(".py").replace("/", ".") for path in drivers)]
    for name in names + ["tps_board"] * with_wiring:
        try:
            board.run(f"import {name}")
        except BoardError as error:
            raise CommandError(f"the board cannot import {name}: {error}") from None
        origin = board.ask(f"getattr({name}, '__file__', {name!r})")
        if not origin.startswith(f"{board.lib}/"):
            raise CommandError(
                f"another copy, {origin}, hides the {name} in {board.lib}: "
                "remove it from the board, or from the firmware if it is frozen"
            )
    print(f"The board imports tps_drivers {board.ask('tps_drivers.__version__')}.", flush=True)
