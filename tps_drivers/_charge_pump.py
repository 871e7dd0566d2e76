"""The registers of the charge pumps: what they should hold, and a safe order to write them."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .backends.i2c import Registers

    Settings = dict[str, Any]  # each light's code by its name, and the chip's options

# Register 0, control. With neither mode bit set, the chip is in software shutdown.
_OPEN_LAMP = const(0x40)  # ENold
_EN_MAIN = const(0x20)
_EN_SUB2 = const(0x10)
_EN_SUB1 = const(0x08)
_EN_AUX = const(0x04)
_ENABLES = const(0x3C)
_MODE = const(0b11)
DM5_BITS = {"independent": 0b01, "main": 0b01, "aux": 0b10}
# Registers 1 and 2 are the sub and main steps. Register 3 is DM5's step, above the pump mode.
PUMP_BITS = {"auto": 0b00, "1x": 0b01, "1.5x": 0b10}
_USED_BITS = (0x7F, 0x3F, 0x3F, 0xFF)

# Steps by code, and their unit in mA for a reference of 3.5 µA.
STEPS = bytes(step if step < 16 else 5 * step - 60 for step in range(64))  # equations 2 and 1
STEP_MA = 0.1
AUX_STEPS = (0, 16, 32, 56, 80)  # in mA: equations 3 to 6; the bits are code - 1
_BUDGET_MA = const(230)  # for all seven outputs together


def plan(settings: "Settings", gain: float) -> "tuple[int, int, int, int]":
    """The four registers for `settings`, if those are allowed."""
    main, sub, dm5, mode = settings["main"], settings["sub"], settings["aux"], settings["dm5_mode"]
    ds1, ds2 = settings["outputs"]
    if mode == "main":
        if dm5:
            raise ValueError('with dm5_mode="main", DM5 follows main and aux stays off')
        dm5 = main

    dm5_ma = AUX_STEPS[dm5] if mode == "aux" else STEPS[dm5] * STEP_MA
    ma = ((4 * STEPS[main] + (ds1 + ds2) * STEPS[sub]) * STEP_MA + dm5_ma) * gain
    if ma > _BUDGET_MA:
        raise ValueError("the outputs would total {:.1f} mA, over the chip's 230 mA".format(ma))

    enables = _EN_MAIN * bool(main) | _EN_AUX * bool(dm5)
    enables |= (_EN_SUB1 * ds1 | _EN_SUB2 * ds2) * bool(sub)
    control = enables | _OPEN_LAMP * settings["open_lamp"] | DM5_BITS[mode] if enables else 0
    dm5_step = dm5 - 1 if dm5 and mode == "aux" else dm5
    return control, sub, main, dm5_step << 2 | PUMP_BITS[settings["pump_mode"]]


class Shadow:
    """What the chip's registers are known to hold, so that only changes go over the bus."""

    def __init__(self, registers: "Registers") -> None:
        self._registers = registers
        self.forget()

    def forget(self) -> None:
        self._held: list[int | None] = [None] * 4

    def matches(self, wanted: "tuple[int, int, int, int]") -> bool:
        """Read the registers back. If they differ, the next write sends them all."""
        self.forget()
        count = 4 if wanted[0] else 1  # in shutdown, the others mean nothing
        for register in range(count):
            if self._registers.read(register) & _USED_BITS[register] != wanted[register]:
                return False
        self._held[:count] = wanted[:count]
        return True

    def write(self, wanted: "tuple[int, int, int, int]") -> None:
        """In an order that gives each output only its old current, its new one or none.

        That is: the mode and whatever goes off, then the currents, then whatever comes on. It
        holds whether software shutdown keeps the registers or clears them.
        """
        control, held = wanted[0], self._held[0] or 0
        staying_on = control & held & _ENABLES
        if (control ^ held) & _MODE:
            staying_on &= ~_EN_AUX  # DM5's bits are about to mean another current
        self.put(0, control & ~_ENABLES | staying_on)
        if control:
            for register in (1, 2, 3):
                self.put(register, wanted[register])
            self.put(0, control)

    def put(self, register: int, value: int) -> None:
        held = self._held
        if held[register] != value:
            self.forget()  # unless the transfer goes through
            self._registers.write(register, value)
            held[register] = value
            self._held = held if held[0] else [0, None, None, None]
