"""`tps set` on the simulator and on a fake Pi."""

import json
import signal
import subprocess
import sys

import pytest
from tps_tools.chips import CHIPS
from tps_tools.set import record

from tests.rig.pi.fixtures import dimmest_ma, shutdowns, tps_on

VERSION_1 = """{"version": 1, "boot": "first", "shown": "TPS61165: code 19 of 31, 8.00 mA (40%)",
"resume": {"version": 1, "chip": "TPS61165", "mode": "easyscale", "lights": [[19, 0.4, 19, 0.4]]}
}"""


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The simulated TPS61165's record."""
    monkeypatch.setattr(record, "FOLDER", tmp_path)
    monkeypatch.setattr(record, "BOOT_ID", tmp_path / "boot_id")
    record.BOOT_ID.write_text("first\n")
    return tmp_path / "tps-set-sim-TPS61165.json"


@pytest.fixture
def sim_set(tps, stored):
    return lambda *words: tps("set", *words, "--board", "sim")


# Codes are from the datasheet's table 3, in which a step's mV over 10 Ω is its current.
@pytest.mark.parametrize(
    "levels, line",
    [
        (["40%"], "code 19 of 31, 8.00 mA (40%)"),
        (["0,4"], "code 19 of 31, 8.00 mA (40%)"),
        (["14mA"], "code 26 of 31, 14.00 mA (70%)"),
        (["0.014 A"], "code 26 of 31, 14.00 mA (70%)"),
        (["ON"], "code 31 of 31, 20.00 mA (100%)"),
        (["40%", "+30%"], "code 26 of 31, 14.00 mA (70%)"),
        (["70%", "-0.3"], "code 19 of 31, 8.00 mA (40%)"),
        (["70%", *["+1%"] * 6], "code 27 of 31, 15.20 mA (76%)"),
        (["95%", "+10%"], "code 31 of 31, 20.00 mA (100%)"),
        (["30%", "-10%", "-10%", "-10%"], "code 0 of 31, 0.00 mA (0%)"),
        (["40%", "off", "off", "on"], "code 19 of 31, 8.00 mA (40%)"),
        (["0.1%"], "code 3 of 31, 1.10 mA (0.1%)"),
    ],
)
@pytest.mark.parametrize("fade", [[], ["--fade", "200ms"]])
def test_levels(sim_set, levels, line, fade):
    results = [sim_set(level, *fade) for level in levels]
    assert results[-1] == sim_set() == (0, f"TPS61165: {line}\n", "")


@pytest.mark.parametrize("chip", CHIPS)
def test_every_chip(sim_set, chip):
    assert sim_set("30%", "--chip", chip).status == 0
    status, out, _ = sim_set("+20%", "--chip", chip)
    assert status == 0 and out.startswith(f"{chip}: code ") and out.endswith(" mA (50%)\n")


@pytest.mark.parametrize(
    "words, reason",
    [
        (["40"], "ambiguous; write 40% or 40mA"),
        (["-10"], "ambiguous; write -10%"),
        (["140%"], "over 100%"),
        (["bright"], "not a level"),
        (["3V"], "not a share"),
        (["+2mA"], "a change is a percentage"),
        (["500mA"], "goes up to 20.00 mA"),
        (["500mA", "--fade", "1"], "goes up to 20.00 mA"),
        (["on", "--fade", "-1"], "from 0 to 86400"),
        (["--fade", "1"], "needs a LEVEL"),
        (["on", "--port", "auto"], "leave out --port"),
    ],
)
def test_a_refusal_changes_nothing(sim_set, words, reason):
    before = sim_set("40%")
    assert reason in sim_set(*words).refusal
    assert sim_set() == before


def test_another_computer_must_say_where(tps, monkeypatch):
    monkeypatch.setattr("tps_drivers.backends.linux.pi.is_pi", lambda: False)
    assert "no Raspberry Pi" in tps("set", "40%").refusal


def test_version_1_of_the_record(sim_set, stored):
    stored.write_text(VERSION_1)
    assert "(40%)" in sim_set().out
    assert "(50%)" in sim_set("+10%").out
    sim_set("40%")
    assert json.loads(stored.read_text()) == json.loads(VERSION_1)


@pytest.mark.parametrize(
    "text",
    ["", "\xff\0", "[]", "null", "[" * 9000, VERSION_1[:90]]
    + [
        VERSION_1.replace(*change, 1)
        for change in [(": 1", ": 2"), ("first", "last"), ("[[19", "[[99"), ("easyscale", "pwm")]
    ],
    ids=range(10),
)
def test_a_record_that_does_not_serve_means_a_fresh_start(sim_set, stored, text):
    stored.write_bytes(text.encode("latin-1"))
    assert sim_set("+10%") == (0, "TPS61165: code 6 of 31, 2.00 mA (10%)\n", "")


