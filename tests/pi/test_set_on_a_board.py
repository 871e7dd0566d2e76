"""`tps set --port`, through real mpremote, on stock MicroPython on an emulated Pico."""

import subprocess
import sys

import pytest
from tps_tools.deploy import compiler, modules, wiring
from tps_tools.deploy.runtime import Runtime

from tests.rig import loopback
from tests.rig.pi.fixtures import shutdowns
from tps_drivers import sim


# The command, with its lock files in the working folder.
TPS = """
import pathlib, sys
from tps_tools import cli
from tps_tools.set import record
record.FOLDER = pathlib.Path()
sys.exit(cli.main())
"""


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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


def test_easyscale_and_pwm_stay_on_and_change_with_no_blink(boot_micropython):
    runtime = Runtime("micropython", "1.25.0", "Raspberry Pi Pico with RP2040", 0x1306)
    files = dict(
        compiler.build(s, runtime) for s in modules.needed(runtime, ["TPS61165", "TPS61187"])
    )
    files["tps_board.py"] = (wiring.BOARDS / "pico_micropython.py").read_bytes()
    pico = boot_micropython({f"lib/{name}": data for name, data in files.items()})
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
