"""A line of a Pi's header, straight from gpiod.

Blinka's DigitalInOut passes through input and low when it is made, and has no open drain.
"""

import ctypes
import errno
import os
from collections.abc import Callable
from pathlib import Path

import gpiod
from gpiod.line import Bias, Direction, Drive, Value

from ...errors import DeviceError
from . import pi

_LABELS = ("pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1")  # the header's controllers

# gpiod lets go of the interpreter's lock in each call, and a busy thread then keeps it for 5 ms.
# So a frame's calls go to the request's file through a PyDLL, which holds on to it.
_ioctl = ctypes.PyDLL(None, use_errno=True).ioctl
_GET_VALUES, _SET_VALUES = ctypes.c_ulong(0xC010B40E), ctypes.c_ulong(0xC010B40F)  # linux/gpio.h
_Values = ctypes.c_uint64 * 2  # the lines' levels, and a mask of the lines that are meant


def _header_chip() -> gpiod.Chip:
    """Its number varies with the kernel."""
    problem = "no /dev/gpiochip is this Pi's header"
    for path in sorted(Path("/dev").glob("gpiochip*")):
        try:
            chip = gpiod.Chip(str(path))
        except PermissionError:
            problem = f"no permission for {path}: join the gpio group, and log in again"
            continue
        if chip.get_info().label in _LABELS:
            return chip
        chip.close()
    raise DeviceError(problem)


class GpiodLine:
    """See `interfaces.Gpio` and `line.Line`."""

    advice = "use a UART's TX pin, or PWM"

    def __init__(self, gpio: int, open_drain: bool) -> None:
        self._gpio, self._open_drain, self._driven = gpio, open_drain, False
        with _header_chip() as chip:
            info = chip.get_line_info(gpio)
            self._was_output = info.direction == Direction.OUTPUT
            try:
                self._request = chip.request_lines({gpio: None}, consumer="tps_drivers")
            except OSError as error:
                reason = f"{info.consumer!r} has it" if error.errno == errno.EBUSY else error
                raise DeviceError(f"cannot claim GPIO {gpio}: {reason}") from None
        self._fd = self._request.fd

    def drive(self, level: bool) -> None:
        """The kernel sets the level first, and then makes the pin an output, whatever it was."""
        settings = gpiod.LineSettings(Direction.OUTPUT, output_value=Value(int(level)))
        if self._open_drain:
            settings.drive, settings.bias = Drive.OPEN_DRAIN, Bias.DISABLED
        self._request.reconfigure_lines({self._gpio: settings})
        self._driven = True

    def adopt(self) -> bool:
        """A push-pull line that is high only by a pull-up was left by no driver."""
        if not ((self._open_drain or self._was_output) and self.read()):
            return False
        self.drive(True)
        return True

    def pull_up(self) -> None:
        settings = gpiod.LineSettings(Direction.INPUT, bias=Bias.PULL_UP)
        self._request.reconfigure_lines({self._gpio: settings})

    def read(self) -> bool:
        values = _Values(0, 1)
        self._call(_GET_VALUES, values)
        return bool(values[0])

    def movers(self) -> tuple[Callable[[], None], Callable[[], None]]:
        low, high = _Values(0, 1), _Values(1, 1)
        return lambda: self._call(_SET_VALUES, low), lambda: self._call(_SET_VALUES, high)

    def _call(self, request: ctypes.c_ulong, values: ctypes.Array) -> None:
        if _ioctl(self._fd, request, values):
            raise DeviceError(f"GPIO {self._gpio} failed: {os.strerror(ctypes.get_errno())}")

    def can_hold(self, code: int) -> bool:
        return not self._driven or self._open_drain or pi.keeps_outputs()

    def leave(self) -> None:
        self._request.release()

    def close(self) -> None:
        try:
            if self._driven:
                self.drive(False)
        finally:
            self.leave()
