"""`tps deploy` through real mpremote, to a real MicroPython with littlefs."""

import pytest

LIB = "lib/tps_drivers/"
USERS_FILES = {
    "main.py": b"print('mine')",
    "lib/other.py": b"x = 1",
    "lib/tps_drivers_extra.py": b"x = 2",
    LIB + "my_chip.py": b"x = 3",
    LIB + "backends/notes.txt": b"keep",
}


@pytest.fixture
def deploy(tps, board):
    return lambda *flags: tps("deploy", "--port", board.port, *flags)


def test_an_empty_board_gets_one_chip_as_mpy_and_imports_it(deploy, board):
    status, out, _ = deploy("--chip", "tps61165")
    files = board.files()
    assert status == 0
    assert out.splitlines()[-1].startswith("The board imports tps_drivers ")
    assert all(path.removeprefix("lib/") in out for path in files)
    assert files.pop(LIB + "deployed.txt").decode().split() == sorted(p[4:] for p in files)
    assert {LIB + "tps61165.mpy", LIB + "backends/micropython/bitbang_viper.mpy"} <= files.keys()
    assert all(path.endswith(".mpy") and data[:2] == b"M\x06" for path, data in files.items())
    assert not [path for path in files if "tps61162" in path or "i2c" in path]


def test_a_second_run_copies_nothing_and_another_chip_replaces_the_first(deploy, board):
    deploy("--chip", "tps60251")
    assert "Files: 0 copied" in deploy("--chip", "tps60251").out
    assert deploy("--chip", "tps61187").status == 0
    assert [path for path in board.files() if "tps6" in path] == [LIB + "tps61187.mpy"]


def test_it_removes_its_own_stale_files_and_no_others(deploy, board):
    stale = {
        LIB + "light.py": b"raise ImportError('an old .py hides a new .mpy')",
        LIB + "sim/pin.py": b"",
        LIB + "renamed_since.mpy": b"M",
    }
    record = b"tps_drivers/renamed_since.mpy\ntps_drivers/../other.py\nother.py\n\xff\n"
    board.format({**USERS_FILES, **stale, LIB + "deployed.txt": record})
    assert deploy("--chip", "tps60251").status == 0
    files = board.files()
    assert not stale.keys() & files.keys()
    assert USERS_FILES.items() <= files.items()


def test_a_second_run_mends_an_interrupted_one_and_a_damaged_file(deploy, board):
    deploy("--chip", "tps60251")
    whole = board.files()
    board.format({})
    for board.unplug_at in (7, 12):
        assert "lost the board" in deploy("--chip", "tps60251").refusal
        assert 0 < len(board.files()) < len(whole)
    board.unplug_at = 0
    board.format({**board.files(), LIB + "light.mpy": whole[LIB + "light.mpy"][::-1]})
    assert deploy("--chip", "tps60251").status == 0
    assert board.files() == whole


def test_a_flash_that_is_plainly_too_small_is_left_as_it_was(deploy, board):
    before = {**USERS_FILES, LIB + "light.py": b"old"}
    board.format(before, blocks=12)
    assert "flash is full" in deploy().refusal
    assert board.files() == before


def test_a_flash_that_fills_up_on_the_way_says_so_too(deploy, board, mocker):
    mocker.patch("tps_tools.deploy.repl.Repl.space", return_value=(4096, 1000))
    board.format({"main.py": b"mine"}, blocks=10)
    assert "flash is full" in deploy().refusal
    assert board.files()["main.py"] == b"mine"


def test_a_copy_that_comes_first_in_the_path_is_reported_and_kept(deploy, board):
    board.format({"tps_drivers/__init__.py": b"__version__ = '0.0.1'"})
    assert "tps_drivers/__init__.py, hides" in deploy("--chip", "tps60251").refusal
    assert "tps_drivers/__init__.py" in board.files()


def test_a_board_file_is_copied_picks_the_chips_and_outlives_a_later_deploy(
    deploy, board, tmp_path
):
    mine = tmp_path / "mine.py"
    mine.write_text("TPS61187 = dict(pwm=1)\n")
    assert deploy("--board", mine).status == 0
    assert [path for path in board.files() if "tps6" in path] == [LIB + "tps61187.mpy"]
    assert deploy("--chip", "tps61187").status == 0
    assert board.files()["lib/tps_board.py"] == mine.read_bytes()


def test_a_board_file_that_fails_on_the_board_is_reported(deploy, tmp_path):
    (tmp_path / "mine.py").write_text("TPS61187 = dict(pwm=GP1)\n")
    refusal = deploy("--board", tmp_path / "mine.py").refusal
    assert "cannot import tps_board: NameError" in refusal
