"""The TPS61165 and the TPS61162 family in EasyScale mode, against their datasheets."""

import math

import pytest

from tps_drivers import sim
from tps_drivers.errors import DeviceError, NoAckError, TimingError
from tps_drivers.sim.events import Wake
from tps_drivers.tps61162 import TPS61162, TPS61162D, TPS61163
from tps_drivers.tps61165 import TPS61165

# fmt: off
TABLE_3_MV = [
    0, 5, 8, 11, 14, 17, 20, 23, 26, 29, 32, 35, 38, 44, 50, 56,
    62, 68, 74, 80, 86, 92, 98, 104, 116, 128, 140, 152, 164, 176, 188, 200,
]
# fmt: on


def wire_bits(frame):
    return "".join(str(bit.value) for bit in frame.bits)


@pytest.mark.parametrize("ack", [False, True])
@pytest.mark.parametrize("bitrate", [None, 2_000, 160_000])
def test_every_tps61165_code_gives_table_3(ack, bitrate):
    chip = sim.TPS61165(r_set=0.57)
    led = TPS61165(chip.ctrl, r_set=0.57, ack=ack, bitrate=bitrate, allow_low_codes=True)
    for code in range(31, 0, -1):
        led.code = code
        chip.clock.sleep(0.01)
        assert wire_bits(chip.frames[-1]) == f"01110010{ack:d}00{code:05b}"
        expected = pytest.approx(TABLE_3_MV[code] / 0.57)
        assert (chip.current_ma, led.current_ma) == (expected, expected)
    assert chip.violations == []


@pytest.mark.parametrize("driver", [TPS61162, TPS61163, TPS61162D])
@pytest.mark.parametrize("ack, gated", [(False, False), (True, True)])
def test_every_tps61162_code_is_its_share_of_511(driver, ack, gated):
    chip = getattr(sim, driver.__name__)(r_iset=63_400)
    led = driver(chip.en, chip.pwm if gated else None, r_iset=63_400, ack=ack)
    for code in range(1, 512):
        led.code = code
        chip.clock.sleep(0.01)
        assert wire_bits(chip.frames[-1])[::-1] == f"1000111100000{ack:d}0{code:09b}"
        expected = pytest.approx(1.229 / 63.4 * 1030 * code / 511)
        assert (chip.current_ma, led.current_ma) == (expected, expected)
    assert chip.violations == []


def test_every_bitrate_stays_inside_the_timing_table():
    for ack in (False, True):
        for bitrate in [*range(2_000, 4_000, 37), *range(4_000, 160_001, 1_300)]:
            chip = sim.TPS61165()
            TPS61165(chip.ctrl, ack=ack, bitrate=bitrate).code = 21
            assert (chip.code, chip.violations) == (21, [])


def test_current_picks_the_nearest_step():
    led = TPS61165(sim.TPS61165().ctrl, r_set=10)
    for tenths in range(1, 2000):
        led.current_ma = tenths / 100
        best = min(abs(mv - tenths / 10) for mv in TABLE_3_MV[3:])
        assert abs(TABLE_3_MV[led.code] - tenths / 10) == pytest.approx(best)


def test_the_erratums_codes_are_never_sent():
    chip = sim.TPS61165()
    led = TPS61165(chip.ctrl)
    for code in (1, 2):
        with pytest.raises(ValueError, match="destroy.*allow_low_codes"):
            led.code = code
    led.brightness = 1e-6
    led.code = 0
    assert chip.mode == "off"
    led.fade_to(1, 0.2)
    led.fade_to(0, 0.2)
    assert min(frame.code for frame in chip.frames) == 3


@pytest.mark.parametrize("keeps_code", [False, True])
def test_a_wake_to_a_low_level_does_not_flash(keeps_code):
    chip = sim.TPS61165(r_set=10, keeps_code=keeps_code)
    led = TPS61165(chip.ctrl)
    led.code = 31
    led.off()
    since = chip.clock.now_us
    led.code = 3
    chip.clock.sleep(0.02)
    # The frame is in before soft start takes the third of its 32 steps, at 639 µs.
    assert max(ma for time, ma in chip.history if time >= since) <= 20 * 2 / 32


def test_pwm_is_high_before_the_entry_and_low_when_off():
    chip = sim.TPS61162()
    led = TPS61162(chip.en, chip.pwm)
    led.code = 5
    assert next(chip.pwm.edges())[0] <= next(chip.en.edges())[0]
    assert sum(isinstance(event, Wake) for event in chip._events) == 1
    led.off()
    assert (chip.en.value, chip.pwm.value, chip.mode) == (False, False, "off")


@pytest.mark.parametrize("left_in", ["pwm", "easyscale"])
def test_a_new_driver_turns_off_what_an_earlier_program_left_on(left_in):
    chip = sim.TPS61165()
    TPS61165(chip.ctrl, mode=left_in).on()
    led = TPS61165(chip.ctrl)
    assert chip.mode == "off"
    led.code = 9
    assert (chip.code, chip.violations) == (9, [])


