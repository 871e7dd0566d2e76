"""Light a TPS61162A at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61162 import TPS61162A

with TPS61162A(**tps_board.TPS61162A) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
