"""Plots, progress, and a file's text on its way to the terminal."""

import sys

import matplotlib
import pytest
from tps_tools.decode import command

from tests.decode.waves import Wave, vcd

FAULTY = Wave().enter().frame(21).frame(5, change={1: (10, 15)})


@pytest.fixture
def plotted(decode, tmp_path):
    """The texts and the source of a plot."""

    def plotted(capture):
        with matplotlib.rc_context({"svg.fonttype": "none"}):
            assert decode(capture, "--plot", tmp_path / "plot.svg").err == ""
        source = (tmp_path / "plot.svg").read_text(encoding="utf-8")
        return [part.rpartition(">")[2] for part in source.split("</text>")[:-1]], source

    return plotted


def test_the_plot_marks_bits_and_faults(plotted):
    texts, source = plotted(FAULTY)
    assert "0111001000010101" in "".join(texts)
    assert any(text.startswith("ratio: a bit's long part lasted 15.00 µs") for text in texts)
    red = "#d62728"
    assert red in source and red not in plotted(Wave().enter().frame(21))[1]


def test_a_plot_of_many_edges_or_of_no_frames(plotted):
    texts, source = plotted(vcd(a=Wave().pwm(1e5, 0.5, 10_000), b=Wave().pwm(1000, 0.5, 100)))
    assert {"a", "b"} <= set(texts) and len(source) < 1_000_000


def test_a_name_stays_text(decode, plotted):
    name = r"$\oops{$ 灯" + "\x1b[2J\u202e"
    capture = FAULTY.csv().replace("level", name)
    shown = r"$\oops{$ 灯\x1b[2J\u202e"
    assert shown in decode(capture, text=True).out
    assert shown in decode(capture, "--channel", "other").refusal
    assert any(shown in text for text in plotted(capture)[0])


@pytest.mark.parametrize(("name", "cause"), [("a.csv", ".png"), ("absent/a.png", "no folder")])
def test_a_bad_plot_name_writes_nothing(decode, tmp_path, name, cause):
    assert cause in decode(FAULTY, "--plot", tmp_path / name).refusal
    assert [path.name for path in tmp_path.iterdir()] == ["capture"]


def test_progress_shows_on_a_terminal_only(decode, monkeypatch):
    monkeypatch.setattr(command, "_QUIET_SECONDS", 0)
    assert decode(FAULTY).err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    result = decode(FAULTY)
    assert "reading" in result.err and "%" in result.err and result.codes == [21, 5]
