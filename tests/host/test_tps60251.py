"""The TPS60251, under both readings of software shutdown and on both kinds of bus."""

import pytest

from tps_drivers import sim
from tps_drivers.errors import DeviceError
from tps_drivers.tps60251 import TPS60251

# fmt: off
TABLE_MA = [  # steps 1 to 63 at 562 kΩ
    0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 2.0,
    2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0, 8.5, 9.0, 9.5, 10.0,
    10.5, 11.0, 11.5, 12.0, 12.5, 13.0, 13.5, 14.0, 14.5, 15.0, 15.5, 16.0, 16.5, 17.0, 17.5, 18.0,
    18.5, 19.0, 19.5, 20.0, 20.5, 21.0, 21.5, 22.0, 22.5, 23.0, 23.5, 24.0, 24.5, 25.0, 25.5,
]
# fmt: on
OUTPUTS = {"main": ["DM1", "DM2", "DM3", "DM4"], "sub": ["DS1", "DS2"], "aux": ["DM5"]}


class Busio:
    """A simulated bus in the shape of busio.I2C, for the real adafruit_bus_device."""

    def __init__(self, bus):
        self._bus, self.locked = bus, False
        self._tps_platform = bus._tps_platform

    def try_lock(self):
        assert not self.locked
        self.locked = True
        return True

    def unlock(self):
        self.locked = False

    def writeto(self, address, buffer, *, start, end):
        assert self.locked
        self._bus.writeto(address, buffer[start:end])

    def writeto_then_readfrom(self, address, out, into, *, out_start, out_end, in_start, in_end):
        assert self.locked and (in_start, in_end) == (0, len(into))
        self._bus.writeto(address, out[out_start:out_end], False)
        self._bus.readfrom_into(address, into)


@pytest.fixture(params=[False, True], ids=["clears", "keeps"])
def chip(request):
    chip = sim.TPS60251(keeps_registers=request.param)
    yield chip
    assert chip.violations == []


@pytest.fixture(params=["machine", "busio"])
def bus(request, chip):
    return chip.i2c if request.param == "machine" else Busio(chip.i2c)


def lit(chip):
    return {name: ma for name, ma in chip.outputs_ma.items() if ma}


def near(outputs, ma):
    return pytest.approx(dict.fromkeys(outputs, ma), rel=0.005)


@pytest.mark.parametrize("name", OUTPUTS)
def test_all_63_steps_from_shutdown(chip, bus, name):
    light = getattr(TPS60251(bus), name)
    for step, ma in enumerate(TABLE_MA, 1):
        light.code = step
        assert lit(chip) == near(OUTPUTS[name], ma)
        assert light.current_ma == pytest.approx(ma, rel=0.005)
        light.off()
        assert chip.registers[0] == 0


def test_the_four_aux_levels(chip, bus):
    aux = TPS60251(bus, dm5_mode="aux").aux
    assert aux.max_code == 4
    for code, ma in enumerate([16, 32, 56, 80], 1):
        aux.code = code
        assert lit(chip) == near(["DM5"], ma)
        assert aux.current_ma == pytest.approx(ma, rel=0.005)
        aux.off()


def test_another_r_is():
    chip = sim.TPS60251(r_is=1e6)
    driver = TPS60251(chip.i2c, r_is=1e6)
    driver.sub.current_ma = 18.43  # (1.254 / 1e6 + 1.276e-6) / 3.5e-6 of 25.5 mA
    assert (driver.sub.code, lit(chip)) == (63, near(OUTPUTS["sub"], 18.43))


def test_the_registers_bit_by_bit(chip, bus):
    driver = TPS60251(bus)
    driver.pump_mode, driver.open_lamp_detection = "1.5x", True
    driver.sub.outputs = (False, True)
    assert chip.registers[0] == 0  # all is off, so it stays shut down
    driver.main.code, driver.sub.code, driver.aux.code = 40, 20, 33
    assert chip.registers == [0b0111_0101, 20, 40, 33 << 2 | 0b10]
    driver.pump_mode, driver.open_lamp_detection = "1x", False
    driver.sub.outputs = [True, False]
    assert chip.registers == [0b0010_1101, 20, 40, 33 << 2 | 0b01]
    assert (driver.pump_mode, driver.open_lamp_detection) == ("1x", False)
    assert driver.sub.outputs == (True, False)


def test_dm5_can_follow_main(chip):
    driver = TPS60251(chip.i2c, dm5_mode="main")
    driver.main.code = 32
    assert lit(chip) == near([*OUTPUTS["main"], "DM5"], 10)
    with pytest.raises(ValueError, match="DM5 follows main"):
        driver.aux.on()


