"""The models must object as silicon would, or the other tests prove nothing."""

import pytest

from tps_drivers import sim

ENTRY = [(1, 150), (0, 300), (1, 10)]


def play(pin, pulses):
    for level, us in pulses:
        pin.value = level
        pin._clock.sleep_us(us)


def frame(data, address=0x72, short=3, long=9, end=3):
    pulses = []
    for byte in (address, data):
        for bit in f"{byte:08b}":
            pulses += [(0, short), (1, long)] if bit == "1" else [(0, long), (1, short)]
        pulses += [(0, end), (1, 5)]
    return pulses


def rules(chip):
    return {violation.rule for violation in chip.violations}


@pytest.mark.parametrize(
    "pulses, broken",
    [
        (ENTRY + frame(9), set()),
        (ENTRY + frame(9, short=2, long=4.25), set()),
        (ENTRY + frame(9, short=180, long=360, end=360), set()),
        (ENTRY + frame(9, short=1.9), {"pulse"}),
        (ENTRY + frame(9, long=5.9), {"ratio"}),
        (ENTRY + frame(9, short=2, long=4), {"bitrate"}),
        (ENTRY + [(0, 361), (1, 5)], {"stall"}),
        (ENTRY + [(0, 5), (1, 361), (0, 5)], {"stall"}),
        (ENTRY + frame(9, end=1.9), {"end-of-stream"}),
        (ENTRY + frame(9, address=0x73), {"address"}),
        (ENTRY + frame(0) + frame(9), {"erratum"}),
        (ENTRY + frame(2) + frame(9), {"erratum"}),
        (ENTRY + frame(9 | 0x80), {"contention"}),
        ([(1, 99), (0, 300), (1, 10)], {"entry"}),
        ([(1, 150), (0, 259), (1, 10)], {"entry"}),
        ([(1, 500), (0, 501), (1, 10)], {"entry"}),
        ([(1, 100), (0, 100)] * 20, {"frequency"}),
    ],
)
def test_each_breach_of_the_table_is_reported(pulses, broken):
    chip = sim.TPS61165()
    play(chip.ctrl, pulses)
    assert rules(chip) == broken


def test_without_end_of_stream_the_last_bit_is_lost():
    chip = sim.TPS61165()
    play(chip.ctrl, ENTRY + frame(9)[:-2] + [(1, 1000)])
    assert chip.code == 31


def test_soft_start_takes_32_steps_of_213_us():
    chip = sim.TPS61165(r_set=10)
    currents = []
    for us in (200, 3300, 3400):
        play(chip.ctrl, [(1, us)])
        currents.append(chip.current_ma)
    assert (chip.mode, currents) == ("pwm", [0, 10, 20])


@pytest.mark.parametrize("low_us, mode", [(2499, "easyscale"), (2501, "pwm")])
def test_a_long_low_shuts_it_down_and_it_wakes_deaf(low_us, mode):
    chip = sim.TPS61165()
    play(chip.ctrl, [*ENTRY, (0, low_us), (1, 10)])
    assert chip.mode == mode


@pytest.mark.parametrize("keeps_code, code", [(False, 31), (True, 9)])
def test_both_readings_of_what_a_shutdown_keeps(keeps_code, code):
    chip = sim.TPS61165(keeps_code=keeps_code)
    play(chip.ctrl, ENTRY + frame(9) + [(0, 3000)] + ENTRY)
    assert chip.code == code


def test_a_tps61162_misses_an_entry_that_comes_before_pwm():
    chip = sim.TPS61162()
    chip.pwm.value = False
    play(chip.en, ENTRY)
    assert chip.mode == "off"
    play(chip.pwm, [(1, 7000)])
    assert (chip.mode, round(chip.current_ma)) == ("pwm", 20)
    play(chip.pwm, [(0, 19_900)])
    assert (chip.mode, chip.current_ma) == ("pwm", 0)
    chip.clock.sleep_us(200)
    assert chip.mode == "off"


def test_a_duty_under_the_floor_is_reported():
    chip = sim.TPS61162()
    play(chip.pwm, [(1, 0.19), (0, 19.81)] * 5)
    assert rules(chip) == {"duty"}


def test_phase_shift_follows_a_rise_of_one_step_but_only_a_fall_of_two():
    chip = sim.TPS61187(r_fpwm=9_090)
    steps = []
    for step in (128, 129, 128, 127):
        play(chip.pwm, [(1, step), (0, 256 - step)] * 20)
        steps.append(round(chip.current_ma / 19.426 * 256))
    assert steps == [128, 129, 129, 127]


def test_skipped_pwm_cycles_still_show_in_the_edges():
    pin = sim.Pin(clock := sim.Clock())
    pin._tps_platform.open_pwm(pin, 10_000, False).set_duty(16384)
    clock.sleep(0.10001)
    rises = [time for time, level in pin.edges() if level]
    assert rises == pytest.approx([100 * cycle for cycle in range(1001)])


@pytest.mark.parametrize("keeps, main_ma", [(False, 0), (True, 10)])
def test_both_readings_of_software_shutdown(keeps, main_ma):
    chip = sim.TPS60251(keeps_registers=keeps)
    for message in (b"\x00\x01", b"\x02\x20", b"\x00\x00", b"\x00\x21"):
        chip.i2c.writeto(0x77, message)
    assert chip.outputs_ma["DM1"] == pytest.approx(main_ma, rel=0.005)


@pytest.mark.parametrize(
    "misuse, rule",
    [
        (lambda bus: bus.writeto(0x77, b"\x01\x02\x03"), "i2c"),
        (lambda bus: bus.writeto(0x77, b"\x04\x00"), "i2c"),
        (lambda bus: (bus.writeto(0x77, b"\x01"), bus.readfrom_into(0x77, bytearray(1))), "i2c"),
        (lambda bus: [bus.writeto(0x77, m) for m in (b"\0>", b"\1?", b"\2?", b"\3\x0c")], "budget"),
    ],
)
def test_the_bus_is_strict(misuse, rule):
    chip = sim.TPS60251()
    misuse(chip.i2c)
    assert rules(chip) == {rule}


def test_ena_low_clears_the_registers_and_silences_the_chip():
    chip = sim.TPS60251(keeps_registers=True)
    chip.i2c.writeto(0x77, b"\x02\x20")
    assert chip.i2c.scan() == [0x77]
    chip.ena.value = False
    assert (chip.registers, chip.i2c.scan()) == ([0, 0, 0, 0], [])
