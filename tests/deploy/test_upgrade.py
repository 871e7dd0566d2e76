"""A board that has version 0.1.0, by either route, is brought up to date."""

import subprocess
import sys

import pytest

from tests.rig.files import ROOT

# What 0.1.0 put on a MicroPython board. Any that is loaded after the upgrade fails it.
RELEASED = """
    __init__ _cap _checks _closed _dimmer _eye _fade _messages aio easyscale errors light tps60251
    tps61162 tps61165 tps61187 backends/__init__ backends/ack backends/bitbang
    backends/bitbang_viper backends/choose backends/clock backends/i2c backends/pins backends/pio
    backends/pio_ack backends/pio_micropython backends/pwm backends/pwm_micropython backends/uart
""".split()
OLD = b"raise ImportError('an old module')"
USE = """
from tps_drivers.tps61187 import TPS61187
import tps_drivers.aio, tps_drivers.tps60251, tps_drivers.tps61162, tps_drivers.tps61165
class Pwm:
    frequency = duty_cycle = 20_000
pwm = Pwm()
TPS61187(pwm, r_iset=62_000, max_current_ma=100).fade_to(1, 0.01)
print("duty", pwm.duty_cycle)
"""


def old_board(suffix, with_record):
    paths = [f"tps_drivers/{name}{suffix}" for name in RELEASED]
    record = {"lib/tps_drivers/deployed.txt": "".join(f"{path}\n" for path in paths).encode()}
    return {f"lib/{path}": OLD for path in paths} | (record if with_record else {})


def mpremote(board, *words):
    command = [sys.executable, "-m", "mpremote", "connect", board.port, *words]
    return subprocess.check_output(command, cwd=ROOT, text=True, timeout=300)


@pytest.mark.parametrize("files", [old_board(".mpy", True), old_board(".py", False)])
def test_deploy_leaves_no_stale_file_of_a_deploy_or_of_mip(tps, board, files):
    board.format(files)
    assert tps("deploy", "--port", board.port).status == 0
    assert OLD not in board.files().values()
    assert "duty 65535" in mpremote(board, "exec", USE)


def test_mip_installs_over_mip(board):
    board.format(old_board(".py", False))
    assert "duty 65535" in mpremote(board, "mip", "install", "./package.json", "+", "exec", USE)