def test_a_value_left_from_64_steps_never_becomes_80_ma(chip):
    driver = TPS60251(chip.i2c)
    driver.main.code = driver.aux.code = 3
    driver.dm5_mode = "aux"
    assert (driver.aux.code, driver.aux.max_code) == (0, 4)
    driver.aux.code = 1
    assert sorted({round(outputs["DM5"], 1) for _, outputs in chip.history}) == [0, 0.3, 16]


def test_the_write_that_would_cross_230_ma_is_refused(chip):
    driver = TPS60251(chip.i2c, dm5_mode="aux")
    driver.main.on()
    driver.sub.on()
    driver.aux.code = 3
    transfers = chip.i2c.transfers
    for action in (driver.aux.fade_to, lambda level, _: setattr(driver.aux, "brightness", level)):
        with pytest.raises(ValueError, match="233.5 mA.*230"):
            action(1, 0.5)
    assert (driver.aux.code, chip.i2c.transfers) == (3, transfers)
    driver.sub.outputs = (True, False)
    driver.aux.code = 4
    with pytest.raises(ValueError, match="230"):
        driver.sub.outputs = (True, True)
    assert driver.sub.outputs == (True, False)


@pytest.mark.parametrize("mend", ["restart", "write"])
def test_verify_finds_a_brown_out(chip, bus, mend):
    driver = TPS60251(bus)
    assert driver.verify()
    driver.main.code = driver.sub.code = 32
    assert driver.verify()
    chip.brown_out()
    assert not driver.verify()
    if mend == "restart":
        driver.restart()
    else:
        driver.sub.code = 32
    assert driver.verify()
    assert lit(chip) == near(OUTPUTS["main"] + OUTPUTS["sub"], 10)


@pytest.mark.parametrize("with_ena", [False, True])
def test_a_new_driver_and_deinit_leave_it_shut_down(chip, with_ena):
    TPS60251(chip.i2c).main.on()
    with TPS60251(chip.i2c, chip.ena if with_ena else None) as driver:
        assert lit(chip) == {}
        driver.sub.on()
    assert (lit(chip), chip.ena.value) == ({}, not with_ena)
    with pytest.raises(ValueError, match="deinit"):
        driver.verify()


def test_a_missing_chip_is_named(chip, bus):
    with pytest.raises(DeviceError, match="0x76.*SDA, SCL"):
        TPS60251(bus, chip.ena, address=0x76)
    assert not chip.ena.value and not getattr(bus, "locked", False)


def test_a_wrapped_bus_keeps_virtual_time_and_a_mock_does_not_pass_for_one(chip, mocker):
    class Wrapper:
        def __getattr__(self, name):
            return getattr(chip.i2c, name)

    TPS60251(Wrapper()).main.fade_to(1, 0.1)
    assert chip.clock.now_us == pytest.approx(100_000, rel=0.05)
    bus = mocker.MagicMock()
    TPS60251(bus).main.fade_to(1, 0)
    assert bus.writeto.called


def test_a_refused_byte_that_shows_only_in_the_count(chip, mocker):
    driver = TPS60251(chip.i2c)
    mocker.patch.object(chip.i2c, "writeto", return_value=1)
    with pytest.raises(DeviceError, match="0x77"):
        driver.main.on()
    assert driver.main.code == 0


@pytest.mark.parametrize(
    "options, error",
    [
        ({"r_is": 562}, ValueError),
        ({"r_is": None}, TypeError),
        ({"address": 0xEE}, ValueError),
        ({"address": "0x77"}, TypeError),
        ({"dm5_mode": "torch"}, ValueError),
        ({"i2c": 1}, TypeError),
    ],
)
def test_a_bad_argument_is_named_before_anything_moves(chip, options, error):
    with pytest.raises(error, match=next(iter(options))):
        TPS60251(**{"i2c": chip.i2c, "ena": chip.ena, **options})
    assert chip.i2c.transfers == 0 and not chip.ena._used


def test_a_bad_setting_is_named(chip):
    driver = TPS60251(chip.i2c)
    for owner, name, value in [
        (driver, "pump_mode", "2x"),
        (driver, "dm5_mode", None),
        (driver, "open_lamp_detection", "yes"),
        (driver.sub, "outputs", (True,)),
        (driver.sub, "outputs", ("DS1", "DS2")),
    ]:
        before = getattr(owner, name)
        with pytest.raises((TypeError, ValueError), match=name):
            setattr(owner, name, value)
        assert getattr(owner, name) == before
