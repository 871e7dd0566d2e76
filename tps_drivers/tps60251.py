"""TPS60251: a charge pump for seven LEDs in three lights, set over I2C."""

from micropython import const

from ._checks import choice, error, full_ma, number
from ._closed import Closed
from .backends import atomic, clock_of
from .backends.i2c import Registers
from .backends.pins import Gpio
from .light import Light, _Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Register 0, control. With neither mode bit set, the chip is in software shutdown.
_OPEN_LAMP = const(0x40)  # ENold
_EN_MAIN = const(0x20)
_EN_SUB2 = const(0x10)
_EN_SUB1 = const(0x08)
_EN_AUX = const(0x04)
_ENABLES = const(0x3C)
_DM5_BITS = {"independent": 0b01, "main": 0b01, "aux": 0b10}
_MODE = const(0b11)
# Registers 1 and 2 are the sub and main steps. Register 3 is DM5's step, above the pump mode.
_PUMP_BITS = {"auto": 0b00, "1x": 0b01, "1.5x": 0b10}
_USED_BITS = (0x7F, 0x3F, 0x3F, 0xFF)

# Currents by code, for a reference of 3.5 µA: equation 2 up to step 15, then equation 1.
_STEPS_UA = [100 * step if step < 16 else 500 * step - 6000 for step in range(64)]
_AUX_STEPS_UA = (0, 16_000, 32_000, 56_000, 80_000)  # equations 3 to 6; the bits are code - 1
_RATED_MA = 25.5
_BUDGET_MA = const(230)  # for all seven outputs together
_ENA_US = const(1000)  # the datasheet gives no time, and this is generous


def _gain(r_is: float) -> float:
    """The reference current that R_IS sets, over 3.5 µA: the factor in equations 1 to 6."""
    return (1.254 / r_is + 1.276e-6) / 3.5e-6


class _Bank(_Output):
    """One light's share of the chip."""

    def __init__(self, chip: "TPS60251", name: str) -> None:
        super().__init__(chip._clock)
        self._chip, self._name = chip, name

    def check(self, code: int) -> None:
        """Raise if write(code) would be refused, so that a fade can ask before it begins."""
        self._chip._plan({self._name: code})

    def write(self, code: int) -> None:
        self._chip._change({self._name: code})
        self.code = code


class _Sub(Light):
    """DS1 and DS2, which share one current."""

    _chip: "TPS60251"

    @property
    def outputs(self) -> "tuple[bool, bool]":
        """Whether DS1 and DS2 take part."""
        return self._chip._settings["outputs"]

    @outputs.setter
    def outputs(self, outputs: "tuple[bool, bool]") -> None:
        if not isinstance(outputs, (tuple, list)) or len(outputs) != 2:
            raise TypeError(f"outputs must be a pair of bools, not {repr(outputs)}")
        self._chip._change({"outputs": tuple(choice("outputs", on) for on in outputs)})


