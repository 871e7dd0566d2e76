"""Light a TPS60251's main bank at half its current, then fade it out."""

import tps_board

from tps_drivers.tps60251 import TPS60251

with TPS60251(tps_board.i2c(), **tps_board.TPS60251) as chip:
    chip.main.brightness = 0.5
    print("half brightness is code", chip.main.code)
    chip.main.fade_to(0, 1)
