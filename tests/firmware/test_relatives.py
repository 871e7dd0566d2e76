"""The relatives' frames, on stock MicroPython in the emulator."""

import pytest

from tps_drivers import sim


@pytest.mark.parametrize("name, module", [("TPS61161", "tps61160"), ("TPS61158", "tps61158")])
def test_every_code_arrives_by_pio_and_bitbang_with_and_without_ack(micropython, name, module):
    micropython.run(f"from tps_drivers.{module} import {name}")
    ways = [(backend, ack) for backend in ("pio", "bitbang") for ack in (False, True)]
    for number, (backend, ack) in enumerate(ways, 2):
        chip = getattr(sim, name)(clock=micropython.clock)
        micropython.wiring.pin(number, chip.ctrl, pull_up=ack, rise_us=2.2 * ack)
        micropython.run(f"""
            with {name}({number}, backend={backend!r}, ack={ack}, allow_low_codes=True) as led:
                for code in range(31, 0, -1):
                    led.code = code
                led.code = 21
            assert (led.backend, led.retries) == ({backend!r}, 0)
        """)
        assert [frame.code for frame in chip.frames] == [*range(31, 0, -1), 21]
        assert {frame.ack_requested for frame in chip.frames} == {ack}
        assert (chip.mode, chip.violations) == ("off", [])
        if name == "TPS61158" and not ack:
            assert min(min(bit.low_us, bit.high_us) for bit in chip.frames[0].bits) > 4.9
