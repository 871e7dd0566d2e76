"""Sets a light on this computer, a Pi or the simulator, and leaves it on."""

from pathlib import Path
from typing import IO, Any

from tps_drivers.errors import DeviceError

from ..demo import host
from ..demo.outcome import ExampleError
from ..deploy import wiring
from ..errors import CommandError
from . import on_board, record
from .level import Level


def run(choice: wiring.Choice, chip: str | None, level: Level | None, seconds: float) -> str | None:
    """The line to print. None if there is no level, and none was set before."""
    board = host.load_board(_file_for(choice))
    with host.bench_for(board, chip) as bench, host.failures():
        name = bench.first_chip()
        with record.turn(choice, name) as file:
            last = record.read(file)
            if level is None:
                return last.shown if last else None
            shown = _change(bench, name, level, seconds, file, last)
    if choice == "sim" and (breaches := board._models[name].violations):
        raise ExampleError(f"DeviceError: the model objects: {breaches[0].message}")
    return shown


def _file_for(choice: wiring.Choice) -> Path:
    if isinstance(choice, Path):
        return choice
    return wiring.PI_FILES.get(choice, wiring.BOARDS / "sim.py")


def _change(
    bench: Any, name: str, level: Level, seconds: float, file: IO[bytes], last: record.Record | None
) -> str:
    with _take_over(bench, name, last) as driver:
        record.forget(file)  # a command that is killed from here on leaves the chip in doubt
        light = bench.main_light(driver)
        try:
            light.fade_to(on_board.brightness_for(light, level), seconds)
        except ValueError:  # a refusal, which has moved nothing
            _leave_on(driver, on_board.describe(name, light), file)
            raise
        shown = on_board.describe(name, light)
        _leave_on(driver, shown, file)
        return shown


def _take_over(bench: Any, name: str, last: record.Record | None) -> Any:
    if last:
        try:
            return bench.connect(name, resume=last.resume)
        except ValueError:
            pass  # it is damaged, or the board file has changed
    return bench.connect(name)


def _leave_on(driver: Any, shown: str, file: IO[bytes]) -> None:
    try:
        resume = driver.leave_on()
    except DeviceError:
        raise CommandError(
            "the light cannot stay on here once tps exits, so it is off: that takes a Pi with "
            "gpiod, a recent Raspberry Pi OS kernel, and no strict_gpiod in config.txt"
        ) from None
    record.write(file, record.Record(shown, resume))
