"""`tps deploy --drive`, and the flags that are refused before anything is touched."""

import errno

import pytest
from tps_tools.deploy import drive as drives

from tests.rig.files import ROOT
from tests.rig.user import BOOT_OUT, files_in


def test_a_drive_gets_source_for_its_runtime_and_the_picos_wiring(tps, drive):
    status, out, _ = tps("deploy", "--drive", drive, "--chip", "TPS61163", "--board", "pico")
    files = files_in(drive / "lib")
    assert status == 0
    assert "Not imported on the board" in out
    assert files["tps_board.py"] == (ROOT / "boards/pico_circuitpython.py").read_bytes()
    assert files["tps_drivers/tps61162.py"] == (ROOT / "tps_drivers/tps61162.py").read_bytes()
    assert "tps_drivers/backends/circuitpython/pio.py" in files
    assert not [p for p in files if "micropython" in p or "viper" in p or p.endswith(".mpy")]


def test_stale_and_half_written_files_are_mended_and_the_users_stay(tps, drive):
    (drive / "code.py").write_text("mine")
    tps("deploy", "--drive", drive, "--chip", "tps60251")
    package = drive / "lib/tps_drivers"
    (package / "notes.txt").write_text("mine")
    whole = files_in(drive)
    (package / "light.py").write_text("cut sho")
    (package / "tps61165.mpy").write_text("stale")
    (package / "errors.py").unlink()
    assert "2 copied" in tps("deploy", "--drive", drive, "--chip", "tps60251").out
    assert files_in(drive) == whole


def test_a_board_without_pio_gets_none_and_is_no_pico(tps, drive):
    (drive / "boot_out.txt").write_text(
        BOOT_OUT.replace("Raspberry Pi Pico with rp2040", "Adafruit Feather M4 with samd51j19")
    )
    assert "is no Pico" in tps("deploy", "--drive", drive, "--board", "pico").refusal
    assert tps("deploy", "--drive", drive).status == 0
    assert "lib/tps_drivers/backends/bitbang.py" in files_in(drive)
    assert not [path for path in files_in(drive) if "pio" in path]


@pytest.mark.parametrize(
    ("number", "words"),
    [(errno.ENOSPC, "flash is full"), (errno.EROFS, "read-only"), (errno.EACCES, "no permission")],
)
def test_a_drive_that_refuses(tps, drive, mocker, number, words):
    mocker.patch("os.fsync", side_effect=OSError(number, "no"))
    assert words in tps("deploy", "--drive", drive).refusal


def test_a_boards_drive_is_found_by_its_id(drive, tmp_path, monkeypatch):
    monkeypatch.setattr(drives, "_mounted", lambda: [str(tmp_path), str(drive)])
    assert drives.find("E6614C311B7A5A2F").folder == drive
    assert drives.find("0123") is None


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--drive absent", "no folder absent"),
        ("--drive .", "not a CIRCUITPY drive"),
        ("--drive CIRCUITPY --port x", "not allowed with"),
        ("--drive CIRCUITPY --chip tps9", "unknown chip 'tps9'"),
        (
            "--drive CIRCUITPY --board uno",
            "neither a board (pico, esp32, pi, pi-pwm, sim) nor a file",
        ),
        ("--drive CIRCUITPY --board pi", "needs no deploy"),
        ("--drive CIRCUITPY --board broken.py", "broken.py is not a Python file"),
        ("--drive CIRCUITPY --board empty.py", "wires no chip"),
        ("--drive CIRCUITPY --board one.py --chip tps61187", "wires no TPS61187, only TPS61165"),
    ],
)
def test_bad_flags_change_nothing(tps, drive, tmp_path, monkeypatch, flags, words):
    monkeypatch.chdir(tmp_path)
    for name, text in {"broken": "TPS61165 = (", "empty": "", "one": "TPS61165 = {}"}.items():
        (tmp_path / f"{name}.py").write_text(text)
    before = files_in(tmp_path)
    assert words in tps("deploy", *flags.split()).refusal
    assert files_in(tmp_path) == before


@pytest.mark.parametrize("flag", ["--drive", "--port"])
def test_either_way_in_writes_to_the_drive_and_imports_on_the_port(tps, drive, mocker, flag):
    answers = {"unique_id()": "E6614C311B7A5A2F"}
    repl = mocker.Mock(lib="/lib", runtime=drives.Drive(drive).runtime)
    repl.ask.side_effect = lambda question: answers.get(question, "/lib/tps_drivers")
    mocker.patch("tps_tools.deploy.repl.connect").return_value.__enter__.return_value = repl
    mocker.patch("tps_tools.deploy.ports.with_serial_number", {"E6614C311B7A5A2F": "loop://"}.get)
    mocker.patch.object(drives, "_mounted", lambda: [str(drive)])

    assert tps("deploy", flag, drive if flag == "--drive" else "loop://").status == 0
    assert "lib/tps_drivers/tps61187.py" in files_in(drive)
    repl.write.assert_not_called()
    repl.run.assert_any_call("import tps_drivers.tps61187")
    repl.resume.assert_called_once()
