"""Breathe in the background, while the program gets on with counting."""

import tps_bench as bench

name = bench.first_chip()
with bench.connect(name) as chip:
    light = bench.main_light(chip)
    light.pulse(2, times=2)
    count = 0
    while light.busy:
        light.update()  # only CircuitPython needs this
        bench.sleep(0.01)
        count += 1
        if count % 25 == 0:
            print(f"count {count // 25:2d}  {name}", bench.level(light))
