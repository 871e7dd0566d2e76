"""TPS60251, TPS60250 and TPS60252: charge pumps for seven LEDs in three lights, set over I2C."""

from micropython import const

from . import _charge_pump as pump
from ._checks import choice, full_ma, must_be, number
from ._claims import Claim
from ._output import Output
from ._scale import Scale
from ._turns import Turns
from .backends import atomic, platform_of
from .backends.i2c import Registers
from .light import Light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    from ._charge_pump import Settings
    from ._resume import Value
    from .backends.interfaces import Bus, Gpio, Pin

    SomeChip = TypeVar("SomeChip", bound="TPS60251")

_RATED_MA = 25.5
_ENA_US = const(1000)  # the datasheet gives no time, and this is generous


def _gain(r_is: float) -> float:
    """The reference current that R_IS sets, over 3.5 µA: the factor in equations 1 to 6."""
    return (1.254 / r_is + 1.276e-6) / 3.5e-6


class _Bank(Output):
    """One light's share of the chip."""

    backend = "i2c"

    def __init__(self, chip: "TPS60251", name: str) -> None:
        super().__init__(chip._platform, chip._scale(name, chip.dm5_mode, None))
        self.chip, self.key, self.turns = chip, name, chip._turns
        self.name = chip._NAME + "." + name
        self.low = len(pump.STEPS)  # no code is just a frame away, so adjust() takes none

    def check(self, code: int) -> None:
        super().check(code)
        self.chip._plan({self.key: code})

    def write(self, code: int) -> None:
        if not self.closed:
            self.active = None
            self.chip._apply({self.key: code})
            self.active = bool(code)


class _Sub(Light):
    """DS1 and DS2, which share one current."""

    _output: _Bank

    @property
    def outputs(self) -> "tuple[bool, bool]":
        """Whether DS1 and DS2 take part."""
        return self._output.chip._settings["outputs"]

    @outputs.setter
    def outputs(self, outputs: "tuple[bool, bool]") -> None:
        if not isinstance(outputs, (tuple, list)) or len(outputs) != 2:
            raise TypeError(must_be("outputs", "a pair of bools", outputs))
        self._output.chip._change({"outputs": tuple(choice("outputs", on) for on in outputs)})


