"""What every EasyScale backend must do. Those on firmware skip without the images."""

import pytest

from tests.rig.pico import BoardError
from tests.rig.targets import BACKENDS, Target
from tps_drivers.sim.events import Entry

# The ends of each range, and each pattern of neighbouring bits.
CODES = {"TPS61165": [3, 31, 10, 21, 12, 19, 16], "TPS61162": [1, 511, 170, 341, 204, 307, 256]}
# Code 10 is 32 mV over 10 Ω, or 10/511 of the 20 mA that 63.4 kΩ sets.
MA_AT_CODE_10 = {"TPS61165": 3.2, "TPS61162": 20 * 10 / 511}

# busio.UART has no break, so only a second pin can turn the chip off.
PAIRS = [(b, f) for b in BACKENDS for f in CODES if (b, f) != ("circuitpython-uart", "TPS61165")]
every_pair = pytest.mark.parametrize("target, family", PAIRS, indirect=["target"])
DEAF = [b for b in BACKENDS if b.endswith(("uart", "rmt"))]
with_ack = pytest.mark.parametrize(
    "target, family", [pair for pair in PAIRS if pair[0] not in DEAF], indirect=["target"]
)


@pytest.fixture
def target(request):
    return Target(request.param, request.getfixturevalue)


def codes(chip):
    return [frame.code for frame in chip.frames]


def entries(chip):
    return sum(isinstance(event, Entry) for event in chip._events)


@every_pair
def test_a_life_from_construction_to_deinit(target, family):
    chip = target.wire(family)
    target.open()
    assert target.eval("led.backend") == target.backend
    assert (chip.mode, chip.peak_ma) == ("off", 0)

    target.run(f"for code in {CODES[family]}: led.code = code")
    assert codes(chip) == CODES[family]
    assert entries(chip) == 1

    target.run("led.off()")
    target.wait_us(21_000 if target.backend == "uart" else 0)
    assert (chip.mode, chip.current_ma) == ("off", 0)

    target.run("led.code = 10")
    chip.brown_out()
    assert chip.mode == "pwm"
    target.run("led.restart()")
    target.wait_us(7000)
    assert chip.current_ma == pytest.approx(MA_AT_CODE_10[family], rel=0.005)

    target.run("led.deinit(); led.deinit()")
    target.wait_us(21_000)
    assert chip.mode == "off"
    with pytest.raises(BoardError, match="ValueError.*deinit"):
        target.run("led.code = 10")
    assert chip.violations == []


@with_ack
def test_ack_retries_gives_up_and_recovers(target, family):
    chip = target.wire(family, pull_up=True)
    target.open(ack=True)
    target.run(f"for code in {CODES[family]}: led.code = code")
    assert codes(chip) == CODES[family]
    assert all(frame.ack_requested for frame in chip.frames)
    assert target.eval("led.retries") == 0

    chip.lose_acks(1)
    target.run("led.code = 7")
    assert (chip.code, entries(chip), target.eval("led.retries")) == (7, 2, 1)

    chip.lose_acks(1000)
    with pytest.raises(BoardError, match="NoAckError.*no ACK"):
        target.run("led.code = 8")
    assert (chip.mode, target.eval("led.code")) == ("off", 7)

    chip.lose_acks(0)
    target.line.stick(False)
    with pytest.raises(BoardError, match="NoAckError.*stuck low"):
        target.run("led.code = 9")
    target.line.stick(None)

    chip._ack_us = 80  # the datasheet gives no minimum
    target.run("led.code = 9")
    assert chip.code == 9
    target.run("led.deinit()")
    target.wait_us(3000)
    assert (chip.mode, target.line.value) == ("off", False)  # in spite of the pull-up
    assert chip.violations == []


@every_pair
def test_a_bitrate_is_kept_legal_or_refused(target, family):
    chip = target.wire(family)
    accepted = []
    for bitrate in (2_000, 5_000, 160_000):
        try:
            target.open(bitrate=bitrate)
        except BoardError as error:
            assert "ValueError" in str(error) and "bitrate" in str(error)
            continue
        accepted.append(bitrate)
        target.run("led.code = 21; led.code = 10; led.deinit()")
        assert codes(chip)[-2:] == [21, 10]
        slowest_us = max(bit.low_us + bit.high_us for bit in chip.frames[-1].bits[:-1])
        assert slowest_us == pytest.approx(1e6 / bitrate, rel=0.3)
    assert 5_000 in accepted
    assert chip.violations == []


@pytest.mark.parametrize("target", DEAF, indirect=True)
def test_a_backend_that_cannot_listen_refuses_ack(target):
    target.wire("TPS61162")
    with pytest.raises(BoardError, match="ValueError: ack=True .* (UART|rmt), .* listen"):
        target.open(ack=True)
