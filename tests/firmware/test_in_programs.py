"""Background effects and staying on, on stock firmware in the emulator."""

import ast

import pytest

from tests.rig.pico import BoardError
from tps_drivers import sim
from tps_drivers.sim.events import Shutdown

IMPORTS = """
import json, rp2, time
from tps_drivers.tps61162 import TPS61162
from tps_drivers.tps61165 import TPS61165
"""


def wire(pico, number, name="TPS61165", pull_up=False):
    chip = getattr(sim, name)(clock=pico.clock)
    pico.wiring.pin(number, chip._line, pull_up)
    return chip


def test_effects_run_behind_the_program_and_stop_at_deinit(micropython):
    fading, blinking = wire(micropython, 2, "TPS61162"), wire(micropython, 3)
    failing = wire(micropython, 4, pull_up=True)
    micropython.run(IMPORTS + "a, b, c = TPS61162(2), TPS61165(3), TPS61165(4, ack=True)")
    micropython.run("""
        b.blink(0.02, 0.02)
        busy = []
        a.fade_to(1, 0.1, wait=False)
        while a.busy:
            busy.append(a.code)
        b.deinit()
    """)
    codes = [frame.code for frame in fading.frames]
    assert codes == sorted(set(codes)) and len(codes) >= 8 and codes[-1] == 511
    assert micropython.eval("len(set(busy))") >= 7
    frames = len(blinking.frames)
    micropython.wait_us(50_000)
    assert (len(blinking.frames), blinking.mode) == (frames, "off") and frames >= 3

    micropython.run("c.fade_to(1, 0.5, wait=False)")
    failing.lose_acks(4)
    micropython.run("while c.busy: pass")
    assert (failing.mode, micropython.eval("c.code")) == ("off", 0)
    with pytest.raises(BoardError, match="NoAckError"):
        micropython.run("c.on()")
    assert fading.violations == blinking.violations == failing.violations == []


def test_ten_steps_of_a_tenth_reach_each_end_in_32_bit_floats(micropython):
    micropython.run(IMPORTS + "led = TPS61165(2)\nfor _ in range(10): led.brightness += 0.1")
    assert micropython.eval("(led.code, led.brightness)") == (31, 1)
    micropython.run("for _ in range(10): led.brightness -= 0.1")
    assert micropython.eval("(led.code, led.brightness)") == (0, 0)


def test_an_easyscale_light_lasts_through_a_soft_reset_and_is_taken_over(micropython):
    ways = ["2", "3, ack=True", "4, backend='bitbang'", "5, backend='bitbang', ack=True", "6, 7"]
    chips = [wire(micropython, 2 + n, "TPS61162", "ack" in way) for n, way in enumerate(ways)]
    micropython.wiring.pin(7, chips[-1].pwm)
    micropython.run(IMPORTS + "values = []")
    for way in ways:
        micropython.run(f"""
            with TPS61162({way}) as led:
                led.code = 100
                values.append(led.leave_on())
        """)
    assert micropython.eval("[n for n in range(8) if rp2.StateMachine(n).active()]") == []
    values = ast.literal_eval(micropython.run("print(repr(json.dumps(values)))"))
    for chip in chips:
        chip._events.clear()
    micropython.soft_reset()
    micropython.run(IMPORTS + f"values = json.loads({values!r})")
    for n, way in enumerate(ways):
        micropython.run(f"led = TPS61162({way}, resume=values[{n}]); led.code += 1")
    for chip in chips:
        assert [frame.code for frame in chip.frames] == [100, 100, 101]
        assert not any(isinstance(event, Shutdown) for event in chip._events)
        assert chip.violations == []

    micropython.run("TPS61162(2).deinit(); led = TPS61162(2, resume=values[0])")
    assert (chips[0].code, chips[0].violations) == (100, [])


def test_pwm_can_be_left_only_at_full(micropython):
    chip = wire(micropython, 2)
    micropython.run(IMPORTS + "led = TPS61165(2, mode='pwm'); led.brightness = 0.5")
    with pytest.raises(BoardError, match="DeviceError.*cannot keep"):
        micropython.run("led.leave_on()")
    assert chip.duty == pytest.approx(0.5, abs=0.001)
    value = micropython.eval("(setattr(led, 'brightness', 1), led.leave_on())[1]")
    chip._events.clear()
    micropython.soft_reset()
    micropython.run(IMPORTS + f"led = TPS61165(2, mode='pwm', resume={value})")
    assert (chip.duty, chip._events) == (1, [])


def test_a_program_that_takes_our_machine_and_reads_nothing_is_noticed(micropython):
    chip = wire(micropython, 2)
    micropython.run(IMPORTS + "led = TPS61165(2, state_machine=2); led.code = 9")
    machine = micropython.mcu.pio[0].machines[2]

    def clear_fifo_at_init():  # as silicon does, and the emulator does not
        if not machine.enabled:
            machine.tx_fifo.reset()
        micropython.clock._after(10, clear_fifo_at_init)

    clear_fifo_at_init()
    micropython.run("""
        @rp2.asm_pio()
        def theirs():
            nop()
        rp2.StateMachine(2, theirs, freq=2000).active(1)
        led.code = 10
    """)
    assert (chip.code, micropython.eval("led.retries")) == (10, 1)


def test_on_circuitpython_update_moves_an_effect_and_a_pin_cannot_be_left_on(circuitpython):
    chip = wire(circuitpython, 2)
    circuitpython.run("""
        from tps_drivers.tps61165 import TPS61165
        led = TPS61165(pin.GPIO2)
        led.pulse(0.1, times=1, low=0.1)
    """)
    circuitpython.wait_us(10_000)
    assert chip.code == 6
    circuitpython.run("led.fade_to(1, 0.1, wait=False)\nwhile led.busy: led.update()")
    assert chip.code == 31 and len(chip.frames) > 10
    with pytest.raises(BoardError, match="DeviceError.*cannot keep"):
        circuitpython.run("led.leave_on()")
    circuitpython.run("led.code = 9")
    assert (chip.code, chip.violations) == (9, [])
