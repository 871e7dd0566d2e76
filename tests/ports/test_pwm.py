"""PWM on each port's stand-in, which keeps the settings but makes no pulses."""

import pytest

from tests.rig.pico import BoardError

IMPORTS = """
from tps_drivers.tps61165 import TPS61165
from tps_drivers.tps61187 import TPS61187
"""


@pytest.fixture
def start(stand_in):
    def start(port):
        board = stand_in(port)
        board.run(IMPORTS + ("" if port.startswith("cp_") else "from machine import Pin, PWM"))
        return board

    return start


@pytest.mark.parametrize("port", ["esp32", "stm32_pwm", "nrf52840", "samd21"])
def test_a_light_can_be_made_again_and_again(start, port):
    board = start(port)
    for _ in range(6):  # an nRF has four units
        board.run("led = TPS61165(2, mode='pwm'); led.brightness = 0.25")
        assert board.eval("Pin(2).pwm.freq(), Pin(2).pwm.duty") == (20_000, 16384)
        board.run("led.deinit()")
        assert board.eval("Pin(2).output()") == 0


@pytest.mark.parametrize("port", ["cp_espressif", "cp_samd21", "cp_nrf"])
def test_a_light_on_circuitpython(start, port):
    board = start(port)
    for _ in range(2):
        board.run("led = TPS61165(pin.GPIO2, mode='pwm'); led.brightness = 0.25")
        assert board.eval("pin.GPIO2.pwm.frequency, pin.GPIO2.pwm.duty") == (20_000, 16384)
        board.run("led.deinit()")
    assert board.eval("pin.GPIO2.claimed") == (port == "cp_espressif")  # against its pull-up


def test_an_stm32_before_1_28_says_that_it_has_none(stand_in):
    with pytest.raises(BoardError, match="ValueError: .* no machine.PWM.* 1.28"):
        stand_in("stm32").run(IMPORTS + "TPS61165(2, mode='pwm')")


@pytest.mark.parametrize("port", ["esp8266", "stm32_pwm", "samd21"])
def test_a_second_light_may_share_a_timer_but_not_retune_it(start, port):
    board = start(port)
    board.run("first = TPS61187(4, frequency=500); first.brightness = 0.5")
    with pytest.raises(BoardError, match=r"ValueError: Pin\(5\) shares a PWM timer .* 500 Hz"):
        board.run("TPS61187(5, frequency=800)")
    assert board.eval("list(PWM.timers.values())") == [500]
    board.run("TPS61187(5, frequency=500).deinit(); first.deinit(); TPS61187(5, frequency=800)")
    assert board.eval("list(PWM.timers.values())") == [800]


@pytest.mark.parametrize("port", ["stm32_pwm", "samd21"])
def test_lights_on_two_timers_have_their_own_frequencies(start, port):
    board = start(port)
    board.run("TPS61187(4, frequency=500); TPS61187(8, frequency=800)")
    assert board.eval("sorted(PWM.timers.values())") == [500, 800]


def test_two_lights_on_one_output_are_refused(start):
    with pytest.raises(BoardError, match="ValueError: .* shares a PWM output"):
        start("stm32_pwm").run("TPS61187(4); TPS61187(20)")


def test_an_esp8266_stops_at_1_khz_and_10_bits(start):
    board = start("esp8266")
    board.run("led = TPS61187(4, frequency=200); led.brightness = 1e-9")
    assert board.eval("Pin(4).pwm.duty") > 0
    with pytest.raises(BoardError, match="ValueError: frequency=20000 .* 1000 Hz"):
        board.run("TPS61165(5, mode='pwm')")
    assert board.eval("Pin(4).pwm.freq()") == 200
