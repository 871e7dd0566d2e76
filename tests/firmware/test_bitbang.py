"""The bitbang backend on stock MicroPython, in the emulator."""

import pytest

from tests.rig import files
from tps_drivers import sim


@pytest.fixture(params=["viper", "portable"])
def variant(request):
    return request.param


@pytest.fixture
def pico(boot_micropython, variant):
    pico = boot_micropython(files.library(without=["bitbang_viper"] * (variant == "portable")))
    pico.run("""
        import gc, machine, time
        from tps_drivers.tps61162 import TPS61162
        from tps_drivers.tps61165 import TPS61165
    """)
    return pico


def test_it_stays_legal_at_any_speed_under_a_busy_timer_and_the_collector(pico):
    one, other = sim.TPS61165(clock=pico.clock), sim.TPS61162(clock=pico.clock)
    pico.wiring.pin(2, one.ctrl)
    pico.wiring.pin(3, other.en, pull_up=True, rise_us=2.2)
    pico.run("""
        def busy(timer):
            time.sleep_us(400)
        timer = machine.Timer(freq=700, callback=busy)
        gc.threshold(4096)
        a, b = TPS61165(2, backend="bitbang"), TPS61162(3, backend="bitbang", ack=True)
        a.code = b.code = 3
    """)
    for mhz in (48, 125, 200):
        pico.set_mhz(mhz)
        pico.run("""
            a.code = b.code = 21  # awake when the speed changed
            gc.collect()
            a.restart(); b.restart()
            a.brightness = b.brightness = 1
        """)
    assert [frame.code for frame in one.frames] == [3] + [21, 21, 31] * 3
    assert [frame.code for frame in other.frames] == [3] + [21, 21, 511] * 3
    assert one.violations == other.violations == []
    assert pico.eval("a.retries + b.retries") == 0


def test_interrupts_are_masked_for_little_more_than_the_frame(pico, variant):
    chip = sim.TPS61165(clock=pico.clock)
    pico.wiring.pin(2, chip.ctrl)
    pico.run("led = TPS61165(2, backend='bitbang'); led.code = 5")
    masked_us = max(pico.masked_spans_us("led.code = 6; led.off()"))
    frame_us = chip.frames[-1].end_us - chip.frames[-1].time_us
    assert frame_us < masked_us < frame_us * 1.4
    assert (frame_us <= 500) == (variant == "viper")


def test_viper_compiles_from_source_and_a_mpy_for_another_core_is_passed_over(boot_micropython):
    name = "lib/tps_drivers/backends/micropython/bitbang_viper"
    source = files.ROOT / "tps_drivers/backends/micropython/bitbang_viper.py"
    for extra, has_viper in (
        ({name + ".py": source.read_bytes()}, True),
        ({name + ".mpy": files.compile_mpy(source, "xtensawin")}, False),
    ):
        pico = boot_micropython(files.library(without=["bitbang_viper"]) | extra)
        chip = sim.TPS61165(clock=pico.clock)
        pico.wiring.pin(2, chip.ctrl)
        pico.run("""
            from tps_drivers.tps61165 import TPS61165
            TPS61165(2, backend="bitbang").code = 21
        """)
        (frame,) = chip.frames
        assert (frame.code, frame.end_us - frame.time_us <= 500) == (21, has_viper)
