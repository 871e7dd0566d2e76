"""A TPS60251's three lights in turn, then DM5 as a torch."""

import tps_bench as bench

SECONDS = 1

with bench.connect("TPS60251", dm5_mode="independent") as chip:
    for label, light in (("main, DM1 to DM4", chip.main), ("aux, DM5", chip.aux)):
        light.fade_to(1, SECONDS)
        print(f"{label:16}", bench.level(light))
        light.fade_to(0, SECONDS)

    for label, outputs in (("sub, DS1", (True, False)), ("sub, DS2", (False, True))):
        chip.sub.outputs = outputs
        chip.sub.on()
        print(f"{label:16}", bench.level(chip.sub))
        bench.sleep(SECONDS)
    chip.sub.off()

    print("Next DM5 gives up to 80 mA. Press Ctrl-C now unless its LED can take that.")
    bench.sleep(5)
    chip.dm5_mode = "aux"
    for code in range(1, chip.aux.max_code + 1):
        chip.aux.code = code
        print("torch, DM5      ", bench.level(chip.aux))
        bench.sleep(SECONDS)
