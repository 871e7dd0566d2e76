"""Light a TPS61163A at half its current, then fade it out."""

import tps_board

from tps_drivers.tps61162 import TPS61163A

with TPS61163A(**tps_board.TPS61163A) as led:
    led.brightness = 0.5
    print("half brightness is code", led.code)
    led.fade_to(0, 1)