class TPS60251:
    """A TPS60251 on the bus `i2c`. Its lights are `main`, `sub` and `aux`."""

    def __init__(
        self,
        i2c: "Any",
        ena: "Any" = None,
        *,
        address: int = 0x77,
        r_is: float = 562_000,
        dm5_mode: str = "independent",
    ) -> None:
        self._gain = _gain(number("r_is", r_is, 0.001, 1e9))
        full_ma("r_is", r_is, self._gain * _RATED_MA * r_is, _RATED_MA)
        self._settings: dict[str, Any] = {
            "main": 0,
            "sub": 0,
            "aux": 0,
            "outputs": (True, True),
            "dm5_mode": choice("dm5_mode", dm5_mode, tuple(_DM5_BITS)),
            "pump_mode": "auto",
            "open_lamp": False,
        }
        self._registers: Any = Registers(i2c, number("address", address, 0x08, 0x77, int))
        self._held: list[int | None] = [None] * 4  # what the registers hold; None if unknown
        self._clock = clock_of(i2c)

        self.main, self.sub, self.aux = Light(), _Sub(), Light()
        self.sub._chip = self
        for name in ("main", "sub", "aux"):
            getattr(self, name)._output = _Bank(self, name)
            self._rescale(name)

        self._ena = None if ena is None else Gpio(ena)
        try:
            self.restart()
        except BaseException:
            self._free_ena()
            raise

    @property
    def dm5_mode(self) -> str:
        """What DM5 is: "independent", "main" or "aux". A change turns the `aux` light off."""
        return self._settings["dm5_mode"]

    @dm5_mode.setter
    @atomic
    def dm5_mode(self, mode: str) -> None:
        changed = choice("dm5_mode", mode, tuple(_DM5_BITS)) != self.dm5_mode
        self._change({"dm5_mode": mode, "aux": 0} if changed else {})
        if changed:
            self.aux._output = _Bank(self, "aux")
            self._rescale("aux")

    @property
    def pump_mode(self) -> str:
        """The charge pump's gain: "auto", "1x" or "1.5x"."""
        return self._settings["pump_mode"]

    @pump_mode.setter
    def pump_mode(self, mode: str) -> None:
        self._change({"pump_mode": choice("pump_mode", mode, tuple(_PUMP_BITS))})

    @property
    def open_lamp_detection(self) -> bool:
        """Whether the chip looks for open LEDs, so that one cannot force the pump to 1.5x."""
        return self._settings["open_lamp"]

    @open_lamp_detection.setter
    def open_lamp_detection(self, on: bool) -> None:
        self._change({"open_lamp": choice("open_lamp_detection", on)})

    @atomic
    def verify(self) -> bool:
        """Read the registers back. If the chip has lost them, the next write sends them all."""
        wanted = self._plan({})
        for register in range(4 if wanted[0] else 1):  # in shutdown, the others mean nothing
            if self._registers.read(register) & _USED_BITS[register] != wanted[register]:
                self._held = [None] * 4
                return False
        return True

    @atomic
    def restart(self) -> None:
        """Shut down, start, and restore the levels: for after a brown-out."""
        self._plan({})
        self._held = [None] * 4
        if self._ena:
            for level in (False, True):
                self._ena.drive(level)
                self._clock.sleep_us(_ENA_US)
        self._put(0, 0)
        self._change({})

    @atomic
    def deinit(self) -> None:
        """Turn off, and leave ENA low. Safe to call twice. The bus stays open."""
        if self._registers:
            for light in (self.main, self.sub, self.aux):
                light._output = Closed(self._clock)
            try:
                if not self._ena:  # which clears the registers without the bus
                    self._put(0, 0)
            finally:
                self._registers = None
                self._free_ena()

    def __enter__(self) -> "TPS60251":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _free_ena(self) -> None:
        if self._ena:
            self._ena.close()

    def _rescale(self, name: str) -> None:
        steps = _AUX_STEPS_UA if name == self.dm5_mode == "aux" else _STEPS_UA
        getattr(self, name)._scale(steps, 1, steps[-1] * self._gain / 1000, None)

    def _plan(self, changes: "dict[str, Any]") -> "tuple[int, int, int, int]":
        """The four registers as they would be after `changes`, if those are allowed."""
        if not self._registers:
            raise error("deinit")
        new = dict(self._settings)
        new.update(changes)
        main, sub, dm5, mode = new["main"], new["sub"], new["aux"], new["dm5_mode"]
        ds1, ds2 = new["outputs"]
        if mode == "main":
            if dm5:
                raise ValueError('with dm5_mode="main", DM5 follows main and aux stays off')
            dm5 = main

        dm5_ua = (_AUX_STEPS_UA if mode == "aux" else _STEPS_UA)[dm5]
        ma = (4 * _STEPS_UA[main] + (ds1 + ds2) * _STEPS_UA[sub] + dm5_ua) * self._gain / 1000
        if ma > _BUDGET_MA:
            raise ValueError(f"the outputs would total {ma:.1f} mA, over the chip's 230 mA")

        enables = _EN_MAIN * bool(main) | _EN_AUX * bool(dm5)
        enables |= (_EN_SUB1 * ds1 | _EN_SUB2 * ds2) * bool(sub)
        control = enables | _OPEN_LAMP * new["open_lamp"] | _DM5_BITS[mode] if enables else 0
        dm5_step = dm5 - 1 if dm5 and mode == "aux" else dm5
        return control, sub, main, dm5_step << 2 | _PUMP_BITS[new["pump_mode"]]

    @atomic
    def _change(self, changes: "dict[str, Any]") -> None:
        """Write in an order that gives each output only its old current, its new one or none.

        That is: the mode and whatever goes off, then the currents, then whatever comes on. It
        holds whether software shutdown keeps the registers or clears them.
        """
        wanted = self._plan(changes)
        control, held = wanted[0], self._held[0] or 0
        staying_on = control & held & _ENABLES
        if (control ^ held) & _MODE:
            staying_on &= ~_EN_AUX  # DM5's bits are about to mean another current
        self._put(0, control & ~_ENABLES | staying_on)
        if control:
            for register in (1, 2, 3):
                self._put(register, wanted[register])
            self._put(0, control)
        self._settings.update(changes)

    def _put(self, register: int, value: int) -> None:
        held = self._held
        if held[register] != value:
            self._held = [None] * 4  # unless the transfer goes through
            self._registers.write(register, value)
            held[register] = value
            self._held = held if held[0] else [0, None, None, None]
