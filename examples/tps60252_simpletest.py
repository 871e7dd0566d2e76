"""Light a TPS60252's main bank at half its current, then fade it out."""

import tps_bench as bench

with bench.connect("TPS60252") as chip:  # TPS60252(i2c), from tps_drivers.tps60251
    chip.main.brightness = 0.5
    print("half brightness is code", chip.main.code)
    chip.main.fade_to(0, 1)
