"""`tps demo` on the simulator, against the datasheets' tables and equations."""

import re
import shutil
import subprocess

import pytest
from matplotlib.image import imread

TABLE_3_MV = {3: 11, 6: 20, 10: 32, 13: 44, 17: 68, 20: 86, 24: 116, 27: 152, 31: 200}
# The lowest code, the highest, and a code's mA with the simulator's resistors.
DATASHEETS = {
    **dict.fromkeys(
        "TPS61165 TPS61160 TPS61161 TPS61158".split(), (3, 31, lambda code: TABLE_3_MV[code] / 10)
    ),
    **dict.fromkeys(
        "TPS61162 TPS61163 TPS61162D TPS61162A TPS61163A".split(),
        (1, 511, lambda code: 1229 / 63_400 * 1030 * code / 511),
    ),
    **dict.fromkeys(
        "TPS60251 TPS60250 TPS60252".split(),
        (1, 63, lambda code: code / 10 if code < 16 else code / 2 - 6),
    ),
    "TPS61169": (656, 65535, lambda code: 204 / 10 * code / 65535),
    "TPS61187": (656, 65535, lambda code: 1229 / 62_000 * 980 * code / 65535),  # 100:1 at 20 kHz
}


def tables(out):
    found = re.findall(r"^(TPS[\w, ]+):.*\n +code(.*)\n +mA(.*)", out, re.MULTILINE)
    return {
        chip: list(zip(codes.split(), map(float, mas.split())))
        for chips, codes, mas in found
        for chip in chips.split(", ")
    }


def test_each_chip_goes_from_its_lowest_step_to_its_highest_and_off(tps):
    status, out, _ = tps("demo")
    assert status == 0
    assert sorted(tables(out)) == sorted(DATASHEETS)
    assert len(out.splitlines()) <= 40
    for chip, (*lit, last) in tables(out).items():
        lowest, highest, ma_of = DATASHEETS[chip]
        codes = [int(code) for code, _ in lit]
        assert (codes[0], codes[-1], last) == (lowest, highest, ("off", 0))
        assert codes == sorted(set(codes))
        assert [ma for _, ma in lit] == pytest.approx([*map(ma_of, codes)], rel=0.005, abs=0.005)


def test_the_figures_are_the_models_and_a_breach_is_a_failure(tps, mocker):
    mocker.patch("tps_drivers.sim.platform.wire.pulses_us", return_value=(5, 6))
    mocker.patch("tps_drivers.sim.receiver.Bit.value", 0)  # so that no address matches
    status, out, _ = tps("demo", "--chip", "tps61165")
    assert status == 1
    assert {code for code, _ in tables(out)["TPS61165"]} == {"31", "off"}
    assert "TPS61165: a bit's long part lasted 6.00" in out


@pytest.mark.parametrize(
    ("chip", "pins"),
    [
        ("TPS61165", "CTRL"),
        ("TPS61162D", "EN PWM"),
        ("TPS60251", "SDA SCL ENA"),
        ("TPS61187", "PWM EN FPO"),
    ],
)
def test_one_chips_vcd_has_its_wires_alone(tps, tmp_path, chip, pins):
    out = tps("demo", "--chip", chip.lower(), "--vcd", tmp_path / "a.vcd").out
    wires = re.findall(r"\$var wire 1 \S+ (\w+)", (tmp_path / "a.vcd").read_text())
    assert list(tables(out)) == [chip]
    assert wires == [f"{chip}_{pin}" for pin in pins.split()]


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
def test_sigrok_reads_the_tps60251s_steps_from_the_i2c_wires(tps, tmp_path):
    out = tps("demo", "--vcd", tmp_path / "a.vcd").out
    decoder = ["-P", "i2c:scl=TPS60251_SCL:sda=TPS60251_SDA", "-A", "i2c=address-write:data-write"]
    heard = subprocess.check_output(["sigrok-cli", "-i", tmp_path / "a.vcd", *decoder], text=True)
    main_steps = re.findall(r"Address write: 77\n.*: 02\n.*: (\w\w)", heard)
    assert [str(int(step, 16)) for step in main_steps] == [
        c for c, _ in tables(out)["TPS60251"][:-1]
    ]


@pytest.mark.parametrize(("flags", "rows"), [("", 6), ("--example tps60251_banks", 1)])
def test_the_plot_has_a_waveform_and_a_current_for_each_chip(tps, tmp_path, mocker, flags, rows):
    from matplotlib.figure import Figure

    saved = mocker.spy(Figure, "savefig")
    assert tps("demo", "--plot", tmp_path / "a.PNG", *flags.split()).status == 0
    assert imread(tmp_path / "a.PNG").std() > 0
    panels = saved.call_args.args[0].axes
    peaks = [max(max(line.get_ydata()) for line in panel.lines) for panel in panels]
    full_ma = [20, 20, 25.5, 19.4, 20.4, 25.5] if rows == 6 else [80]
    assert peaks[::2] == [1] * rows
    assert peaks[1::2] == pytest.approx(full_ma, rel=0.005)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--chip tps1", "unknown chip"),
        ("--vcd absent/a.vcd", "no folder absent"),
        ("--vcd .", "is a folder"),
        ("--vcd a.vcd --plot a.txt", ".png, .svg, .pdf"),
        ("--vcd a.png --plot ./a.png", "its own file"),
        ("--vcd a.vcd --board pico", "records the simulator"),
        ("--plot a.png --port auto", "records the simulator"),
        ("--board sim --port auto", "leave out --port"),
        ("--example tps_bench", "choose from ack_link, background"),
        ("--example tps60251_banks --chip tps61165", "is for the TPS60251"),
        ("--example ack_link --chip tps61187", "no EasyScale"),
    ],
)
def test_bad_flags_change_nothing(tps, tmp_path, monkeypatch, flags, words):
    monkeypatch.chdir(tmp_path)
    result = tps("demo", *flags.split())
    assert words in result.refusal
    assert not result.out
    assert not list(tmp_path.iterdir())
