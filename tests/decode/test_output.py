"""Plots, progress, and a file's text on its way to the terminal."""

import sys
from itertools import combinations

import matplotlib
import pytest
from matplotlib.figure import Figure
from tps_tools.decode import command

from tests.decode.waves import Wave, scope_csv, vcd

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


@pytest.fixture
def panels(decode, tmp_path, monkeypatch):
    """The axes of a plot, laid out."""

    def panels(capture):
        saved = []
        monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure))
        assert decode(capture, "--plot", tmp_path / "plot.png").err == ""
        saved[0].draw_without_rendering()
        return saved[0].axes

    return panels


def labels(axes):
    return {text.get_text(): text.get_position()[0] for text in axes.texts}


@pytest.mark.parametrize(
    ("chip", "middles_us"),  # of bits of 40 µs; a TPS61165's bytes are 20 µs apart
    [
        ("TPS61165", {"address 0x72": 160, "RFA": 360, "data 21": 560}),
        ("TPS61162", {"data 21": 180, "RFA": 420, "address 0x8F": 800}),
    ],
)
def test_a_close_up_labels_the_fields(panels, chip, middles_us):
    found = labels(panels(Wave(chip).enter().frame(21))[1])
    assert {name: found[name] * 1000 - 3600 for name in middles_us} == pytest.approx(middles_us)


def test_close_ups_show_each_kind_of_fault_once(panels):
    wave = Wave().enter().frames([5] * 7, change={1: (10, 15)}).frame(6, ack=10)
    captions = [axes.get_title("left") for axes in panels(wave.frame(7, address=0x4E))[1:]]
    assert [caption.split(":")[0] for caption in captions] == ["ratio", "no-ack", "address"]


def test_an_analogue_plot_shows_the_volts_the_limits_and_every_spike(panels):
    volts = Wave().enter().frame(21).volts(0.1, 5)
    volts[9001] = -2
    wave, *limits = panels(scope_csv(volts))[0].lines
    assert set(wave.get_ydata()) == {-2, 0.1, 5}
    assert {line.get_ydata()[0] for line in limits} == {0.4, 1.2}


def test_nothing_covers_a_label(panels):
    wave = Wave(short=3, long=7).enter().frames(range(3, 32), gap=20)
    for axes in panels(scope_csv(wave.frame(5, ack=500, change={1: (4, 6)}).volts(high=18))):
        boxes = [text.get_window_extent() for text in axes.texts]
        assert len(boxes) > 10 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
        marks = [path for lines in axes.collections for path in lines.get_paths()]
        drawn = [mark.transformed(axes.get_xaxis_transform()) for mark in marks]
        drawn.append(axes.lines[0].get_path().transformed(axes.transData))
        inside = [box for box in boxes if box.x0 < axes.bbox.x1]
        assert max(path.get_extents().y1 for path in drawn) < min(box.y0 for box in inside)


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
