"""Light a TPS61187 at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61187 import TPS61187

with TPS61187(**tps_board.TPS61187) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