def test_a_link_in_the_records_place_is_not_followed(sim_set, stored, tmp_path):
    (tmp_path / "precious").write_text("mine")
    stored.symlink_to(tmp_path / "precious")
    assert str(stored) in sim_set("on").refusal
    assert (tmp_path / "precious").read_text() == "mine"


@pytest.mark.parametrize(
    "board, name, gpios",
    [
        ([], "TPS61165", {"ctrl": 17}),
        ([], "TPS61163", {"en": 27, "pwm": 13}),
        (["--board", "pi-pwm"], "TPS61163", {"en": 27, "pwm": 19}),
    ],
)
def test_on_a_pi_the_light_stays_and_never_blinks(pi, board, name, gpios):
    chip, flags = pi.wire(name, **gpios), [*board, "--chip", name]
    assert tps_on(pi, "set", "40%", *flags).status == 0
    assert chip.current_ma == pytest.approx(8, rel=0.01)
    since_us = pi.clock.now_us
    assert tps_on(pi, "set", "500mA", *flags).refusal
    assert "(70%)" in tps_on(pi, "set", "+30%", "--fade", "0.1", *flags).out
    assert chip.current_ma == pytest.approx(14, rel=0.01)
    assert (dimmest_ma(chip, since_us) > 7.9, shutdowns(chip)) == (True, 0)
    tps_on(pi, "set", "off", *flags)
    assert (chip.mode, chip.violations) == ("off", [])


def test_a_charge_pump_on_a_pi(pi):
    assert tps_on(pi, "set", "on", "--chip", "TPS60251")[:2] == (1, "")  # none is wired yet
    chip = pi.wire("TPS60251", ena=22)
    tps_on(pi, "set", "on", "--chip", "TPS60251")
    seen = len(chip.history)
    tps_on(pi, "set", "13mA", "--chip", "TPS60251")
    assert [outputs["DM1"] for _, outputs in chip.history[seen:]] == [pytest.approx(13, rel=0.01)]


def test_nothing_outlasts_a_reboot(pi):
    chip = pi.wire("TPS61165", ctrl=17)
    tps_on(pi, "set", "40%")
    pi.reboot()
    pi.settle()
    assert "has not been set" in tps_on(pi, "set").refusal
    tps_on(pi, "set", "+10%")
    assert chip.current_ma == pytest.approx(2)


def test_commands_at_once_take_turns(pi):
    chip = pi.wire("TPS61165", ctrl=17)
    commands = [pi.start("-m", "tps_tools", "set", "+10%", "--fade", "0.1") for _ in range(4)]
    for command in commands:  # first, as finish() moves the chips' time behind the others' backs
        command.wait(120)
    lines = sorted(pi.finish(command)[1][-6:] for command in commands)
    assert (lines, chip.code) == ([f"({n}0%)\n" for n in (1, 2, 3, 4)], 19)


def test_a_fade_that_is_killed_ends_dark(pi):
    chip = pi.wire("TPS61163", en=27, pwm=13)
    command = pi.start("-m", "tps_tools", "set", "on", "--fade", "86400", "--chip", "TPS61163")
    while not chip.frames and command.poll() is None:
        pass
    command.send_signal(signal.SIGTERM)
    assert (pi.finish(command), chip.mode) == ((143, "", ""), "off")


def test_a_kernel_that_lets_go_of_outputs_is_explained(boot_pi):
    pi = boot_pi(strict=True)
    chip = pi.wire("TPS61165", ctrl=17)
    assert "strict_gpiod" in tps_on(pi, "set", "40%").refusal
    assert chip.mode == "off"


def test_it_loads_nothing_heavy(pi):
    for board in ("pi", "sim"):
        process = pi.start("-X", "importtime", "-m", "tps_tools", "set", "on", "--board", board)
        status, _, imports = pi.finish(process)
        assert status == 0 and "tps_tools.set.here" in imports
        assert not any(name in imports for name in ("numpy", "matplotlib", "mpremote"))


def test_the_drivers_and_the_command_import_with_nothing_of_linuxs():
    missing = "import sys; sys.modules.update(fcntl=None, gpiod=None, periphery=None)"
    source = f"{missing}; import tps_drivers.tps61165, tps_tools.set.command"
    subprocess.run([sys.executable, "-c", source], check=True)
