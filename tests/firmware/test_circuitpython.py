"""What is CircuitPython's own. The conformance suite and the PWM and I2C tests run on it too."""

import pytest

from tps_drivers import sim


@pytest.fixture
def chip(circuitpython):
    chip = sim.TPS61165(clock=circuitpython.clock)
    circuitpython.wiring.pin(2, chip.ctrl)
    circuitpython.run("from tps_drivers.tps61165 import TPS61165")
    return chip


def pulses(chip):
    times = [time for time, _ in chip.ctrl.edges()]
    return [later - earlier for earlier, later in zip(times, times[1:])]


def test_pio_makes_the_same_waveform_as_on_micropython(circuitpython, chip, micropython):
    twin = sim.TPS61165(clock=micropython.clock)
    micropython.wiring.pin(2, twin.ctrl)
    micropython.run("from tps_drivers.tps61165 import TPS61165; TPS61165(2).code = 21")
    circuitpython.run("led = TPS61165(pin.GPIO2); led.code = 21")
    assert chip.code == 21
    assert pulses(chip) == pytest.approx(pulses(twin), abs=0.2)


def test_a_ready_digitalinout_is_bit_banged_and_stays_its_owners(circuitpython, chip):
    circuitpython.run("""
        import digitalio
        other = digitalio.DigitalInOut(pin.GPIO2)
        with TPS61165(other) as led:
            led.code = 21
        assert (led.backend, other.value) == ("bitbang", False)
    """)
    assert ([frame.code for frame in chip.frames], chip.violations) == ([21], [])


def test_with_every_machine_taken_it_falls_back(circuitpython, chip):
    circuitpython.run("""
        import array, rp2pio
        machines, idle = [], array.array("H", [0])
        try:
            while True:
                machines.append(rp2pio.StateMachine(idle, 2000))
        except RuntimeError:
            led = TPS61165(pin.GPIO2)
        for machine in machines:
            machine.deinit()
        led.code = 21
    """)
    assert (circuitpython.eval("led.backend"), chip.code) == ("bitbang", 21)


@pytest.mark.parametrize("backend", ["pio", "bitbang"])
def test_a_pull_up_never_has_the_line_between_one_driver_and_the_next(circuitpython, backend):
    chip = sim.TPS61165(clock=circuitpython.clock)
    circuitpython.wiring.pin(2, chip.ctrl, pull_up=True)
    make = f"led = TPS61165(pin.GPIO2, ack=True, backend='{backend}')"
    circuitpython.run(f"from tps_drivers.tps61165 import TPS61165; {make}; led.code = 9; led.off()")
    edges = list(chip.ctrl.edges())
    circuitpython.run(f"for _ in range(9):\n led.deinit(); {make}")  # more than it has machines
    assert list(chip.ctrl.edges()) == edges
    circuitpython.run("led.code = 21")
    assert (chip.code, chip.violations) == (21, [])
