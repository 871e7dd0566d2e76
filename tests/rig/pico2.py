"""Stock firmware on an emulated Pico 2. rp2350js runs in Node, in step with the models here."""

import json
import os
import shutil
import subprocess
import tempfile
import types
from pathlib import Path

from rp2040py.gpio_pin import GPIOPinState

from tps_drivers import sim

from . import images
from .pico import Board
from .wiring import Wiring

_MODULES = images.CACHE / "node_modules"
_SLICE_US = 500


def why_no_emulator():
    """None if it can run."""
    if not shutil.which("node"):
        return "PICO 2 SKIPPED: its emulator needs Node 18 or later"
    if not (_MODULES / "rp2350js").exists():
        return f"PICO 2 SKIPPED: there is no rp2350js in {_MODULES}; `make firmware` installs it"
    return None


class _Gpio:
    """As much of rp2040py's pin as `Wiring` uses."""

    def __init__(self, board, number):
        self._board, self._number = board, number
        self.listeners = []

    @property
    def value(self):
        return self._board.state_of(self._number)

    def set_input_value(self, level):
        self._board.inputs[self._number] = level

    def add_listener(self, listener):
        self.listeners.append(listener)
        return lambda: self.listeners.remove(listener)


class Pico2(Board):
    """Only its GPIOs can be wired. Close it when done."""

    MICROPYTHON, CIRCUITPYTHON = images.MICROPYTHON_PICO2, images.CIRCUITPYTHON_PICO2
    LITTLEFS_OFFSET, LITTLEFS_BLOCKS = 0x100000, 768

    def __init__(self, image, flash_offset, flash):
        super().__init__()
        self.clock, self.wiring = sim.Clock(), Wiring(self)
        self.mcu = types.SimpleNamespace(gpio=[_Gpio(self, number) for number in range(30)])
        self.inputs, self._states, self._connected = {}, {}, False
        with tempfile.TemporaryDirectory() as folder:
            filesystem = Path(folder, "filesystem.img")
            filesystem.write_bytes(flash)
            main = Path(__file__).with_name("rp2350") / "main.js"
            self._node = subprocess.Popen(
                ["node", main, image, filesystem, str(flash_offset)],
                env=os.environ | {"NODE_PATH": str(_MODULES)},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
            self.run_until(lambda: self._connected)

    def close(self):
        self._node.communicate()

    def state_of(self, number):
        """From here on, the emulator stops at each change of this pin."""
        if number not in self._states:
            self._states[number] = None
            self._advance()
        return self._states[number]

    def _advance(self):
        clock = self.clock
        until_us = min([clock.now_us + _SLICE_US] + [due[0] for due in clock._due[:1]])
        order = dict(
            until_us=until_us, serial=[*self._unsent], inputs=self.inputs, watch=[*self._states]
        )
        print(json.dumps(order), file=self._node.stdin, flush=True)
        self._unsent.clear()
        self.inputs.clear()

        line = self._node.stdout.readline()
        if not line:
            raise RuntimeError("rp2350js has stopped: see its standard error")
        reply = json.loads(line)
        self._connected = reply["connected"]
        self.received.extend(reply["serial"])
        for time_us, number, state in reply["pins"]:  # PWM moves in mid-instruction
            clock.sleep_us(time_us - clock.now_us)
            old, self._states[number] = self._states[number], GPIOPinState(state)
            for listener in self.mcu.gpio[number].listeners:
                listener(self._states[number], old)
        clock.sleep_us(reply["now_us"] - clock.now_us)
