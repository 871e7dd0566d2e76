"""Test an EasyScale link: ask the chip to acknowledge each frame, and count the errors.

The line is open drain here, so it needs a pull-up: 4.7 kΩ to 3.3 V. That also lights the LEDs at
full whenever no program holds the line low.
"""

import tps_bench as bench

from tps_drivers.errors import DeviceError

ROUNDS = 5
FRAMES_A_ROUND = 100

name = bench.first_chip()
if not bench.takes(name, "easyscale"):
    raise ValueError(f"the {name} has no EasyScale link to test")

with bench.connect(name, ack=True) as led:
    print(f"{name}, {led.backend} backend, with ACK")
    frames = failed = 0
    last_error = "check the pull-up, the ground and the length of the wire"
    for _ in range(ROUNDS):
        for step in range(1, FRAMES_A_ROUND + 1):
            frames += 1
            try:
                led.brightness = step / FRAMES_A_ROUND
            except DeviceError as error:  # the driver has used up its own retries
                failed += 1
                last_error = str(error)
        print(f"  {frames} frames, {led.retries} retries, {failed} failed")
    if failed or led.retries:
        raise DeviceError(f"{led.retries} retries and {failed} failed frames; {last_error}")
