"""Light a TPS61161 at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61160 import TPS61161

with TPS61161(**tps_board.TPS61161) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
