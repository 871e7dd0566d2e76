"""Light a TPS61158 at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61158 import TPS61158

with TPS61158(**tps_board.TPS61158) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
