"""Stock firmware on an emulated Pico, driven through its raw REPL."""

import ast
import dataclasses
import itertools
import textwrap
import time

from rp2040py.boards import BOARDS
from rp2040py.device.mp_device import MicroPythonDevice

from tps_drivers import sim

from . import files, images
from .wiring import Wiring

_EMULATED_MHZ = 125
_GIVE_UP_S = 600


class BoardError(Exception):
    """The traceback that the board printed."""


class EmulatedClock(sim.Clock):
    """The emulator's time, for the models.

    The emulator counts 8 ns a cycle whatever the firmware does with its PLL. So to run at another
    speed, this clock and the chip's microsecond timer are scaled against those cycles.
    """

    def __init__(self, mcu):
        super().__init__()
        self._cycles = mcu.clock
        self._us_at = self._nanos_at = 0.0
        self._scale = 1.0
        timer = next(p for p in mcu.peripherals.values() if type(p).__name__ == "RPTimer")
        timer._micros = lambda: self.now_us
        for alarm in timer.alarms:
            alarm.clock_alarm = _ScaledAlarm(alarm.clock_alarm, self)

    @property
    def now_us(self):
        return self._us_at + (self._cycles.nanos - self._nanos_at) * self._scale / 1000

    def set_mhz(self, mhz):
        self._us_at, self._nanos_at = self.now_us, self._cycles.nanos
        self._scale = _EMULATED_MHZ / mhz

    def _after(self, us, action):
        self._cycles.create_alarm(action).schedule(us * 1000 / self._scale)


class _ScaledAlarm:
    def __init__(self, alarm, clock):
        self.cancel = alarm.cancel
        self.schedule = lambda nanos: alarm.schedule(nanos / clock._scale)


class Board:
    """A subclass adds an emulator: a `clock`, `wiring`, and `_advance()` to run it a little."""

    def __init__(self):
        self.received = bytearray()
        self._unsent = bytearray()

    @classmethod
    def micropython(cls, contents=None, image=None):
        contents = files.library() if contents is None else contents
        flash = files.littlefs_image(contents, cls.LITTLEFS_BLOCKS)
        pico = cls(image or cls.MICROPYTHON, cls.LITTLEFS_OFFSET, flash)
        pico.enter_raw_repl()
        return pico

    @classmethod
    def circuitpython(cls, contents=None):
        flash = files.fat_image(files.library(compiled=False) if contents is None else contents)
        pico = cls(cls.CIRCUITPYTHON, 0x100000, flash)
        pico.run_until(lambda: b"Press any key" in pico.received)
        pico.send(b"\r")
        pico.read_until(b">>> ")
        pico.enter_raw_repl()
        return pico

    def send(self, data):
        self._unsent += data

    def run_until(self, is_done):
        deadline = time.monotonic() + _GIVE_UP_S
        while not is_done():
            self._advance()
            if time.monotonic() > deadline:
                raise TimeoutError(f"the board is stuck after {bytes(self.received[-200:])}")

    def read_until(self, ending):
        self.run_until(lambda: ending in self.received)
        text, _, self.received[:] = self.received.partition(ending)
        return text.decode()

    def enter_raw_repl(self):
        self.send(b"\r\x03\x01")
        self.read_until(b"CTRL-B to exit\r\n>")

    def soft_reset(self):
        self.send(b"\x04")
        self.read_until(b"CTRL-B to exit\r\n>")

    def start(self, source):
        self.send(textwrap.dedent(source).encode() + b"\x04")
        self.read_until(b"OK")

    def finish(self):
        output, error = self.read_until(b"\x04"), self.read_until(b"\x04")
        self.read_until(b">")
        if error:
            raise BoardError(error)
        return output.replace("\r\n", "\n")

    def run(self, source):
        """Run statements, and return what they print."""
        self.start(source)
        return self.finish()

    def eval(self, expression):
        return ast.literal_eval(self.run(f"print(repr({expression}))"))

    def wait_us(self, us):
        until = self.clock.now_us + us
        self.run_until(lambda: self.clock.now_us >= until)

    def set_mhz(self, mhz):
        self.run(f"import machine; machine.freq({mhz}_000_000)")


class Pico(Board):
    MICROPYTHON, CIRCUITPYTHON = images.MICROPYTHON, images.CIRCUITPYTHON
    LITTLEFS_OFFSET, LITTLEFS_BLOCKS = 0xA0000, 352

    def __init__(self, image, flash_offset, flash):
        super().__init__()
        self._device = MicroPythonDevice(board=dataclasses.replace(BOARDS["pico"], image=image))
        self.mcu = self._device.mcu
        self.mcu.flash[flash_offset : flash_offset + len(flash)] = flash
        self.clock = EmulatedClock(self.mcu)
        self.wiring = Wiring(self)
        self._device.cdc.on_serial_data = self.received.extend
        connected = []
        self._device.cdc.on_device_connected = lambda: connected.append(True)
        self.mcu.core.pc = 0x10000000
        self._device.simulator.stopped = False
        self.run_until(lambda: connected)

    def _advance(self):
        cdc = self._device.cdc
        while self._unsent and not cdc.tx_fifo.full:
            cdc.send_serial_byte(self._unsent.pop(0))
        self._device.simulator._execute_batch()

    def wait_us(self, us):
        self.clock._after(us + 1, lambda: None)  # asleep, time passes only on the way to an alarm
        super().wait_us(us)

    def set_mhz(self, mhz):
        super().set_mhz(mhz)
        self.clock.set_mhz(mhz)

    def masked_spans_us(self, source, step_us=5):
        """Run statements, and return the length of each stretch with interrupts masked."""
        samples, running = [], [True]

        def sample():
            samples.append(bool(self.mcu.core.pm))
            if running:
                self.clock._after(step_us, sample)

        sample()
        self.run(source)
        running.clear()
        return [len(list(run)) * step_us for masked, run in itertools.groupby(samples) if masked]
