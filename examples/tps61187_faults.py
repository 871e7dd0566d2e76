"""Watch a lit TPS61187's fault pin, and restart the chip after a fault, a few times at most."""

import tps_bench as bench

from tps_drivers.errors import DeviceError

SECONDS = 30
CHECKS_A_SECOND = 10
MOST_RESTARTS = 3

with bench.connect("TPS61187") as led:
    led.brightness = 0.25
    print(f"Watching FPO for {SECONDS} s at", bench.level(led))
    faults = 0
    for check in range(1, SECONDS * CHECKS_A_SECOND + 1):
        bench.sleep(1 / CHECKS_A_SECOND)
        if led.fault:
            faults += 1
            if faults > MOST_RESTARTS:
                raise DeviceError("the fault keeps coming back: look for open or shorted strings")
            print(f"  {check / CHECKS_A_SECOND:4.1f} s: a fault; restarting")
            led.restart()  # a fault stays latched until EN is toggled
    print("Faults:", faults)