@pytest.mark.parametrize("stall_s", [0.0004, 0.003])
def test_a_stall_at_any_edge_is_mended(stall_s):
    for edge in range(1, 39):
        chip = sim.TPS61165()
        led = TPS61165(chip.ctrl)
        chip.ctrl.stall(stall_s, after_edges=edge)
        led.code = 20
        assert (chip.code, led.retries) == (20, 1)
        assert {frame.code for frame in chip.frames} == {20}


def test_retries_are_bounded_and_the_next_write_recovers():
    chip = sim.TPS61165()
    led = TPS61165(chip.ctrl)
    led.brightness = 0.5
    for edge in range(1, 5):
        chip.ctrl.stall(0.001, after_edges=edge)
    with pytest.raises(TimingError):
        led.code = 30
    assert (led.brightness, led.retries, chip.mode) == (0.5, 3, "off")
    led.on()
    assert chip.code == led.code == 22


def test_ctrl_c_inside_a_frame_leaves_the_chip_off():
    def interrupt():
        raise KeyboardInterrupt

    for lit_before in (False, True):
        chip = sim.TPS61165()
        led = TPS61165(chip.ctrl)
        led.code = 5 * lit_before
        chip.clock._after(50, interrupt)
        with pytest.raises(KeyboardInterrupt):
            led.code = 20
        assert (chip.mode, led.code, led.retries) == ("off", 5 * lit_before, 0)
        led.code = 21
        assert chip.code == 21


def test_the_errors_are_os_errors():
    assert issubclass(DeviceError, OSError)
    assert issubclass(NoAckError, DeviceError) and issubclass(TimingError, DeviceError)


@pytest.mark.parametrize(
    "options, error, words",
    [
        ({"mode": "PWM"}, ValueError, "'easyscale' or 'pwm', not 'PWM'"),
        ({"bitrate": 1_999}, ValueError, "2000 to 160000, not 1999"),
        ({"bitrate": 160_001}, ValueError, "160001"),
        ({"bitrate": math.nan}, ValueError, "nan"),
        ({"bitrate": "fast"}, TypeError, "bitrate.*'fast'"),
        ({"backend": "spi"}, ValueError, "'pio' or 'bitbang' or 'uart', not 'spi'"),
        ({"ack": "no"}, ValueError, "ack.*'no'"),
        ({"frequency": 50_000}, ValueError, "frequency=50000 has no use"),
        ({"mode": "pwm", "ack": True}, ValueError, "ack=True has no use"),
        ({"mode": "pwm", "bitrate": 0}, ValueError, "bitrate=0 has no use"),
        ({"mode": "pwm", "backend": "pio"}, ValueError, "backend='pio' has no use"),
        ({"mode": "pwm", "state_machine": 0}, ValueError, "state_machine=0 has no use"),
        ({"resistor": 0}, ValueError, "not 0"),
        ({"resistor": -10}, ValueError, "not -10"),
        ({"resistor": "10k"}, TypeError, "'10k'"),
        ({"resistor": 0.1}, ValueError, "mA, over the chip's .* ohms"),
        ({"resistor": 63_400, "max_current_ma": 0}, ValueError, "max_current_ma"),
    ],
)
@pytest.mark.parametrize("driver", [TPS61165, TPS61162])
def test_a_bad_option_is_refused_before_any_pin_moves(driver, options, error, words):
    clock = sim.Clock()
    pins = [sim.Pin(clock) for _ in range(1 if driver is TPS61165 else 2)]
    for pin in pins:
        pin.value = True
    resistor = "r_set" if driver is TPS61165 else "r_iset"
    options = {resistor if name == "resistor" else name: value for name, value in options.items()}
    with pytest.raises(error, match=words):
        driver(*pins, **options)
    assert all(pin.value for pin in pins)


def test_the_resistor_may_put_the_current_10_percent_over_the_rating():
    TPS61163(sim.TPS61163().en, r_iset=38_400)  # 32.97 mA
    with pytest.raises(ValueError, match="33.1 mA"):
        TPS61163(sim.TPS61163().en, r_iset=38_300)


def test_missing_doubled_and_wrong_pins_are_named():
    chip = sim.TPS61162()
    for arguments, error, words in [
        ({}, ValueError, "needs the en pin"),
        ({"pwm": chip.pwm}, ValueError, 'mode="pwm"'),
        ({"en": chip.en, "mode": "pwm"}, ValueError, "needs the pwm pin"),
        ({"en": chip.en, "pwm": chip.en}, ValueError, "two of the chip's pins"),
        ({"en": chip.en, "pwm": 18}, TypeError, "board.D17.*18"),
        ({"en": 17}, TypeError, "board.D17.*17"),
    ]:
        with pytest.raises(error, match=words):
            TPS61162(**arguments)
    assert not chip.en._used
