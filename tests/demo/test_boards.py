"""`tps demo` through mpremote and in place, and the wiring that comes with the library."""

import runpy
import sys
import types

import pytest

from tests.rig.files import ROOT

# A bus that needs no pins, and tells what is written to the TPS60251's main current register.
BOARD_FILE = """
class Bus:
    def writeto(self, address, data, stop):
        if address != 0x77:
            raise OSError(19)
        if data[0] == 2:
            print("step", data[1], "\\u00b5")
TPS60251 = dict(address=%d)
i2c = Bus
"""


@pytest.fixture(params=["through mpremote", "in place"])
def demo(request, tps, tmp_path):
    port = ["--port", request.getfixturevalue("board").port] if "mp" in request.param else []

    def demo(address):
        (tmp_path / "mine.py").write_text(BOARD_FILE % address)
        flags = ["--board", tmp_path / "mine.py", "--example", "tps60251_simpletest"]
        return tps("demo", *flags, *port)

    return demo


def test_an_example_runs_on_a_users_wiring(demo):
    status, out, _ = demo(0x77)
    assert status == 0
    assert "step 38 µ\nhalf brightness is code 38\n" in out  # 13 mA: the step nearest half of 25.5


def test_a_missing_chip_is_a_problem_found(demo):
    status, _, err = demo(0x76)
    assert (status, len(err.splitlines())) == (1, 1)
    assert "0x76" in err


def test_a_bad_argument_in_the_wiring_is_a_refusal(demo):
    assert "address must be" in demo(999).refusal


def test_a_demo_keeps_the_boards_wiring_and_its_other_chips(tps, board, tmp_path):
    (tmp_path / "mine.py").write_text(BOARD_FILE % 0x77 + "TPS61187 = {}")
    tps("deploy", "--port", board.port, "--board", tmp_path / "mine.py", "--chip", "tps61187")
    status, out, _ = tps("demo", "--port", board.port, "--example", "tps60251_simpletest")
    assert (status, "step 38" in out) == (0, True)
    assert "lib/tps_drivers/tps61187.mpy" in board.files()


def test_without_a_chip_a_board_goes_on_with_the_one_it_has(tps, board, tmp_path):
    (tmp_path / "mine.py").write_text(BOARD_FILE % 0x76 + "TPS61165 = {}")
    tps("deploy", "--port", board.port, "--board", tmp_path / "mine.py", "--chip", "tps60251")
    _, out, err = tps("demo", "--port", board.port)
    assert "Files: 0 copied" in out
    assert "I2C transfer to 0x76" in err


def test_the_picos_pins_are_never_assumed_for_another_board(tps, board):
    assert "give --board" in tps("demo", "--port", board.port).refusal
    assert board.files() == {}


def test_a_board_file_for_another_computer(tps, monkeypatch):
    monkeypatch.setitem(sys.modules, "board", types.ModuleType("board"))
    for name in ("pi", "pi-pwm"):
        assert "on a Raspberry Pi" in tps("demo", "--board", name).refusal
        assert "leave out --port" in tps("demo", "--board", name, "--port", "auto").refusal
        assert "needs no deploy" in tps("deploy", "--board", name).refusal
    assert "add --port" in tps("demo", "--board", ROOT / "boards/pico_micropython.py").refusal


FAMILIES = ("TPS61165", "TPS61162", "TPS60251", "TPS61187")  # the others share their pins


@pytest.fixture
def pins_of(monkeypatch):
    """{"TPS61165 ctrl": its GPIO number, ...} from a board file."""
    board = {f"{prefix}{n}": n for prefix in ("GP", "D") for n in range(29)} | {"SDA": 2, "SCL": 3}
    fakes = {
        "board": board,
        "busio": {"I2C": dict},
        "machine": {"Pin": int, "I2C": lambda *_, **k: k},
    }
    for name, members in fakes.items():
        monkeypatch.setitem(sys.modules, name, types.SimpleNamespace(**members))

    def pins_of(name):
        wiring = runpy.run_path(ROOT / f"boards/{name}.py")
        assert wiring["TPS61162"] is wiring["TPS61163"] is wiring["TPS61162D"]
        wiring["TPS60251"].update(wiring["i2c"]())
        options = [(c, *item) for c in FAMILIES for item in wiring[c].items()]
        assert "ack" not in {option for _, option, _ in options}
        pins = {f"{c} {key}": n for c, key, n in options if not key.startswith(("r_", "freq"))}
        assert len(set(pins.values())) == len(pins) == 9
        return pins

    return pins_of


def test_the_picos_wiring(pins_of):
    pins = pins_of("pico_micropython")
    assert pins == pins_of("pico_circuitpython")
    slices = {pins[name] // 2 % 8 for name in ("TPS61165 ctrl", "TPS61162 pwm", "TPS61187 pwm")}
    assert len(slices) == 3
    assert max(pins.values()) < 23  # from there on, a Pico W's radio has them


def test_the_pis_wiring(pins_of):
    pins = pins_of("pi")
    assert {name for name, gpio in pins.items() if gpio <= 8} == {"TPS60251 sda", "TPS60251 scl"}
    assert pins["TPS61162 pwm"] in (13, 19) and pins["TPS61187 pwm"] in (12, 18)


def test_the_manuals_table_is_the_board_files(pins_of):
    pico, pi = pins_of("pico_micropython"), pins_of("pi")
    rows = [line.split("|")[1:] for line in (ROOT / "docs/deploy.md").read_text().splitlines()]
    table = {
        f"{row[0].split()[0].strip(',')} {row[1].strip().lower()}": (row[2], row[3])
        for row in rows
        if len(row) > 4 and row[0].startswith(" TPS")
    }
    table["TPS61187 fault"] = table.pop("TPS61187 fpo")
    assert table.keys() == pico.keys()
    for name, (on_pico, on_pi) in table.items():
        assert (on_pico.split()[0], on_pi.split()[0]) == (f"GP{pico[name]}", f"GPIO{pi[name]}")
