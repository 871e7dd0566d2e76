"""`tps set --port`, through real mpremote: on MicroPython for Linux, and on an emulated Pico."""

import subprocess
import sys

import pytest
from tps_tools.deploy import wiring

from tests.rig import files, loopback
from tests.rig.pi.fixtures import shutdowns
from tps_drivers import sim

# The command, with its lock files in the working folder and no deploy, which is slow to emulate.
TPS = """
import pathlib, sys
from tps_tools import cli
from tps_tools.demo import remote
from tps_tools.set import record
remote.run = lambda *args: None
record.FOLDER = pathlib.Path()
sys.exit(cli.main())
"""


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tps_tools.set.record.FOLDER", tmp_path)


def tps_set(pico, *words):
    """The command opens the port more than once."""
    listener, port = loopback._listen()
    listener.settimeout(0.05)
    command = [sys.executable, "-c", TPS, "set", *words, "--port", port]
    pipes = dict(stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    with listener, subprocess.Popen(command, **pipes) as process:
        while process.poll() is None:
            try:
                line = loopback._accept(listener)
            except TimeoutError:
                continue
            with line:
                pico.run_until(lambda line=line: loopback._relay(pico, line, process, id))
        return process.returncode, process.stdout.read()


BOARD_FILE = """
class Bus:
    def writeto(self, address, data, stop):
        if address != 0x77:
            raise OSError(19)
TPS60251 = dict(address=%d)
i2c = Bus
"""


def test_the_first_command_deploys(tps, board, tmp_path):
    def first(address, *words):
        (tmp_path / "mine.py").write_text(BOARD_FILE % address)
        return tps("set", *words, "--port", board.port, "--board", tmp_path / "mine.py")

    assert "has not been set" in first(0x77).refusal and board.files() == {}
    assert first(0x77, "13mA") == (0, "TPS60251: code 38 of 63, 13.03 mA (50.9%)\n", "")
    assert "lib/tps_drivers/tps60251.mpy" in board.files()
    status, _, err = first(0x76, "on")
    assert (status, len(err.splitlines())) == (1, 1) and "0x76" in err


def test_easyscale_and_pwm_stay_on_and_change_with_no_blink(boot_micropython):
    contents = files.library() | {
        "lib/tps_board.py": (wiring.BOARDS / "pico_micropython.py").read_bytes(),
        "lib/tps_bench.py": (wiring.EXAMPLES / "tps_bench.py").read_bytes(),
    }
    pico = boot_micropython(contents)
    one, six = sim.TPS61165(clock=pico.clock), sim.TPS61187(clock=pico.clock)
    for gpio, pin in {2: one.ctrl, 10: six.pwm, 11: six.en, 12: six.fpo}.items():
        pico.wiring.pin(gpio, pin)

    status, out = tps_set(pico)
    assert status == 2 and "has not been set" in out
    assert tps_set(pico, "40%") == (0, "TPS61165: code 19 of 31, 8.00 mA (40%)\n")
    assert tps_set(pico, "50%", "--chip", "TPS61187")[0] == 0
    assert tps_set(pico, "500mA") == (2, "tps: this light goes up to 20.00 mA, not 500\n")
    assert (
        tps_set(pico, "+30%") == tps_set(pico) == (0, "TPS61165: code 26 of 31, 14.00 mA (70%)\n")
    )
    assert ([frame.code for frame in one.frames], shutdowns(one)) == ([19, 26], 0)
    assert six.current_ma == pytest.approx(19.4 / 2, rel=0.02)
    assert one.violations == six.violations == []
