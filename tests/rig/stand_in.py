"""A port that no emulator boots: MicroPython for Linux, with stand-ins for the port's modules.

The stand-ins are in ports/, and follow each port's source. They are no proof of a processor's
speed. What runs on them is simulated, not emulated.
"""

import ast
import functools
import json
import subprocess
import textwrap

from tps_drivers import sim

from . import files
from .pico import BoardError

# By name: the stand-in's module and class, and whether it gets the viper loop.
PORTS = {
    "esp32": ("port_esp32", "ESP32", True),
    "esp32c3": ("port_esp32", "C3", False),
    "esp32c2": ("port_esp32", "C2", False),
    "esp8266": ("port_esp8266", "ESP8266", True),
    "stm32": ("port_stm32", "STM32", True),
    "stm32_pwm": ("port_stm32", "WithPWM", True),
    "nrf52840": ("port_nrf", "NRF52840", True),
    "nrf52832": ("port_nrf", "NRF52832", False),
    "samd21": ("port_samd", "SAMD21", False),
    "cp_espressif": ("port_circuitpython", "Espressif", False),
    "cp_samd21": ("port_circuitpython", "SAMD21", False),
    "cp_nrf": ("port_circuitpython", "Nordic", False),
}


@functools.cache
def _instrumented(path):
    """The module, with each turn of a loop told to the port: time passes, and callbacks run."""
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, (ast.For, ast.While)):
            node.body += ast.parse("_jump()").body
    return ast.unparse(tree)


class StandIn:
    """It has a Pico's face: see pico.py."""

    def __init__(self, name, folder):
        module, variant, has_viper = PORTS[name]
        for path in files.BOARD_MODULES:
            if has_viper or not path.stem.endswith("_viper"):
                copy = folder / path.relative_to(files.ROOT)
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.write_text(_instrumented(path), encoding="utf-8")
        self.clock, self.wiring, self._wires = sim.Clock(), self, {}
        start = f"""
            import sys
            sys.path[:] = "", {str(files.ROOT / "tests/rig/ports")!r}
            import mcu
            mcu.serve({module!r}, {variant!r})
        """
        self._process = subprocess.Popen(
            [files.MICROPYTHON_ON_HOST, "-X", "heapsize=8m", "-c", textwrap.dedent(start)],
            cwd=folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        if module == "port_circuitpython":
            self.run("from microcontroller import pin")

    def close(self):
        self._process.communicate()

    def pin(self, number, wire, rise_us=0.0):
        wire._rise_us, wire._used = rise_us, True
        self._wires[number] = wire, wire._pulled_up

    def i2c(self, chip):
        self._bus = chip.i2c

    def run(self, source):
        """Run statements. `mcu` is ports/mcu.py."""
        self._send("import mcu\n" + textwrap.dedent(source))
        for line in self._process.stdout:
            now_us, kind, *details = json.loads(line)
            self.clock.sleep_us(max(0, now_us - self.clock.now_us))
            if kind == "drive":
                self._drive(*details)
            elif kind == "sense":
                self._send(int(self._wires[details[0]][0].value))
            elif kind in ("write", "read"):
                self._send(self._transfer(kind, *details))
            elif details[1]:
                raise BoardError(details[1])
            else:
                return ast.literal_eval(details[0])
        raise EOFError("the stand-in has crashed")

    def eval(self, expression):
        return self.run(f"_result = {expression}")

    def wait_us(self, us):
        """As a program that idles in a loop."""
        self.run(f"for _ in range({int(us) // 100}): mcu.spend(100); _jump()")

    def _send(self, message):
        print(json.dumps(message), file=self._process.stdin, flush=True)

    def _transfer(self, kind, address, data, stop=True):
        try:
            if kind == "write":
                return self._bus.writeto(address, bytes(data), stop)
            self._bus.readfrom_into(address, buffer := bytearray(data))
            return list(buffer)
        except OSError:
            return None

    def _drive(self, number, level):
        if number in self._wires:
            wire, has_resistor = self._wires[number]
            wire._pulled_up = has_resistor or level == "up"
            wire._drive(None if level == "up" else level)
