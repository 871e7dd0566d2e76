"""Each module's simpletest on stock firmware, from deploy's files, wired as the manual says."""

import pytest
from tps_tools.deploy import compiler, modules
from tps_tools.deploy.runtime import Runtime

from tests.rig.files import ROOT
from tests.rig.wiring import Wiring
from tps_drivers import sim

PICO = Runtime("micropython", mpy=6 | 3 << 8 | 4 << 10)
DUAL = {"en": 6, "pwm": 7}
# The GP numbers, and the step nearest to half of full scale in mA.
BENCHES = {
    "TPS61165": ({"ctrl": 2}, 9.8),
    "TPS61162": (DUAL, 10.0),
    "TPS61163": (DUAL, 10.0),
    "TPS61162D": (DUAL, 10.0),
    "TPS60251": ({"ena": 3}, 13.0),
    "TPS61187": ({"pwm": 10, "en": 11, "fpo": 12}, 9.71),
    "TPS61169": ({"ctrl": 2}, 10.2),
    "TPS61158": ({"ctrl": 2}, 9.8),
    "TPS61161": ({"ctrl": 2}, 9.8),
}


@pytest.mark.parametrize("name", BENCHES)
def test_simpletest(boot_micropython, name):
    files = dict(compiler.build(source, PICO) for source in modules.needed(PICO, [name]))
    files["tps_board.py"] = (ROOT / "boards/pico_micropython.py").read_bytes()
    pico = boot_micropython({f"lib/{path}": contents for path, contents in files.items()})
    pico.set_mhz(20)  # fewer cycles to emulate in each second of the fade
    pins, half_ma = BENCHES[name]
    chip, wiring = getattr(sim, name)(clock=pico.clock), Wiring(pico)
    for pin, number in pins.items():
        wiring.pin(number, getattr(chip, pin))
    if name == "TPS60251":
        wiring.i2c(chip, sda=4, scl=5)

    pico.run((ROOT / f"examples/{name.lower()}_simpletest.py").read_text())

    currents = [ma["DM1"] if name == "TPS60251" else ma for _, ma in chip.history]
    assert max(currents) == pytest.approx(half_ma, rel=0.02)
    assert len(set(currents)) > 15
    assert (currents[-1], chip.violations) == (0, [])
