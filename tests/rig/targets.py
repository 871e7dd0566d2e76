"""Each backend behind one face: it wires up a model, and runs source text."""

import textwrap

from tps_drivers import sim

from . import files
from .linux import Serial, VirtualLinux
from .pico import BoardError
from .stand_in import PORTS

BACKENDS = (
    "host-sim",
    "linux-bitbang",
    "linux-uart",
    "micropython-pio",
    "micropython-viper",
    "micropython-portable",
    "micropython-uart",
    "circuitpython-pio",
    "circuitpython-bitbang",
    "circuitpython-uart",
    "esp32-bitbang",
    "esp32-rmt",
    "esp32c3-bitbang",
    "esp32c3-rmt",
    "esp8266-bitbang",
    "stm32-bitbang",
    "nrf52840-bitbang",
    "nrf52832-bitbang",
    "samd21-bitbang",
    "cp_espressif-bitbang",
    "cp_samd21-bitbang",
    "cp_nrf-bitbang",
)


class Host:
    """Runs source text here, as a Pico would there."""

    def __init__(self, clock):
        self.clock, self.names = clock, {}
        self.wait_us = clock.sleep_us

    def run(self, source):
        try:
            exec(textwrap.dedent(source), self.names)
        except (OSError, TypeError, ValueError) as error:
            raise BoardError(f"{type(error).__name__}: {error}") from error

    def eval(self, expression):
        return eval(expression, self.names)


class Target:
    def __init__(self, name, fixture):
        """`fixture(name)` gives a pytest fixture."""
        self.platform, kind = name.split("-")
        self.backend = "bitbang" if kind in ("viper", "portable") else kind
        if self.platform == "host":
            self.board = Host(sim.Clock())
        elif self.platform == "linux":
            self._linux = VirtualLinux(fixture("monkeypatch"))
            self.board = Host(self._linux.clock)
        elif self.platform == "micropython":
            without = ("bitbang_viper",) if kind == "portable" else ()
            self.board = fixture("boot_micropython")(files.library(without=without))
        elif self.platform in PORTS:
            self.board = fixture("stand_in")(self.platform)
        else:
            self.board = fixture("circuitpython")
        self.run, self.eval, self.wait_us = self.board.run, self.board.eval, self.board.wait_us

    def wire(self, family, pull_up=False):
        """A model of a TPS61165, or of a TPS61162 with PWM on a GPIO."""
        self._family = family
        self.chip = chip = getattr(sim, family)(clock=self.board.clock)
        self.line = chip.ctrl if family == "TPS61165" else chip.en
        self.line._pulled_up = pull_up
        gate = "" if family == "TPS61165" else ", " + self._pin(3, chip.pwm)
        line = self._uart(self.line) if self.backend == "uart" else self._pin(2, self.line)
        self._pins = line + gate
        return chip

    def open(self, **options):
        """Make the driver, as `led`."""
        if self.backend in ("bitbang", "rmt") and self.platform != "linux":
            options["backend"] = self.backend
        options["r_set" if self._family == "TPS61165" else "r_iset"] = (
            10 if self._family == "TPS61165" else 63_400
        )
        self.run(f"""
            from tps_drivers.{self._family.lower()} import {self._family}
            led = {self._family}({self._pins}, **{options})
        """)

    def _pin(self, number, wire):
        if isinstance(self.board, Host):
            pin = wire if self.platform == "host" else self._linux.pin(wire)
            self.board.names[f"pin{number}"] = pin
            return f"pin{number}"
        self.board.wiring.pin(number, wire, rise_us=2.2)  # 15 kΩ into about 150 pF
        by_name = self.platform.startswith(("circuitpython", "cp_"))
        return f"pin.GPIO{number}" if by_name else str(number)

    def _uart(self, wire):
        if self.platform == "linux":
            self.board.names["port"] = Serial(wire)
            return "port"
        self.board.wiring.uart(wire)
        if self.platform == "micropython":
            self.run("from machine import UART; port = UART(0, 9600, invert=UART.INV_TX)")
            return "port"
        self.run("import busio; other = busio.UART(pin.GPIO0, None)")
        return "other"
