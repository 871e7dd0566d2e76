"""What the drivers and `tps demo` write, `tps decode` and sigrok read back."""

import re
import shutil
import subprocess

import pytest
from tps_tools.cli import main

from tps_drivers import sim
from tps_drivers.tps61162 import TPS61162
from tps_drivers.tps61165 import TPS61165


@pytest.fixture
def demo(tmp_path, capsys):
    """The VCD, and for each chip the codes that its model says it received."""

    def demo(*flags):
        assert main(["demo", "--vcd", str(tmp_path / "demo.vcd"), *flags]) == 0
        rows = re.findall(r"^(TPS[\w, ]+):.*\n +code(.*)", capsys.readouterr().out, re.MULTILINE)
        codes = {
            chip: [int(code) for code in re.findall(r"\d+", row)]
            for chips, row in rows
            for chip in chips.split(", ")
        }
        assert all(len(row) > 2 for row in codes.values())
        return tmp_path / "demo.vcd", codes

    return demo


@pytest.mark.parametrize(
    "chip", ["TPS61165", "TPS61162", "TPS61163", "TPS61162D", "TPS61161", "TPS61158", "TPS61163A"]
)
def test_the_demo_decodes_to_the_codes_it_sent(demo, decode, chip):
    path, codes = demo()
    among_all = decode(path, "--chip", chip)
    path, _ = demo("--chip", chip)
    for result in (among_all, decode(path)):
        assert (result.status, result["chip"], result.codes) == (0, chip, codes[chip])
        assert result["warnings"] == result["uncertain"] == []


def test_the_demos_pwm_decodes_to_its_duties(demo, decode):
    path, codes = demo("--chip", "TPS61187")
    result = decode(path)
    duties = [code / 65535 for code in codes["TPS61187"] if code < 65535]
    assert [pwm["duty"] for pwm in result["pwm"]] == pytest.approx(duties, abs=0.003)
    assert (result["channel"], result.rules) == ("TPS61187_PWM", [])


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize(
    ("flags", "form"), [((), "srzip"), ((), "vcd"), (("--chip", "TPS61165"), "csv")]
)
def test_the_demo_opens_in_sigrok_and_survives_its_exports(demo, decode, tmp_path, flags, form):
    path, codes = demo(*flags)
    export = tmp_path / "export"
    subprocess.run(["sigrok-cli", "-I", "vcd", "-i", path, "-O", form, "-o", export], check=True)
    result = decode(export, "--chip", "TPS61165")
    assert (result.status, result.codes) == (0, codes["TPS61165"])


@pytest.mark.parametrize("bitrate", [2000, 20_000, None, 160_000])
@pytest.mark.parametrize(
    ("driver", "pin"), [(TPS61165, "ctrl"), (TPS61162, "en")], ids=["TPS61165", "TPS61162"]
)
def test_a_drivers_acks_and_its_retry_are_read(decode, driver, pin, bitrate):
    chip = getattr(sim, driver.__name__)()
    wire = getattr(chip, pin)
    with driver(wire, ack=True, bitrate=bitrate) as led:
        led.code = 20
        chip.lose_acks()
        led.code = 9
    result = decode("time_us,level\n0,0\n" + "".join(f"{t},{v}\n" for t, v in wire.edges()))
    answers = [(frame["code"], frame["acked"]) for frame in result["frames"]]
    assert (answers, result.rules) == ([(20, True), (9, False), (9, True)], ["no-ack"])
