"""Light a TPS61165 at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61165 import TPS61165

with TPS61165(**tps_board.TPS61165) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