class TPS60251:
    """A TPS60251 on the bus `i2c`. Its lights are `main`, `sub` and `aux`."""

    _NAME = "TPS60251"

    def __init__(
        self,
        i2c: "Bus",
        ena: "Pin | None" = None,
        *,
        address: int = 0x77,
        r_is: float = 562_000,
        dm5_mode: str = "independent",
        resume: "Value | None" = None,
    ) -> None:
        gain = _gain(number("r_is", r_is, 0.001, 1e9))
        full_ma("r_is", r_is, gain * _RATED_MA * r_is, _RATED_MA)
        self._open(i2c, ena, number("address", address, 0x08, 0x77, int), gain, dm5_mode, resume)

    def _open(
        self,
        i2c: "Bus",
        ena: "Pin | None",
        address: int,
        gain: float,
        dm5_mode: str,
        resume: "Value | None",
    ) -> None:
        self._gain = gain
        self._settings: Settings = {
            "main": 0,
            "sub": 0,
            "aux": 0,
            "outputs": (True, True),
            "dm5_mode": choice("dm5_mode", dm5_mode, tuple(pump.DM5_BITS)),
            "pump_mode": "auto",
            "open_lamp": False,
        }
        self._shadow = pump.Shadow(Registers(i2c, address))
        self._platform, self._turns = platform_of(i2c), Turns()
        self._is_intact = True  # as verify() last found

        self._banks = [_Bank(self, name) for name in ("main", "sub", "aux")]
        self.main, self.sub, self.aux = Light(), _Sub(), Light()
        self.main._output, self.sub._output, self.aux._output = self._banks
        self._main = self._banks[0]  # it holds the parts, and stands for the chip
        if resume is not None:
            self._restore(resume)
        self._main.parts.append(Claim(i2c, self._turns, self._close, address))
        self._ena: Gpio | None = None
        try:
            if ena is not None:
                self._ena = platform_of(ena).open_gpio(ena)
                self._main.parts.append(self._ena)
            wanted = self._plan({})
            is_on = wanted[0] and (not self._ena or self._ena.adopt())
            if not (is_on and self._shadow.matches(wanted)):
                self._restart()
        except BaseException:
            self._main.free()
            raise

    @property
    def dm5_mode(self) -> str:
        """What DM5 is: "independent", "main" or "aux". A change turns the `aux` light off."""
        return self._settings["dm5_mode"]

    @dm5_mode.setter
    def dm5_mode(self, mode: str) -> None:
        self._check_open()
        self._turns.run(self._set_dm5_mode, choice("dm5_mode", mode, tuple(pump.DM5_BITS)))

    @property
    def pump_mode(self) -> str:
        """The charge pump's gain: "auto", "1x" or "1.5x"."""
        return self._settings["pump_mode"]

    @pump_mode.setter
    def pump_mode(self, mode: str) -> None:
        self._change({"pump_mode": choice("pump_mode", mode, tuple(pump.PUMP_BITS))})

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
        self._check_open()
        self._turns.run(self._verify)
        return self._is_intact  # a callback that has to wait its turn gets the last verdict

    def restart(self) -> None:
        """Shut down, start, and restore the levels: for after a brown-out."""
        self._check_open()
        self._turns.run(self._restart)

    def deinit(self) -> None:
        """Turn off, and leave ENA low. Safe to call twice. The bus stays open."""
        self._turns.run(self._close)

    def leave_on(self) -> "Value":
        """End the driver, but leave the lights as they are. The value is for a later `resume=`."""
        from ._resume import leave_on

        return leave_on(self._banks, self._describe, self._close)

    def __repr__(self) -> str:
        codes = ", ".join("{} at code {}".format(bank.key, bank.sent) for bank in self._banks)
        return "<{}: {}, on i2c{}>".format(self._NAME, codes, ", ended" * self._main.closed)

    def __enter__(self: "SomeChip") -> "SomeChip":
        return self

    def __exit__(self, *exception: object) -> None:
        self.deinit()

    def _scale(self, name: str, dm5_mode: str, max_current_ma: "float | None") -> Scale:
        if name == dm5_mode == "aux":
            full_ma = pump.AUX_STEPS[-1] * self._gain
            return Scale(pump.AUX_STEPS, full_ma, max_current_ma)
        return Scale(pump.STEPS, pump.STEPS[-1] * pump.STEP_MA * self._gain, max_current_ma)

    def _describe(self) -> "Value":
        ds1, ds2 = self._settings["outputs"]
        settings = [ds1, ds2, self.pump_mode, self.open_lamp_detection]
        return {"chip": self._NAME, "mode": self.dm5_mode, "settings": settings}

    def _restore(self, value: "Value") -> None:
        from ._resume import read

        settings = self._settings
        for bank, level in zip(self._banks, read(value, self._NAME, self.dm5_mode, self._banks)):
            bank.sent, bank.asked = level
            settings[bank.key], bank.active = bank.sent, bool(bank.sent)
        try:
            ds1, ds2, pump_mode, open_lamp = value["settings"]
            settings["outputs"] = (choice("outputs", ds1), choice("outputs", ds2))
            settings["pump_mode"] = choice("pump_mode", pump_mode, tuple(pump.PUMP_BITS))
            settings["open_lamp"] = choice("open_lamp_detection", open_lamp)
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError("resume= is damaged: {}".format(error))
        self._plan({})

    def _check_open(self) -> None:
        Output.check(self._main, 1)

    def _plan(self, changes: "Settings") -> "tuple[int, int, int, int]":
        settings = dict(self._settings)
        settings.update(changes)
        return pump.plan(settings, self._gain)

    def _change(self, changes: "Settings") -> None:
        self._check_open()
        self._plan(changes)
        self._turns.run(self._set_options, changes)

    # The rest runs in the chip's turn.

    def _ready(self) -> None:
        self._check_open()
        for bank in self._banks:
            bank.report()

    def _apply(self, changes: "Settings") -> None:
        self._check_open()
        self._shadow.write(self._plan(changes))
        self._settings.update(changes)
        self._is_intact = True

    def _set_options(self, changes: "Settings") -> None:
        self._ready()
        self._apply(changes)

    def _set_dm5_mode(self, mode: str) -> None:
        self._ready()
        if mode == self.dm5_mode:
            return self._apply({})
        aux = self._banks[2]
        scale = self._scale("aux", mode, aux.scale.max_current_ma)
        self._apply({"dm5_mode": mode, "aux": 0})
        aux.interrupt(False)
        aux.sent, aux.asked, aux.scale, aux.last = 0, None, scale, (scale.high, 1.0)

    def _verify(self) -> None:
        self._ready()
        self._is_intact = self._shadow.matches(self._plan({}))

    def _restart(self) -> None:
        self._ready()
        self._shadow.forget()
        if self._ena:
            for level in (False, True):
                self._ena.drive(level)
                self._platform.sleep_us(_ENA_US)
        self._shadow.put(0, 0)
        self._apply({})

    def _close(self) -> None:
        if self._main.closed:
            return
        for bank in self._banks:
            bank.end()
            bank.sent, bank.asked = 0, None
        try:
            if not self._ena:  # which clears the registers without the bus
                self._shadow.put(0, 0)
        finally:
            self._main.free()
        for bank in self._banks:
            bank.report()


class TPS60250(TPS60251):
    """A TPS60250: the TPS60251 with no IS or ENA pin, and so a fixed 25.5 mA (SLVS769)."""

    _NAME = "TPS60250"
    _ADDRESS = 0x77  # from Palm's Linux driver, which also gives it the same registers

    def __init__(
        self, i2c: "Bus", *, dm5_mode: str = "independent", resume: "Value | None" = None
    ) -> None:
        self._open(i2c, None, self._ADDRESS, 1.0, dm5_mode, resume)


class TPS60252(TPS60250):
    """A TPS60252: the TPS60250 at another address."""

    _NAME = "TPS60252"
    _ADDRESS = 0x76
