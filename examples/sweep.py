"""Step through the range, and print the current that a meter in one LED string should read."""

import tps_bench as bench

STEPS = 9
SECONDS_A_STEP = 3

name = bench.first_chip()
with bench.connect(name) as chip:
    light = bench.main_light(chip)
    print(f"{name}: the current to expect in each string. Fit the meter with the power off.")
    for _ in bench.steps(light, STEPS):
        print(" ", bench.level(light))
        bench.sleep(SECONDS_A_STEP)
