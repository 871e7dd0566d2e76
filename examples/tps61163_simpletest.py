"""Light a TPS61163 at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61162 import TPS61163

with TPS61163(**tps_board.TPS61163) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
