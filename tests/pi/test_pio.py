"""The Pi 5's PIO, on a fake of /dev/pio0 that executes the program."""

import os
import subprocess
from pathlib import Path

import pytest

from tests.rig.pi import pio
from tests.rig.pi.fixtures import shutdowns

HEADER = Path(os.environ.get("RP1_PIO_HEADER", "/usr/include/piolib/rp1_pio_if.h"))
# PIO_IOC_..., as a C compiler works them out from that header.
REQUESTS = {
    "ADD_PROGRAM": 0x4044660B,
    "SM_CLAIM": 0x40026614,
    "SM_INIT": 0x4014661E,
    "SM_EXEC": 0x40066620,
    "SM_CLEAR_FIFOS": 0x40026621,
    "SM_SET_PINS": 0x400C6623,
    "SM_SET_PINDIRS": 0x400C6624,
    "SM_SET_ENABLED": 0x40046625,
    "SM_PUT": 0x40086629,
    "SM_GET": 0xC008662A,
    "SM_FIFO_STATE": 0x4008662C,
    "GPIO_SET_FUNCTION": 0x40046633,
}


@pytest.fixture
def pi(boot_pi):
    return boot_pi(5)


def run(pi, name, *lines):
    module = {"TPS61165": "tps61165", "TPS61158": "tps61158"}.get(name, "tps61162")
    start = f"import board, functools\nfrom tps_drivers.{module} import {name}\n"
    make = f"make = functools.partial({name}, backend='pio')\n"
    return pi.run(start + make + "\n".join(lines))


def refusal(pi, *lines):
    *first, last = lines
    attempt = f"try: {last}\nexcept (OSError, ValueError) as error: print(repr(error))"
    return run(pi, "TPS61165", *first, attempt)


@pytest.mark.parametrize("options", ["", "ack=True", "bitrate=160_000", "bitrate=2_000"])
@pytest.mark.parametrize(
    "name, pin, codes",
    [
        ("TPS61165", "ctrl", range(3, 32)),
        ("TPS61158", "ctrl", range(3, 32, 7)),
        ("TPS61163A", "en", range(1, 512, 17)),
    ],
)
def test_codes_arrive_with_no_breach(pi, name, pin, codes, options):
    chip = pi.wire(name, **{pin: 27})
    getattr(chip, pin)._pulled_up = "ack" in options
    sweep = f"for code in {codes}: led.code = code"
    out = run(
        pi,
        name,
        f"led = make(board.D27, {options})",
        sweep,
        "led.off(); led.on(); led.deinit()",
        "print(led.backend, led.retries)",
    )
    assert out == "pio 0\n"
    assert [frame.code for frame in chip.frames] == [*codes, codes[-1]]
    assert (chip.mode, chip.violations) == ("off", [])
    assert shutdowns(chip) == 2 or "ack" in options  # whose pull-up woke it before we began


def test_a_missing_ack_is_retried_and_then_raised(pi):
    chip = pi.wire("TPS61165", ctrl=17)
    chip.ctrl._pulled_up = True
    chip.lose_acks(1000)
    assert "NoAckError" in refusal(pi, "led = make(board.D17, ack=True)", "led.code = 9")
    assert len(chip.frames) == 3
    assert pi.pio.heard == set(pio.IOCTLS)


def test_four_lights_share_the_program_and_a_fifth_is_refused(pi):
    chips = [pi.wire("TPS61165", ctrl=gpio) for gpio in (22, 23, 24, 25)]
    lines = (
        "leds = [make(pin) for pin in (board.D22, board.D23, board.D24, board.D25)]",
        "for code, led in enumerate(leds, 5): led.code = code",
    )
    assert "no PIO state machine is free" in refusal(pi, *lines, "make(board.D26)")
    assert [[frame.code for frame in chip.frames] for chip in chips] == [[5], [6], [7], [8]]


@pytest.mark.parametrize(
    "second, reason",
    [
        ("state_machine=2", "state_machine=2 is in use"),
        ("state_machine=4", "state_machine must be"),
        ("ack=True", "no room for 25 instructions"),
    ],
)
def test_what_another_light_has_is_refused(pi, second, reason):
    assert reason in refusal(
        pi, "a = make(board.D22, state_machine=2)", f"make(board.D23, {second})"
    )
    assert pi.header.pins[23].function == "in"


def test_it_needs_a_pi_5_and_its_device(boot_pi, pi):
    assert "needs a Pi 5" in refusal(boot_pi(4), "make(board.D17)")
    (pi.root / "dev/pio0").unlink()
    assert "cannot open /dev/pio0" in refusal(pi, "make(board.D17)")


def test_it_is_not_the_default(pi):
    assert run(pi, "TPS61165", "print(TPS61165(board.D17).backend)") == "bitbang\n"


def test_the_fake_takes_only_the_headers_requests():
    assert {row[0]: pio.request_for(n) for n, row in pio.IOCTLS.items()} == REQUESTS


@pytest.mark.skipif(not HEADER.exists(), reason="set RP1_PIO_HEADER to piolib's rp1_pio_if.h")
def test_every_ioctl_is_laid_out_as_in_the_header():
    claims = []
    for name, _, c_name, args in pio.IOCTLS.values():
        struct = f"struct rp1_{c_name}_args"
        claims.append(f"PIO_IOC_{name} == {REQUESTS[name]}")
        for field, _ in args._fields_:
            claims.append(f"offsetof({struct}, {field}) == {getattr(args, field).offset}")
            claims.append(f"sizeof((({struct} *)0)->{field}) == {getattr(args, field).size}")
    for place, register in enumerate(("clkdiv", "execctrl", "shiftctrl", "pinctrl")):
        claims.append(f"offsetof(rp1_pio_sm_config, {register}) == {4 * place}")
    source = f'#include <stddef.h>\n#include <stdint.h>\n#include "{HEADER}"\n'
    source += "\n".join(f'_Static_assert({claim}, "");' for claim in claims)
    subprocess.run(["cc", "-fsyntax-only", "-xc", "-"], input=source, text=True, check=True)
