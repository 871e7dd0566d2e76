"""Light a TPS61162D at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61162 import TPS61162D

with TPS61162D(**tps_board.TPS61162D) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
