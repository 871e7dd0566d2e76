"""Light a TPS61169 at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61169 import TPS61169

with TPS61169(**tps_board.TPS61169) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
