"""Every Python example in the README and docs/ runs, and every link leads somewhere."""

import re
import sys
import types

import pytest

from tests.rig.files import ROOT
from tests.rig.linux import Serial, VirtualLinux
from tps_drivers import sim

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


class Timer:
    """One shot, on the simulator's clock."""

    ONE_SHOT, clock = 0, None

    def init(self, mode, period, callback):
        self.clock._alarms[lambda: callback(self)] = self.clock.now_us + period * 1000

    def deinit(self):
        pass


@pytest.fixture
def chips(monkeypatch, tmp_path):
    """Models on the pins of the wiring table, behind stand-ins for the platforms' modules."""
    clock = VirtualLinux(monkeypatch).clock
    names = ("TPS61165", "TPS61163", "TPS60251", "TPS61187")
    chips = one, two, pump, six = [getattr(sim, name)(clock=clock) for name in names]
    pins = {2: one.ctrl, 6: two.en, 7: two.pwm, 3: pump.ena, 10: six.pwm, 11: six.en, 12: six.fpo}
    pins[15] = types.SimpleNamespace(irq=lambda *args: None)

    def pin(number, *args):
        return pins.get(number)

    pin.IN = pin.PULL_UP = pin.IRQ_FALLING = 0
    monkeypatch.chdir(tmp_path)
    machine = types.SimpleNamespace(
        Pin=pin,
        Timer=type("Timer", (Timer,), {"clock": clock}),
        I2C=lambda *args, **kwargs: pump.i2c,
        ADC=lambda pin: types.SimpleNamespace(read_u16=lambda: int(clock.now_us / 200)),
    )
    monkeypatch.setitem(sys.modules, "machine", machine)
    monkeypatch.setitem(sys.modules, "board", types.SimpleNamespace(D13=two.pwm))
    monkeypatch.setattr("serial.Serial", lambda device: Serial(two.en))
    monkeypatch.setattr("time.sleep", clock.sleep)
    return chips


@pytest.mark.parametrize(
    "source",
    [
        pytest.param(source, id=f"{page.stem}-{number}")
        for page in PAGES
        for number, source in enumerate(examples(page), 1)
    ],
)
def test_an_example_runs_and_prints_what_it_says(source, chips, capsys):
    names = {}
    exec(source, names)
    for name, function in names.items():
        if name.startswith("test_"):
            function()
    promised = re.findall(r"print\(.*\)  # (.*)", source)
    printed = capsys.readouterr().out.split()
    assert list(map(float, printed)) == pytest.approx(
        [float(n) for p in promised for n in p.split()]
    )
    assert [chip.violations for chip in chips] == [[]] * 4

    if "class Example" in source:
        chip = sim.TPS61165()
        names["Example"](chip.ctrl).code = 21
        assert "address 0x5A" in chip.violations[0].message


def test_the_readmes_example_runs_on_firmware(micropython):
    chip = sim.TPS61165(r_set=10, clock=micropython.clock)
    micropython.wiring.pin(2, chip.ctrl)
    micropython.run(examples(ROOT / "README.md")[0])
    assert [frame.code for frame in chip.frames] == list(range(24, 32))  # 11.6 mA, up to full
    assert (chip.mode, chip.violations) == ("off", [])


def test_the_recipe_keeps_its_level_from_one_run_to_the_next(chips):
    (source,) = [text for text in examples(ROOT / "docs/recipes.md") if "leave_on" in text]
    for _ in range(2):
        exec(source, {})
    assert [frame.code for frame in chips[0].frames] == [14, 14, 22]  # 50 mV, and then 98


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
